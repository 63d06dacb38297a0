// The order in which a packing lists its bins.
#pragma once

#include "core/model.hpp"

namespace kss {

// Numbers the bins by kind, and then with larger items first, so that equal patterns are neighbours. Bins with equal
// values go by their first items.
void order_bins(const Problem& problem, Outcome& outcome);

}  // namespace kss
