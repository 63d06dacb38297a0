// A whole problem solved by the search: presolve, the engines, and the answer in the caller's terms.
#pragma once

#include "core/budget.hpp"
#include "core/model.hpp"
#include "search/recorder.hpp"
#include "solver/options.hpp"
#include "solver/presolve.hpp"

namespace kss {

// Presolves the caller's problem, and credits the time to presolve. `order` lists the items by ascending value.
Presolved presolve(const Problem& problem, std::span<const int32_t> order, Budget& budget);

// The recorder for a search of the caller's problem.
inline Recorder recorder_for(const Presolved& presolved, Budget& budget) {
    return {budget.stats(), presolved.instance().problem.objective, presolved.score_unit()};
}

// What the state says of the problem that was presolved.
Outcome outcome_of(const Presolved& presolved, const SearchState& state);

// Method::automatic and Method::search. Out of time, it returns the best answer so far.
Outcome solve_by_search(const Presolved& presolved, const Options& options, Budget& budget);

// Searches for about `quota` units of work, and then gives what it has, as at a time limit. Adds what it used to
// `spent`, and nothing to the statistics. Work is counted, not timed, so the outcome is the same on every machine.
// Throws Stopped.
Outcome search_briefly(const Problem& problem, int64_t quota, int64_t& spent, Budget& budget);

}  // namespace kss
