// Solves a small or a long and thin part exactly, preferences included.
//
// The columns are decided in the order of their first rows, which is the order of time. A row is *open* from its first
// column to its last. What can still be added depends only on how much of each open row is used, so of all partial
// solutions that agree in that, only the cheapest is kept. The time is linear in the length of a part whose open rows
// stay few.
#pragma once

#include <optional>

#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

// The cheapest solution, or nothing if there are too many states or the turn ends first. Throws OutOfMemory.
std::optional<Solution> cheapest_by_states(const SetSystem& sets, WorkCounter& counter);

}  // namespace kss::reconciling
