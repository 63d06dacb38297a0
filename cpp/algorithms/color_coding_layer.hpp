// Algorithm 5, ColorCodingLayer, and with size axes CardColorCodingLayer: the items are spread at random over 2^depth
// parts. Few items of any given groups share a part, so the parts have small tables, which a binary tree adds up.
#pragma once

#include "algorithms/color_coding.hpp"

namespace kss::paper {

// A fair coin per item at each level is the same as a uniform choice among the leaves.
inline ExpressionPtr merge_tree(const Items& items, const std::shared_ptr<const LayerPlan>& plan, size_t depth,
                                Random random, RunContext run) {
    const LayerPlan::Level& level = plan->levels[depth];
    if (depth + 1 == plan->levels.size()) {
        return color_coding(items, level.box, level.size, plan->leaf_log_delta, random, run);
    }
    Random coins = random.branch(2);
    const Partition halves(items, 2, [&](int64_t) { return coins.below(2); }, run.budget);
    if (halves.size() == 2) ++run.control.tree_merges;
    const auto half = [=](int64_t side) { return merge_tree(halves[side], plan, depth + 1, random.branch(side), run); };
    return parallel_sumset_of(halves.size(), half, level.box, run);
}

// Finds given groups except with chance exp(log_delta), for any items. It is fast if they are of about one size.
inline ExpressionPtr color_coding_layer(const Items& items, const Box& box, double log_delta, Random random,
                                        RunContext run) {
    const auto plan = std::make_shared<const LayerPlan>(plan_layer(items, box, log_delta, run.control.merge_depth));
    return merge_tree(items, plan, 0, random, run);
}

}  // namespace kss::paper
