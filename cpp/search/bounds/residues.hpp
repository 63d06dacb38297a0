// When all but a few values share a divisor, those few decide what each group's sum can be modulo it.
#pragma once

#include <optional>
#include <vector>

#include "search/state/goal_windows.hpp"

namespace kss {

class Residues {
public:
    // For the largest such divisor that it finds.
    static std::optional<Residues> find(const Instance& instance);

    // False if no way of dealing out the odd items lets every group's sum lie in its window and all reach the total.
    [[nodiscard]] bool allow(const GoalWindows& windows) const;
    // About what allow() costs at most.
    [[nodiscard]] int64_t work() const { return work_; }

private:
    class Deal;

    int64_t modulus_ = 1;
    std::vector<int64_t> odd_;  // the residues that are not 0
    int64_t work_ = 0;
};

}  // namespace kss
