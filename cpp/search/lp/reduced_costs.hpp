// What a pattern program proves about the answers that meet its goal.
#pragma once

#include <span>
#include <vector>

#include "core/arithmetic.hpp"

namespace kss {

// Every group, and every item left over, has a loss that is never negative, and in an answer the losses add up to
// `gap` at most. These are integers, so this holds whatever rounding did to the prices behind them.
struct ReducedCosts {
    int64_t gap = 0;
    std::vector<int64_t> prices;    // per run: the loss of an item left over
    std::vector<int64_t> weights;   // per run
    std::vector<int64_t> greatest;  // per kind: a pattern loses this less its weight

    [[nodiscard]] int64_t weight_of(std::span<const int32_t> pattern) const {
        int64_t weight = 0;
        for (const int32_t run : pattern) {
            weight += weights[run];
        }
        return weight;
    }
    [[nodiscard]] int64_t of(int32_t kind, std::span<const int32_t> pattern) const {
        return greatest[kind] - weight_of(pattern);
    }
};

}  // namespace kss
