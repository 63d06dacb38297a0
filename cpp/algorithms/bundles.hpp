// Fewer items with the same reachable sums: equal values folded together, and useless ones dropped.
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

// At most k + 1 bundles for each value and power of two. Throws Stopped.
Bundles bundle_items(std::span<const int64_t> values, const Box& box, Budget& budget);

}  // namespace kss
