// A goal, turned into the windows that every answer meeting it must respect. Bounds makes these. The engines then look
// for groups within them, and need to know little else about the objective.
#pragma once

#include <span>
#include <vector>

#include "core/window_arithmetic.hpp"
#include "search/state/instance.hpp"

namespace kss {

// The groups decided so far on one path of a search. The other groups are *open*.
struct PathTotals {
    int64_t sum = 0;
    int64_t items = 0;
    int64_t filled = 0;
    int64_t missed = 0;    // left empty, where the objective allows that
    Window seen = kNoSum;  // the smallest and the largest sum of a filled group

    [[nodiscard]] PathTotals with_filled(int64_t group_sum, int64_t group_size) const {
        return {sum + group_sum, items + group_size, filled + 1, missed, hull(seen, group_sum)};
    }
    [[nodiscard]] PathTotals with_missed(int64_t groups) const { return {sum, items, filled, missed + groups, seen}; }
};

// The *envelope*: the smallest windows that hold those of every kind that can be filled.
Group envelope_of(std::span<const Group> kinds);

struct GoalWindows {
    const Instance* instance = nullptr;
    Goal goal;
    std::vector<Group> kinds;           // a kind that cannot be filled has an empty sum window
    Window each = kAnySum;              // the sum of any group
    Window total = kAnySum;             // the sum of all groups
    Window items{};                     // the size of all groups together
    int64_t misses = 0;                 // how many groups may be missed
    int64_t largest_at_least = -kHuge;  // of the sums in one answer
    int64_t smallest_at_most = kHuge;

    // See core/objective.hpp for these two.
    [[nodiscard]] Window sums_beside(Window sums) const { return kss::sums_beside(instance->problem, goal, sums); }
    [[nodiscard]] bool allows_sums(int64_t smaller, int64_t larger) const {
        return kss::allows_sums(instance->problem, goal, smaller, larger);
    }

    // The sums that any open group may have; empty if the groups on the path already fail the goal.
    [[nodiscard]] Window open_window(const PathTotals& path) const;

    // Narrows sums[kind], the window for the open[kind] open groups of each kind, to what the path and the other open
    // groups leave. A kind whose window is empty must be missed. Returns how many more groups may be missed beside
    // those, or a negative number if the path cannot be completed.
    int64_t narrow_open(const PathTotals& path, std::span<const int32_t> open, std::span<Window> sums) const;

    // Whether a path with no open group meets the goal.
    [[nodiscard]] bool met_by(const PathTotals& path) const {
        return total.contains(path.sum) && items.contains(path.items) && !open_window(path).empty();
    }
    [[nodiscard]] Group envelope() const { return envelope_of(kinds); }
};

}  // namespace kss
