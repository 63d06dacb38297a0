// What the rules on items prove without a search. Other bounds ignore them, which only weakens those.
#pragma once

#include <vector>

#include "core/work_counter.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

// Counting. The floors of a tally ask for no more than the items have, and its tops limit their total. If every item
// must be placed, each needs a place, the tops must have room for all, and the groups that each key needs must add up.
class RuleBounds {
public:
    explicit RuleBounds(const Instance& instance);

    // False if it refutes the goal.
    bool narrow(GoalWindows& windows) const;

private:
    bool add_up_ = true;
    int64_t most_total_ = 0;
    std::vector<int64_t> key_totals_;
};

// Hall's condition, where every item is placed and none is negative: a set of groups holds at least the items that are
// allowed nowhere else. That is true of any set. To find those where it says most, the items are poured into their
// places as evenly as can be, and the sets are the fullest group, the fullest two, and so on.
class HallSets {
public:
    HallSets(const Instance& instance, WorkCounter* counter);

    // The least that the set of this many groups holds.
    [[nodiscard]] int64_t least_in(int64_t groups) const { return least_[groups]; }
    // Whether each set has room for that, and leaves enough for the other groups.
    [[nodiscard]] bool allow(const GoalWindows& windows) const;

private:
    std::vector<int32_t> kinds_;  // of the groups, from the fullest down
    std::vector<int64_t> least_;
};

}  // namespace kss
