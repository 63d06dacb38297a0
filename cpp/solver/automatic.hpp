// Method::search and Method::automatic, which differs in that it may turn to a table.
#pragma once

#include <functional>

#include "core/budget.hpp"
#include "search/state/search_state.hpp"
#include "solver/options.hpp"

namespace kss {

// Returns once the standing is settled, or `enough` returns true. That is asked after each round, with the work done so
// far. Throws Stopped, and std::bad_alloc if the system has no memory even for a search without tables.
void settle(const Instance& instance, const Options& options, SearchState& state, Budget& budget,
            const std::function<bool(int64_t)>& enough);

}  // namespace kss
