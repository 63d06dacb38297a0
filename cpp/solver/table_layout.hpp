// Lays out the smallest table that answers a problem. Each group gets an axis for its sum, and one for its size where
// that matters. The windows are narrowed first, as they set the length of the axes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "algorithms/box.hpp"
#include "core/budget.hpp"
#include "core/model.hpp"

namespace kss {

// All sums are in units of the values' greatest common divisor.
struct TableLayout {
    int64_t unit = 1;
    int64_t total = 0;
    int64_t item_count = 0;
    // The problem without its values, and with narrowed windows. A size window that follows from the group's sum window
    // is left open, and has no axis.
    Problem goal;
    // The size axes come first, then the sum axes in the order of box.groups, the longest last. It has no group if
    // the only one is implied.
    Box box;
    std::vector<int32_t> group_of;  // for each group of the box, the problem's
    int32_t implied = kUnused;      // if every item must be placed: the group that takes the rest, and needs no axis
};

// Nothing if the windows alone rule out every answer. Throws Stopped.
std::optional<TableLayout> lay_out(const Problem& problem, Budget& budget);

// For the table of all sums up to `bounds`, in a unit of 1. `max_sizes` is empty, or gives each group a size axis,
// which ends where the group is full. Throws Stopped.
TableLayout lay_out_all_sums(std::span<const int64_t> values, std::span<const int64_t> bounds,
                             std::span<const int64_t> max_sizes, Budget& budget);

// From the box's group numbers to the problem's. Items that move no coordinate go to the implied group, or to none.
Assignment caller_groups(Assignment assignment, std::span<const int64_t> values, const TableLayout& layout);

// A problem without a score, whose every answer is an optimal one of the layout; see ideal_problem(). Nothing if its
// windows show that it has none.
std::optional<Problem> ideal_goal(const TableLayout& layout);

}  // namespace kss
