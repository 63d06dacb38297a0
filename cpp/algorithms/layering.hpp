// What the randomized algorithm takes from its caller.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/arithmetic.hpp"

namespace kss {

// Line 1 of Algorithm 6: the layer of each value, counted from 0, for sums up to `bound`. The choice affects speed
// alone. It is called on the thread that made the Budget; without one, all items share a layer.
using Layering = std::function<std::vector<int32_t>(std::span<const int64_t> values, int64_t bound)>;

struct Chance {
    uint64_t seed = 0;
    double delta = 1e-6;  // the chance of missing a given answer
    Layering layering{};
};

}  // namespace kss
