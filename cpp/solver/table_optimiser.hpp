// A table method for a problem with a score. It keeps the table small by cutting the windows down to what a good answer
// can use.
//
// A greedy split comes first. No better answer has larger sums than its score allows, which shortens the axes. It is
// also the answer if time runs out, or if it is within the gap. Where the axes have no end of their own and the greedy
// split is not valid, tables are filled for goals ever further from the bound, until one holds an answer that meets its
// goal. The first table that holds a best answer decides, so a method that may miss one is wrong no more often for it.
#pragma once

#include "core/budget.hpp"
#include "core/model.hpp"
#include "solver/options.hpp"
#include "solver/presolve.hpp"

namespace kss {

// Out of time, it returns the greedy split if it has one.
Outcome optimise_by_table(const Problem& problem, const Presolved& presolved, const Options& options, Budget& budget);

// Credits a table method with what it has found. One that may miss an answer proves no bound.
Outcome recorded(Outcome outcome, Method method, Stats& stats);

}  // namespace kss
