// The step that turns a table of sums back into groups: undoing one sumset.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "table/bit_table.hpp"

namespace kss {

struct Split {
    std::vector<int64_t> first;
    std::vector<int64_t> second;
};

// A point of each table that together make `target`; the earliest such point of `first` in C order. The tables have
// the same axes, and any bounds. Takes at most one pass over the words of `first`. Throws Stopped.
std::optional<Split> find_split(const BitTable& first, const BitTable& second, std::span<const int64_t> target,
                                Budget& budget);

}  // namespace kss
