// Runs the search on an instance. Under Method::automatic it may hand over to Bellman's table.
#pragma once

#include "search/recorder.hpp"
#include "search/state/search_state.hpp"
#include "solver/options.hpp"

namespace kss {

// Searches until the state is settled or close enough, or it has done about `most_work`, and returns the work done.
// Throws Stopped, and std::bad_alloc if the system has no memory even for a search without lists and tables.
int64_t run_search(const Instance& instance, const Options& options, int64_t most_work, SearchState& state,
                   Recorder& recorder, Budget& budget);

// Settles the state by the outcome of a table that held every answer better than its best one. Throws AssertionFailure
// unless the table was exact and finished.
void settle_by_table(Outcome outcome, SearchState& state);

}  // namespace kss
