// The cover search: looks in a catalogue for disjoint patterns, one for each group. It is an exact cover search in the
// manner of Knuth's Algorithm X.
//
// Each node keeps the patterns that are disjoint from its path. It branches on whichever has fewer of them: a kind of
// group that is still open, or an item that must be placed. Every answer below the node uses one of those patterns, so
// none is missed. After a pattern has been tried, the later branches do without it, so no answer comes twice.
//
// A node is a dead end if the windows cannot be met by the patterns left, if too many items are in none of them, or if
// the reduced costs of an LP add up to more than its gap. Unless pruning is off, dominance (../dominance.hpp) applies
// too.
#pragma once

#include "search/exact/exact_search.hpp"
#include "search/lp/reduced_costs.hpp"
#include "search/state/pattern_list.hpp"

namespace kss {

// The most patterns that a cover search of this instance can hold in `memory_bytes`. It is 0 with more than 511 items,
// or if the groups outnumber the items by more than 8.
int64_t most_cover_patterns(const Instance& instance, int64_t memory_bytes);

// `patterns` is a complete catalogue for this goal or an easier one. `costs` may come from an LP for this goal.
std::unique_ptr<ExactSearch> make_cover_search(const GoalWindows& windows, const PatternList& patterns, Pruning pruning,
                                               const ReducedCosts* costs = nullptr);

}  // namespace kss
