// A goal, turned into the windows that every answer meeting it must respect.
#pragma once

#include <span>
#include <vector>

#include "core/window_arithmetic.hpp"
#include "search/state/search_state.hpp"

namespace kss {

// The groups decided so far on one path of a search.
struct PathTotals {
    int64_t sum = 0;
    int64_t items = 0;
    int64_t filled = 0;
    int64_t missed = 0;    // left empty, under Objective::most_groups
    Window seen = kNoSum;  // the smallest and the largest sum

    [[nodiscard]] PathTotals with(int64_t group_sum, int64_t group_size) const {
        return {sum + group_sum, items + group_size, filled + 1, missed, hull(seen, group_sum)};
    }
    [[nodiscard]] PathTotals without(int64_t groups) const { return {sum, items, filled, missed + groups, seen}; }
};

// The loosest windows of any kind that can be filled.
Group envelope_of(std::span<const Group> kinds);

struct GoalWindows {
    const Instance* instance = nullptr;
    Goal goal;
    std::vector<Group> kinds;  // a kind that cannot be filled has an empty sum window
    Window each = kAnySum;     // the sum of any group
    Window total = kAnySum;    // the sum of all groups
    Window items{};            // the size of all groups
    int64_t misses = 0;        // how many groups may stay unfilled
    int64_t largest_at_least = -kHuge;
    int64_t smallest_at_most = kHuge;

    // The sums that the goal allows in one answer with groups whose sums span `sums`.
    [[nodiscard]] Window sums_beside(Window sums) const;
    // Whether the goal allows these two sums in one answer, where the objective compares groups.
    [[nodiscard]] bool allows_sums(int64_t smaller, int64_t larger) const;
    // The window of every group still open; empty if the groups so far already miss the goal.
    [[nodiscard]] Window open_window(const PathTotals& path) const;
    // Narrows `sums`, the window of each kind of which left[kind] groups are open, to what the others leave. Returns
    // how many more groups may be missed beside those of kinds with an empty window: negative for a dead end.
    int64_t narrow_open(const PathTotals& path, std::span<const int32_t> left, std::span<Window> sums) const;
    // Whether a path with no open group is an answer.
    [[nodiscard]] bool met_by(const PathTotals& path) const {
        return total.contains(path.sum) && items.contains(path.items) && !open_window(path).empty();
    }
    [[nodiscard]] Group envelope() const { return envelope_of(kinds); }
};

}  // namespace kss
