// Divides the answers that meet a goal into two cases, which together are searched several times faster than the whole.
//
// Call a group *leading* if it holds one of the few largest items. All groups share one budget of waste (waste.hpp). So
// either the leading groups waste at most some part of it, or the others waste less than the rest. This is the
// pigeonhole argument by which approximate string matching divides a number of errors between the parts of a string.
//
// A cover search spends its time about half way down, and the number of its nodes at depth d grows as the d-th power of
// the budget. In each case it fills the limited groups first, as they have fewer patterns. So it gets that far on about
// half the budget.
//
// The cases are fixed by the windows of the first goal. They cover its answers, and so those of any harder goal.
#pragma once

#include <vector>

#include "search/exact/cover/waste.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

// The answers in which the costs of the groups add up to at most `limit`.
struct WasteCase {
    Waste waste;
    int32_t leading_runs;  // the runs of the largest items
    bool limits_leading;   // or else the other groups
    int64_t limit;

    [[nodiscard]] int64_t cost_of(int32_t kind, std::span<const int32_t> pattern, int64_t sum) const {
        const bool leading = !pattern.empty() && pattern.front() < leading_runs;
        return leading == limits_leading ? waste.of(kind, sum) : 0;
    }
    // For assertions.
    [[nodiscard]] bool holds(const KnownAnswer& answer) const;
};

// The two cases. None if groups may be missed, or if the budget is too loose to limit a few groups.
std::vector<WasteCase> waste_cases(const GoalWindows& windows);

}  // namespace kss
