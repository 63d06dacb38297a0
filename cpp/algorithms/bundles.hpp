// Replaces many equal items by a few bundles that reach the same points, so that a table takes fewer steps. An item has
// k + 1 destinations: one of the k groups, or none. Among k + 2 equal items two must share a destination, so joining
// two of them into one bundle loses no point. The rule is applied again to equal bundles, whose sizes are therefore
// powers of two. Copies and bundles that the groups cannot hold are dropped. This step is not in the paper.
#pragma once

#include <span>
#include <vector>

#include "algorithms/box.hpp"
#include "core/budget.hpp"

namespace kss {

// Items of one value that go to one group together.
struct Bundle {
    int64_t sum = 0;
    int32_t size = 0;
    int32_t first = 0;  // its items are Bundles::items[first], ..., Bundles::items[first + size - 1]
};

struct Bundles {
    std::vector<Bundle> ascending;  // by sum
    std::vector<int32_t> items;     // positions in the values
};

// Makes at most k + 1 bundles of each value and size. Throws Stopped.
Bundles bundle_items(std::span<const int64_t> values, const Box& box, Budget& budget);

}  // namespace kss
