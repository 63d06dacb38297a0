// The two algorithms of "Faster Algorithms for k-Subset Sum and Variations"; docs/algorithms.md explains them.
// Values are not negative; they may be zero or larger than the bounds. A box with size axes gives the cardinality
// versions. Everything that takes a Budget throws Stopped, and OutOfMemory before allocating.
#pragma once

#include <optional>
#include <span>

#include "algorithms/box.hpp"
#include "algorithms/layering.hpp"
#include "sumset/sumset.hpp"

namespace kss {

// For tests and benchmarks: overrides the cost models, and counts what ran.
struct AlgorithmControl {
    std::optional<int64_t> modulus{};
    std::optional<int> merge_depth{};   // a layer is split into 2^depth parts
    bool allow_distinct_colors = true;  // whether items get a colour each when there are enough colours
    SumsetControl sumsets{};

    std::atomic<int64_t> multi_item_classes = 0;
    std::atomic<int64_t> random_colorings = 0;
    std::atomic<int64_t> tree_merges = 0;
};

// Every point of the box that disjoint groups of the values reach (Algorithms 3 and 7).
BitTable deterministic_table(std::span<const int64_t> values, const Box& box, Budget& budget,
                             AlgorithmControl* control = nullptr);

// Groups that reach a point of that table, numbered as in the box. Throws std::invalid_argument for any other point.
Assignment deterministic_witness(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                                 Budget& budget, AlgorithmControl* control = nullptr);

// The estimated nanoseconds of deterministic_table on one thread. It takes one pass over the values.
double deterministic_cost(std::span<const int64_t> values, const Box& box);

// Only points that can be reached, and any given one with chance at least 1 - delta (Algorithm 6 and section 4.2).
// The table depends on the values, the box and `chance` alone.
BitTable randomized_table(std::span<const int64_t> values, const Box& box, Budget& budget, const Chance& chance,
                          AlgorithmControl* control = nullptr);

// Groups that reach a point of the table for these same values, box and chance, whose random choices it repeats.
// Throws std::invalid_argument for any other point.
Assignment randomized_witness(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                              Budget& budget, const Chance& chance, AlgorithmControl* control = nullptr);

}  // namespace kss
