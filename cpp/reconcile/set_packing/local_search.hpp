// Improves a solution by exchanges. A move forces one column in, takes out whatever is in its way, and fills the lines
// that come free with the cheapest columns that fit. It proves nothing.
//
// Both functions start from the suggested amounts. If the budget stops them, they return what they have.
#pragma once

#include "core/random.hpp"
#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

// Makes moves that lower the Cost, until there is none or the turn ends.
Solution polish(const SetSystem& sets, WorkCounter& counter);

// Makes random moves that lose no match, until it has `goal` matches or the turn ends.
Solution walk(const SetSystem& sets, int64_t goal, Random random, WorkCounter& counter);

}  // namespace kss::reconciling
