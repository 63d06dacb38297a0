// A goal, turned into the windows that every answer meeting it must respect. Bounds makes these. The engines then look
// for groups within them, and need to know little else about the objective.
#pragma once

#include <span>
#include <vector>

#include "core/heights.hpp"
#include "core/window_arithmetic.hpp"
#include "search/state/instance.hpp"

namespace kss {

// The groups decided so far on one path of a search. The other groups are *open*.
struct PathTotals {
    int64_t sum = 0;
    int64_t items = 0;
    int64_t filled = 0;
    int64_t missed = 0;    // left empty, where the objective allows that
    int64_t distance = 0;  // from their targets, where the objective adds that up
    // The sums of the lowest and the highest filled group. Without weights, those are the smallest and the largest.
    Window seen = kNoSum;
    int32_t lowest = 0;  // with weights, a group like each of those two
    int32_t highest = 0;

    [[nodiscard]] PathTotals with_filled(const Instance& instance, int32_t kind, int64_t group_sum,
                                         int64_t group_size) const {
        PathTotals longer{sum + group_sum, items + group_size, filled + 1, missed, distance, hull(seen, group_sum)};
        if (instance.uses_scale()) longer.add_score(*this, instance, kind, group_sum);
        return longer;
    }
    [[nodiscard]] PathTotals with_missed(int64_t groups) const {
        PathTotals longer = *this;
        longer.missed += groups;
        return longer;
    }
    // With weights, and a filled group.
    [[nodiscard]] Heights heights(const Problem& problem) const {
        return {height_of(problem, lowest, seen.low), height_of(problem, highest, seen.high)};
    }

private:
    void add_score(const PathTotals& before, const Instance& instance, int32_t kind, int64_t group_sum);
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
    // With weights: some group is at most as high as the first, and some group at least as high as the second.
    Heights heights{};
    // Where the objective adds distances: those of all groups together.
    Window distance{};

    // See core/objective.hpp for these two.
    [[nodiscard]] Window sums_beside(Window sums) const { return kss::sums_beside(instance->problem, goal, sums); }
    [[nodiscard]] bool allows_sums(int64_t smaller, int64_t larger) const {
        return kss::allows_sums(instance->problem, goal, smaller, larger);
    }

    // See core/heights.hpp.
    [[nodiscard]] Window sums_beside(int32_t kind, Heights others) const {
        return kss::sums_beside(instance->problem, goal, instance->kind_start[kind], others);
    }
    // Where groups are compared, the *top* of an answer is its largest sum, or with weights its greatest height. This
    // is the least that it can be, above `top` if that is given. Nothing if there is none.
    [[nodiscard]] std::optional<Height> next_top(const std::optional<Height>& top) const;
    // The sums of a kind in an answer with this top. Any groups within them all meet the goal.
    [[nodiscard]] Window sums_under(int32_t kind, Height top) const;
    // The windows of each group, which are those of its kind.
    [[nodiscard]] std::vector<Group> groups() const;
    // Whether sizes matter, through the groups' own limits or the goal.
    [[nodiscard]] bool sized() const { return instance->sized() || (goal && instance->traits().goal_caps_items); }

    // The sums that any open group may have; empty if the groups on the path already fail the goal.
    [[nodiscard]] Window open_window(const PathTotals& path) const;

    // Narrows sums[kind], the window for the open[kind] open groups of each kind, to what the path and the other open
    // groups leave. A kind whose window is empty must be missed. Returns how many more groups may be missed beside
    // those, or a negative number if the path cannot be completed. For `holes`, see distance_bound.hpp.
    int64_t narrow_open(const PathTotals& path, std::span<const int32_t> open, std::span<Window> sums,
                        std::span<const Window> holes = {}) const;

    // The same by the distance alone, for groups that hold `need` together and may be `allowed` from their targets.
    // Returns the least distance that they have, and leaves the windows unspecified if that is more than allowed.
    int64_t narrow_by_distance(std::span<const int32_t> open, std::span<Window> sums,
                               std::span<const Window> open_holes, Window need, int64_t allowed) const;

    // Whether a path with no open group meets the goal.
    [[nodiscard]] bool met_by(const PathTotals& path) const {
        return total.contains(path.sum) && items.contains(path.items) && !open_window(path).empty();
    }
    [[nodiscard]] Group envelope() const { return envelope_of(kinds); }
    // The sum window of each kind.
    [[nodiscard]] std::vector<Window> sums() const;
};

}  // namespace kss
