// The shape of a table of reachable sums. Each group has an axis for its sum and, if its number of items matters, one
// for that size. A point is reachable if some disjoint groups of the items have exactly those sums and sizes.
#pragma once

#include <vector>

#include "core/arithmetic.hpp"

namespace kss {

inline constexpr int kNoAxis = -1;

// Giving an item to this group adds its value along `sum` and, unless that is kNoAxis, one along `size`.
struct GroupAxes {
    int sum = 0;
    int size = kNoAxis;
};

// Every axis belongs to one group. Neighbours on the last axis are neighbouring bits of a BitTable.
struct Box {
    std::vector<int64_t> bounds;  // the largest coordinate on each axis
    std::vector<GroupAxes> groups;
};

}  // namespace kss
