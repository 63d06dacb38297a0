// The shape of a table of reachable sums, and how an item moves a point in it.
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

// Every axis belongs to one group. The last axis runs along the table's words.
struct Box {
    std::vector<int64_t> bounds;  // the largest coordinate on each axis
    std::vector<GroupAxes> groups;
};

}  // namespace kss
