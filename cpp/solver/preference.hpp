// The choice among the cheapest packings. It starts from one of them, and never changes the cost.
//
//   least_waste    the least capacity in all
//   long_offcut    the most room left in one bin that is used
//   few_patterns   the fewest ways of filling a bin, where a way is a kind, a key and a list of values
//
// An exact search repacks the whole order, and takes turns with one that repacks a few bins at a time. The first
// settles small orders, and the second improves large ones until a fixed amount of work is spent.
#pragma once

#include "core/budget.hpp"
#include "solver/options.hpp"

namespace kss {

// The outcome with a packing of the same cost that suits Options::prefer at least as well. `trim` has been taken off
// every capacity, and still counts as waste. Never throws Stopped.
Outcome with_preference(const Problem& problem, Outcome outcome, const Options& options, Budget& budget,
                        int64_t trim = 0);

}  // namespace kss
