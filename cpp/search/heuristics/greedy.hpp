// A first split: the items go from the largest down, each to the group that is furthest below its aim. For identical
// groups this is Graham's rule of the longest processing time first. It proves nothing, and its split may be invalid.
#pragma once

#include <span>

#include "core/work_counter.hpp"
#include "search/heuristics/aims.hpp"
#include "search/heuristics/resplitter.hpp"

namespace kss {

// It keeps to the size windows if any assignment can. Where items may stay unused, it leaves one out rather than pass
// an aim, unless the group must get to a target.
Assignment greedy_split(const Instance& instance, std::span<const Window> aims, WorkCounter& counter);

// A bin for each group, and then one for the unused items. If there may be none, those go to the first.
std::vector<Bin> bins_of(const Instance& instance, const Assignment& split, WorkCounter& counter);

}  // namespace kss
