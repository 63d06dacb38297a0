// What can be proved about a goal without searching.
#pragma once

#include <optional>
#include <vector>

#include "search/bounds/residues.hpp"
#include "search/state/goal_windows.hpp"
#include "search/subsets/sum_bitset.hpp"

namespace kss {

class Bounds {
public:
    explicit Bounds(const Instance& instance);

    // Nothing if the goal is refuted.
    [[nodiscard]] std::optional<GoalWindows> windows_for(Goal goal) const;
    // The same, with a refutation recorded.
    std::optional<GoalWindows> windows_for(Goal goal, SearchState& state) const;
    // Moves the bound to the hardest goal that frame() lets pass.
    void tighten(SearchState& state, WorkCounter& counter) const;
    [[nodiscard]] int64_t windows_work() const;

    // From here on, windows shrink to the sums that a subset can reach. This costs `work` and keeps `bytes` at most,
    // or does nothing and returns false.
    bool enable_bitset(const SearchState& state, int64_t work, int64_t bytes, WorkCounter& counter);

    // From here on, frames respect the residues of the few values that lack a divisor common to the rest. That may cost
    // `work` a frame; otherwise it returns false.
    bool enable_residues(int64_t work, WorkCounter& counter);

private:
    void weigh_heaviest_groups();
    [[nodiscard]] GoalWindows initial_windows(Goal goal) const;
    [[nodiscard]] Group narrowed(Group group) const;
    bool narrow_each(GoalWindows& windows) const;
    [[nodiscard]] int64_t most_by_sizes(const GoalWindows& windows) const;
    bool narrow_together(GoalWindows& windows) const;
    bool narrow_spread(GoalWindows& windows) const;
    [[nodiscard]] bool heaviest_groups_fit(const GoalWindows& windows) const;
    [[nodiscard]] bool items_fit_bins(int64_t capacity) const;
    [[nodiscard]] bool enough_for_lightest_groups(const GoalWindows& windows) const;
    [[nodiscard]] Goal obvious_bound(const GoalWindows& windows) const;

    const Instance& instance_;
    // With every item placed and none negative: at index r, the least that the r heaviest groups hold together.
    std::vector<int64_t> heaviest_;
    int64_t largest_at_least_ = -kHuge;
    int64_t smallest_at_most_ = kHuge;
    SumBitset bitset_;
    Group bitset_envelope_;
    std::optional<Residues> residues_;
    bool sought_residues_ = false;
    bool uses_residues_ = false;
};

}  // namespace kss
