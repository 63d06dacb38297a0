// Reads the best answer out of a packed table.
#pragma once

#include <optional>
#include <vector>

#include "solver/table_layout.hpp"
#include "table/bit_table.hpp"

namespace kss {

// The first best point of the table under `goal`, which is the layout's or has narrower windows. Throws Stopped.
std::optional<std::vector<int64_t>> best_point(const BitTable& table, const TableLayout& layout, const Problem& goal,
                                               Budget& budget);

// The coordinates that `goal` allows on each axis, apart from the zeros of a missed group.
std::vector<Window> axis_windows(const TableLayout& layout, const Problem& goal);

// The most work that best_point does, in words.
int64_t scan_words(const TableLayout& layout, const Problem& goal);

}  // namespace kss
