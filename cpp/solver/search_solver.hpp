// A whole problem solved by the search: presolve, the engines, and the answer in the caller's terms.
#pragma once

#include "core/budget.hpp"
#include "core/model.hpp"
#include "solver/options.hpp"
#include "solver/presolve.hpp"

namespace kss {

// What the standing says of the problem that was presolved.
Outcome outcome_of(const Presolved& presolved, const SearchState& state);

// Method::automatic and Method::search. Out of time, it returns the best answer so far, unless presolve itself was
// cut short: then it throws Stopped. `order` lists the items by ascending value.
Outcome solve_by_search(const Problem& problem, std::span<const int32_t> order, const Options& options, Budget& budget);

// Searches for about `quota` units of work, and then gives what it has, as at a time limit. Adds
// what it used to `spent`. Work is counted, not timed, so the outcome is the same on every machine. Throws Stopped.
Outcome search_briefly(const Problem& problem, int64_t quota, int64_t& spent, Budget& budget);

}  // namespace kss
