// Undoes one sumset: finds a point of each operand such that the two add up to a given point. Every method recovers its
// groups by repeating this step. The paper leaves recovery open; its section 6 calls such points witnesses.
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

// A point of each table such that the two add up to `target`, or nothing if there are none. Of all such pairs, it
// returns the one whose point of `first` is earliest in C (row-major) order. The tables have the same axes, and any
// bounds. Takes at most one pass over the words of `first`. Throws Stopped.
std::optional<Split> find_split(const BitTable& first, const BitTable& second, std::span<const int64_t> target,
                                Budget& budget);

}  // namespace kss
