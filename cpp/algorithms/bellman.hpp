// Bellman's dynamic programme for k groups: each item in turn extends every reachable point along each group's axes.
// O(n k cells / 64) time at worst. Values are not negative; they may be zero or larger than the bounds.
// Everything here throws Stopped, and OutOfMemory before allocating.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "algorithms/box.hpp"
#include "algorithms/bundles.hpp"
#include "core/budget.hpp"
#include "table/bit_table.hpp"

namespace kss {

// Asked after each step, with the steps taken so far. Returning true ends the run with the table as it stands.
using Enough = std::function<bool(const BitTable& table, int64_t steps)>;

// Every point of the box that disjoint groups of the values reach.
BitTable bellman_table(std::span<const int64_t> values, const Box& box, Budget& budget, const Enough& enough = {});

// The same for items that are already bundled.
BitTable bundle_table(std::span<const Bundle> bundles, const Box& box, Budget& budget, const Enough& enough);

// Groups that reach the point, numbered as in the box, or nothing if none do. It holds two tables at a time, which
// extend only as far as the point. A zero is placed only to fill a size axis.
std::optional<Assignment> bellman_find(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                                       Budget& budget);

// The same for a point of the table. Throws std::invalid_argument for any other.
Assignment bellman_witness(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                           Budget& budget);

// The most memory held for `tables` tables of this box: one for bellman_table, two for finding groups.
int64_t bellman_bytes(const Box& box, int tables);

// The estimated nanoseconds of bellman_table on one thread. It takes one pass over the values.
double bellman_table_cost(std::span<const int64_t> values, const Box& box);

}  // namespace kss
