// Algorithm 6, kSubsetSum, and with size axes the randomized algorithm of section 4.2: the sumset of the layers' sums.
#pragma once

#include <cmath>

#include "algorithms/color_coding_layer.hpp"

namespace kss::paper {

inline ExpressionPtr k_subset_sum(const Items& items, const Box& box, const Chance& chance, RunContext run) {
    const Partition layers = split_into_layers(items, box, chance.layering, run.budget);
    const Random random(chance.seed);
    const auto sums_of_layer = [=, delta = chance.delta](int64_t index) {
        run.report(index, layers.size());
        const double log_delta = std::log(delta) - std::log(layers.size());
        return color_coding_layer(layers[index], box, log_delta, random.branch(index), run);
    };
    return sumset_of(layers.size(), sums_of_layer, box, run);
}

}  // namespace kss::paper
