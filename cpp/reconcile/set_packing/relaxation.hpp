// Bounds on the number of matches from prices on the rows, by weak duality.
//
// Give each row any price from 0 up. The number of matches in a solution is the price of the rows that it uses, plus
// for each match the amount by which its price falls short of 1. So it is at most the price of all rows, plus each
// column's shortfall as often as that column fits. That is a DualBound in which a match costs -1.
#pragma once

#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

// The bound from the prices that are stored in the system.
int64_t stored_bound(const SetSystem& sets, WorkCounter& counter);

// A bound from prices that take only a few passes over the entries to find.
int64_t quick_bound(const SetSystem& sets, WorkCounter& counter);

// Solves the LP, starting from the system's last basis, and stores its prices, amounts and basis in the system. With
// `prefers`, it leans to cheap columns among its best solutions. False if the turn ends first.
// Throws OutOfMemory.
bool solve_relaxation(SetSystem& sets, bool prefers, WorkCounter& counter);

}  // namespace kss::reconciling
