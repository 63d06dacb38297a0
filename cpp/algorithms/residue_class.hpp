// The steps of the deterministic algorithm around DisjointSC: sorting the items into residue classes modulo b, dividing
// the values of a class by b, and turning sums of quotients back into sums of values.
// Source: lines 3, 4 and 6 of the paper's Algorithms 3 and 7.
#pragma once

#include "algorithms/sumset_expression.hpp"

namespace kss::paper {

Partition residue_classes(const Items& items, int64_t modulus, Budget& budget);

// One class after division. Each of its values is base + quotient * modulus, so a group's sum is its size * base + its
// sum of quotients * modulus.
struct Quotients {
    Items items;  // with the quotients as their values
    Box box;      // the outer box's groups; each has a size axis if base > 0 or it has one in the outer box
    int64_t modulus;
    int64_t base;
};

Quotients divide(const Items& residue_class, int64_t modulus, const Box& box, Budget& budget);

// `inner` is an expression over the quotients. The result holds the true sums and sizes of its points, as far as they
// lie within the caps. `box` is the outer box.
ExpressionPtr restored(ExpressionPtr inner, const Quotients& quotients, const Box& box, RunContext run);

}  // namespace kss::paper
