// Approaches the optimum of a part's LP without the simplex method, by the primal-dual hybrid gradient method
// (Chambolle and Pock) with diagonal step sizes, Halpern's averaging and restarts.
//
// A step is one pass over the entries. Where most columns are coincidences, a few dozen steps prove the bound, however
// long the part is, while the simplex method needs a pass for each of its rows. The prices are only approximate, which
// does no harm: relaxation.hpp makes a true bound of any prices.
#pragma once

#include <functional>

#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

// Starts from the system's amounts and prices. At each restart it stores new ones there, and asks `goes_on`. It also
// ends after the last restart, or once the counter has spent `deadline`. Throws OutOfMemory.
void approximate_relaxation(SetSystem& sets, int64_t deadline, WorkCounter& counter,
                            const std::function<bool()>& goes_on);

}  // namespace kss::reconciling
