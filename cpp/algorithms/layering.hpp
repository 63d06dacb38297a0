// The options of the randomized algorithm: its seed, its chance of error, and how it sorts values into layers.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/arithmetic.hpp"

namespace kss {

// Returns the layer of each value, counted from 0, for sums up to `bound` (line 1 of the paper's Algorithm 6). Any
// layering keeps the chance of error within delta; a poor one only costs time. The function is called on the thread
// that made the Budget. If it is empty, all items share one layer.
using Layering = std::function<std::vector<int32_t>(std::span<const int64_t> values, int64_t bound)>;

struct Chance {
    uint64_t seed = 0;
    double delta = 1e-6;  // the chance of missing a given answer
    Layering layering{};
};

}  // namespace kss
