// Runs the search on an instance. Under Method::automatic it may hand over to Bellman's table.
#pragma once

#include <functional>

#include "core/budget.hpp"
#include "search/recorder.hpp"
#include "solver/options.hpp"

namespace kss {

// Returns once the state is settled, or `enough` returns true. That is asked after each round, with the work done so
// far. Throws Stopped, and std::bad_alloc if the system has no memory even for a search without lists and tables.
void run_search(const Instance& instance, const Options& options, SearchState& state, const Recorder& recorder,
                Budget& budget, const std::function<bool(int64_t)>& enough);

}  // namespace kss
