// A whole problem solved by the search: presolve, the engines, and the answer in the caller's terms.
#pragma once

#include "search/recorder.hpp"
#include "search/state/search_state.hpp"
#include "solver/options.hpp"
#include "solver/presolve.hpp"

namespace kss {

// The recorder for a search of the caller's problem.
inline Recorder recorder_for(const Presolved& presolved, Budget& budget) {
    return {budget, presolved.instance().problem.objective, presolved.score_unit()};
}

// Whether the problem gets a greedy answer even if time is up.
bool is_always_answered(const Problem& problem);
// Gives a partition that has no answer yet its greedy one, which polls no limit.
void answer_greedily(const Instance& instance, SearchState& state, const Recorder& recorder, Budget& budget);

// What the state says of the problem that was presolved.
Outcome outcome_of(const Presolved& presolved, const SearchState& state);

// Method::automatic and Method::search. At a limit, it returns the best answer so far.
Outcome solve_by_search(const Presolved& presolved, const Options& options, Budget& budget);

// Searches for about `quota` units of work, and then gives what it has, as at a time limit. Adds what it used to
// `spent`, and nothing to the statistics. Work is counted, not timed, so the outcome is the same on every machine.
// Throws Stopped.
Outcome search_briefly(const Problem& problem, int64_t quota, int64_t& spent, Budget& budget);

}  // namespace kss
