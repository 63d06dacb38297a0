// The constants of the randomized algorithm, and how it spends its chance of error. docs/algorithms.md has the proof.
// Chances are passed as natural logarithms, so that no share of a tiny delta can round to zero.
#pragma once

#include <optional>

#include "algorithms/items.hpp"
#include "algorithms/layering.hpp"

namespace kss::paper {

// Those with the smallest values come first, which keeps the early sums short.
Partition split_into_layers(const Items& items, const Box& box, const Layering& layering, Budget& budget);

// How many colourings with size^2 colours it takes for one to tell `size` given items apart.
int64_t coloring_rounds(int64_t size, double log_delta);

// A count that a Binomial(trials, 2^-depth) variable passes with chance at most exp(log_delta). depth >= 1.
int64_t binomial_bound(int64_t trials, int depth, double log_delta);

struct LayerPlan {
    // What given groups put into any one node at some depth of the merge tree, unless the split was unlucky.
    struct Level {
        Box box;
        int64_t size = 1;  // of all groups together; at least 1
    };

    std::vector<Level> levels;  // from the root to the leaves
    double leaf_log_delta = 0;  // the share of each leaf's colour coding
};

// Takes the cheapest depth up to the paper's, unless one is forced.
LayerPlan plan_layer(const Items& items, const Box& box, double log_delta, std::optional<int> forced_depth);

}  // namespace kss::paper
