// Sorting that can be interrupted, for as many items as a problem may have.
#pragma once

#include <span>
#include <vector>

#include "core/budget.hpp"

namespace kss {

// The positions of the keys from smallest to largest; equal keys keep their order. Linear time. Throws Stopped.
std::vector<int32_t> ascending_order(std::span<const int64_t> keys, Budget& budget);

// The same for a problem's values, and then for their profiles, so that each run lies together.
std::vector<int32_t> ascending_items(const Problem& problem, Budget& budget);

}  // namespace kss
