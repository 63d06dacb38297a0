// The entry point of the core.
#pragma once

#include "core/budget.hpp"
#include "core/model.hpp"
#include "solver/options.hpp"

namespace kss {

// At a limit, it returns the best answer so far. Every assignment has been checked against the problem. What each
// engine did is added to budget.stats().
// Throws std::invalid_argument for a bad problem, and OutOfMemory if a named table method cannot fit.
Outcome solve(const Problem& problem, const Options& options, Budget& budget);

}  // namespace kss
