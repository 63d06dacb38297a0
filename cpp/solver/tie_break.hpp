// Among equally good answers, the one that a person expects. Every engine's answer passes through here.
//
// Nothing here can spoil a proof: each step keeps the groups valid and the score at least as good, and `checked`
// judges the result afterwards.
#pragma once

#include "core/budget.hpp"
#include "core/model.hpp"

namespace kss {

// Of equal values, the earliest go to the first groups and the latest stay unused. Of identical groups, the empty
// ones come last. Each group keeps its values, so distinct answers stay distinct. `order` is the
// `ascending_order` of the values.
void use_earliest_first(const Problem& problem, std::span<const int32_t> order, const Techniques& techniques,
                        Assignment& assignment);

// The same, after leaving no group of a partition empty without need, and after `refine_matches` where there are
// targets. Never throws Stopped: out of time, it keeps what it has.
Outcome with_ties_broken(const Problem& problem, std::span<const int32_t> order, Outcome outcome, Budget& budget);

}  // namespace kss
