// Lines 3, 4 and 6 of Algorithms 3 and 7: from items to their quotients modulo b, and from sums of quotients back.
#pragma once

#include "algorithms/sumset_expression.hpp"

namespace kss::paper {

Partition residue_classes(const Items& items, int64_t modulus, Budget& budget);

// Each value of a class is base + quotient * modulus, so a group's sum is size * base + its quotients * modulus.
struct Quotients {
    Items items;
    Box box;  // with the outer box's groups, each with a size axis unless its size is of no use
    int64_t modulus;
    int64_t base;
};

Quotients divide(const Items& residue_class, int64_t modulus, const Box& box, Budget& budget);

// The points of `box` that the points of a formula over the quotients stand for.
ExpressionPtr restored(ExpressionPtr inner, const Quotients& quotients, const Box& box, RunContext run);

}  // namespace kss::paper
