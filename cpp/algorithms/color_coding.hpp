// Colour coding finds the sums of groups that hold few items. A round gives every item a random colour, and takes the
// sumset over the colours of "at most one item of this colour". No item is used twice, so every point is reachable.
// Given groups are found in any round in which their items all get different colours, and the rounds are united.
// Source: Algorithm 4, ColorCoding, and Lemma 4 of the paper; with size axes Algorithm 8, CardColorCoding.
#pragma once

#include <algorithm>

#include "algorithms/layer_plan.hpp"
#include "algorithms/sumset_expression.hpp"
#include "core/random.hpp"

namespace kss::paper {

// Finds given groups with at most `size` items between them, except with chance exp(log_delta). A colour gives one item
// to one group, so it is all their items together that must get distinct colours. If there are no more items than
// colours, each item gets its own, and one round finds every point.
inline ExpressionPtr color_coding(const Items& items, const Box& box, int64_t size, double log_delta, Random random,
                                  RunContext run) {
    size = std::clamp<int64_t>(size_bounds(items, box).together, 1, size);
    const int64_t colors = size * size;
    if (items.size() <= colors && run.control.allow_distinct_colors) {
        const auto alone = [=](int64_t index) { return one_of(items.slice(index, 1), box, run); };
        return sumset_of(items.size(), alone, box, run);
    }
    const auto coloring = [=](int64_t round) {
        ++run.control.random_colorings;
        Random stream = random.branch(round);
        const Partition classes(items, colors, [&](int64_t) { return stream.below(colors); }, run.budget);
        return sumset_of(classes.size(), [=](int64_t color) { return one_of(classes[color], box, run); }, box, run);
    };
    return union_of(coloring_rounds(size, log_delta), coloring, run);
}

}  // namespace kss::paper
