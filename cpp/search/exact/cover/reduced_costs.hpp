// What a solved pattern LP proves about every answer that meets its goal.
//
// Each group and each unused item has a reduced cost that is not negative, and in any such answer these add up to at
// most `gap`. So a pattern that costs more than what is left of the gap can be dropped, which is known as reduced cost
// fixing. The gap is the slack of a DualBound, so the claim holds whatever errors the floating-point LP made.
#pragma once

#include <span>
#include <vector>

#include "core/arithmetic.hpp"

namespace kss {

struct ReducedCosts {
    int64_t gap = 0;                // the LP's bound on the profit, less the profit that the goal needs
    std::vector<int64_t> prices;    // per run: the dual price of an item, which is its cost if it stays unused
    std::vector<int64_t> weights;   // per run: an item's profit less its price
    std::vector<int64_t> greatest;  // per kind: no pattern weighs more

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
