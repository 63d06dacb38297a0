// A bound from the rules alone, on the number of bins.
//
// A tally needs as many bins as its total over its cap. Items of which no two can share a bin, by a conflict or by
// their size, form a *clique*, and need a bin each. A floor, on the other hand, lets its tally serve only so many bins.
#pragma once

#include "core/work_counter.hpp"
#include "search/patterns/pattern_problem.hpp"

namespace kss {

// No packing costs less; kHuge if there is none. The problem must have rules, and needs_only_room().
int64_t least_cost_by_rules(const PatternProblem& problem, WorkCounter& counter);

}  // namespace kss
