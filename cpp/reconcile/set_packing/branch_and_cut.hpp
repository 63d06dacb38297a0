// Proves the most matches of any part, by branch and cut.
//
// A node is reduced and split again, and all its parts but the largest are solved on their own. The LP of the largest
// gives a bound and a rounded solution. Then cuts are added, or else a fractional column is branched on: it is either
// taken as often as its amount rounded up, or less often than that. Every bound is one from relaxation.hpp.
#pragma once

#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

// Looks for `goal` matches or more, until the counter has spent `deadline`. The bound is always true. It is the
// solution's number of matches or below the goal, unless the work, the time or the memory ran out. With `prefers`, the
// first LPs follow the preferences, which makes them several times slower.
Packed branch_and_cut(const SetSystem& sets, int64_t goal, bool prefers, const Techniques& techniques, int64_t deadline,
                      WorkCounter& counter);

}  // namespace kss::reconciling
