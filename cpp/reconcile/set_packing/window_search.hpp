// Improves a solution one stretch of time after another, a form of large neighbourhood search. It proves nothing.
//
// A window is a run of columns in the order of their first rows. All other columns stay as they are, and branch and cut
// chooses the window's anew, with an LP that follows the preferences. So the time is linear in the length of a part,
// where that of one LP over all of it is not.
#pragma once

#include "core/random.hpp"
#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

// Makes one pass from the suggested amounts, with windows of `width` columns that overlap by half. If the turn ends or
// the budget stops it, it returns what it has. Throws OutOfMemory.
Solution improve_by_windows(const SetSystem& sets, int64_t width, const Techniques& techniques, Random random,
                            WorkCounter& counter);

}  // namespace kss::reconciling
