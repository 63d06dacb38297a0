// The parameters of the randomized algorithm: its layers, the depth of each layer's merge tree, the caps on the tree's
// nodes, and the number of colouring rounds. A point can be missed because a node gets more of its items than the caps
// allow, or because no colouring separates them. Each such event gets a share of delta, and the shares add up to at
// most delta. These parameters replace the constants of the paper's Algorithms 4 to 6; docs/algorithms.md has the
// proof.
//
// Chances are passed as natural logarithms, so that no share of a tiny delta can round to zero.
#pragma once

#include <optional>

#include "algorithms/items.hpp"
#include "algorithms/layering.hpp"

namespace kss::paper {

// The layers that are not empty, from the highest number down. In the paper's layering that puts the smallest values
// first, which keeps the tables of the first sumsets small.
Partition split_into_layers(const Items& items, const Box& box, const Layering& layering, Budget& budget);

// How many random colourings with size^2 colours it takes until, except with chance exp(log_delta), one of them gives
// `size` given items distinct colours.
int64_t coloring_rounds(int64_t size, double log_delta);

// A count that a Binomial(trials, 2^-depth) variable exceeds with chance at most exp(log_delta). depth >= 1.
int64_t binomial_bound(int64_t trials, int depth, double log_delta);

struct LayerPlan {
    // The caps for every node at one depth of the merge tree. The items of given groups that fall into a node are very
    // likely to stay within them.
    struct Level {
        Box box;           // caps each group's sum and size
        int64_t size = 1;  // caps the items of all groups together; at least 1
    };

    std::vector<Level> levels;  // from the root to the leaves
    double leaf_log_delta = 0;  // the chance with which each leaf's colour coding may fail
};

// Unless a depth is forced, takes the one with the least estimated time, from 0 up to the paper's depth.
LayerPlan plan_layer(const Items& items, const Box& box, double log_delta, std::optional<int> forced_depth);

}  // namespace kss::paper
