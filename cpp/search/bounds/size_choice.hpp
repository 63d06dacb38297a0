// Chooses a size for each group, within a limit on all sizes together, such that the items could be heavy enough.
//
// Any set of groups holds at most the largest items that their sizes allow. So groups that each need few items alone
// may need more together, as they cannot all have the largest. Put by price: for any p >= 0, what the groups need
// beyond p for each of their items is at most what all items weigh beyond p. If some p breaks that, one of the groups
// that need more than p an item must grow. A depth-first search tries each. If it runs out of choices, no answer lies
// within the windows. Groups with negative sums compete in the same way for the smallest items.
#pragma once

#include <vector>

#include "core/work_counter.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

struct SizeChoice {
    bool refuted = false;
    // For each group. They keep the rule above, unless the counter's turn ended first or the search got too deep.
    std::vector<int64_t> sizes;
};

// No group may be missed.
SizeChoice choose_sizes(const GoalWindows& windows, WorkCounter& counter);

}  // namespace kss
