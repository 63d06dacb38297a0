// Makes matched groups plausible, with a bounded effort: sums as close to their targets as can be found, and then a
// single item in place of several, and no items that only cancel each other.
#pragma once

#include <span>

#include "core/budget.hpp"
#include "core/model.hpp"

namespace kss {

// `assignment` must be valid, and stays so: at least as many groups are met, and at least as many exactly.
// `order` lists the items by ascending value. Never throws Stopped.
void refine_matches(const Problem& problem, std::span<const int32_t> order, Assignment& assignment, Budget& budget);

}  // namespace kss
