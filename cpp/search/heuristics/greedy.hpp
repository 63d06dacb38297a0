// A first split: the items go from the largest down, each to the group that is furthest below its aim. For identical
// groups this is Graham's rule of the longest processing time first. It proves nothing, and its split may be invalid.
#pragma once

#include <span>

#include "core/work_counter.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

// An *aim* for the sum of each kind of group: groups within their aims meet the goal, if their total does. Where the
// goal asks only for sums close to each other, `place`, from 0 to 1, says how high those should lie.
std::vector<Window> aims_for(const GoalWindows& windows, double place = 0.5);

// It keeps to the size windows if any assignment can. Where items may stay unused, it leaves one out rather than pass
// an aim.
Assignment greedy_split(const Instance& instance, std::span<const Window> aims, WorkCounter& counter);

}  // namespace kss
