// Looks for disjoint patterns in a catalogue, one for each group, branching on the scarcest item or kind of group.
#pragma once

#include "search/exact/exact_search.hpp"
#include "search/lp/reduced_costs.hpp"
#include "search/state/pattern_list.hpp"

namespace kss {

// The most patterns that a cover search of this instance can hold in `memory_bytes` bytes; 0 if it has too many items.
int64_t most_cover_patterns(const Instance& instance, int64_t memory_bytes);

// `patterns` is a complete catalogue for the frame's goal or an easier one.
std::unique_ptr<ExactSearch> make_cover_search(const GoalWindows& windows, const PatternList& patterns, Pruning pruning,
                                               const ReducedCosts* costs = nullptr);

}  // namespace kss
