// Makes matched groups plausible, with a bounded effort: sums as close to their targets as can be found, and then a
// single item in place of several, and no items that only cancel each other.
//
// It makes exchanges (exchange.hpp) before and after its searches. Those searches try to make all sums exact at once,
// then each group alone, and then each while the others may change too. Last, they bisect for closer sums, and for the
// least size of a group with items of both signs.
#pragma once

#include <span>

#include "core/budget.hpp"
#include "core/model.hpp"

namespace kss {

// `assignment` must be valid, and stays so: at least as many groups are met, and at least as many exactly.
// `order` lists the items by ascending value. Never throws Stopped.
void refine_matches(const Problem& problem, std::span<const int32_t> order, const Techniques& techniques,
                    Assignment& assignment, Budget& budget);

}  // namespace kss
