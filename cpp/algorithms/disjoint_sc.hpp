// Algorithm 2, DisjointSC: the sums and sizes of disjoint groups of the items, by halving the items.
#pragma once

#include "algorithms/sumset_expression.hpp"

namespace kss::paper {

// There is at least one item. Sizes are kept for the groups that have a size axis.
inline ExpressionPtr disjoint_sc(const Items& items, const Box& box, RunContext run) {
    if (items.size() == 1) return one_of(items, box, run);
    const auto half = [=](int64_t index) {
        const int64_t middle = items.size() / 2;
        return disjoint_sc(index == 0 ? items.slice(0, middle) : items.slice(middle, items.size() - middle), box, run);
    };
    return sumset_of(2, half, box, run);
}

}  // namespace kss::paper
