// A whole problem under Objective::min_cost: presolve, the greedy methods, the search, and the answer in the caller's
// terms.
#pragma once

#include "core/budget.hpp"
#include "core/model.hpp"
#include "solver/options.hpp"

namespace kss {

// The problem must be valid, and `order` its `ascending_items`. At a limit, it returns the best answer so far. Without
// rules, each bin is of the cheapest, then the smallest, then the first kind that holds it and is in stock, with fuller
// bins choosing first.
Outcome solve_packing(const Problem& problem, std::vector<int32_t> order, const Options& options, Budget& budget);

}  // namespace kss
