// A bound for values that nearly all share a divisor, such as round amounts with a few odd ones.
//
// The items that are multiples of the divisor add nothing to a sum modulo it, so the few odd items alone decide each
// group's residue. This tries every way of giving the odd items to the groups. If under each one the windows cannot be
// met by sums with those residues, no answer meets the goal.
//
// The divisor is guessed from samples of the values, so with few items for each odd one it may be missed.
#pragma once

#include <optional>
#include <vector>

#include "search/state/goal_windows.hpp"

namespace kss {

class Residues {
public:
    // For the largest such divisor that it finds. Nothing if there is none.
    static std::optional<Residues> find(const Instance& instance);

    // False if the goal is refuted.
    [[nodiscard]] bool allow(const GoalWindows& windows) const;
    // About what allow() costs at most.
    [[nodiscard]] int64_t work() const { return work_; }

private:
    class Placement;

    int64_t modulus_ = 1;
    std::vector<int64_t> odd_;  // the residues that are not 0
    int64_t work_ = 0;
};

}  // namespace kss
