// Line 1 of Algorithms 3 and 7: the modulus b. A cost model picks it, starting from the paper's formula.
#pragma once

#include "algorithms/items.hpp"

namespace kss::paper {

// At least 1. It is judged by the sizes of the classes that these items really fall into.
int64_t choose_modulus(const Items& items, const Box& box, Budget& budget);

// The nanoseconds of DisjointSS with the best modulus, if the values spread evenly over its classes.
double cost_with_even_classes(std::span<const int64_t> values, const Box& box);

}  // namespace kss::paper
