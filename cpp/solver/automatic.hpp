// Method::search and Method::automatic, which differs in that it may turn to a table.
#pragma once

#include <functional>

#include "core/budget.hpp"
#include "search/standing.hpp"
#include "solver/options.hpp"

namespace kss {

// Returns once the standing is settled. Throws Stopped.
void settle(const Instance& instance, const Options& options, Standing& standing, Budget& budget,
            const std::function<void()>& after_round);

}  // namespace kss
