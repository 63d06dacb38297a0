// Signed sums, for two groups whose sums need only be close to each other.
//
// Each item counts as plus in the first group, as minus in the second, or not at all. The items are shared between two
// halves, and each half lists its signed sums in order, 3^(n/2) of them. A scan of the two lists then visits every pair
// whose total, the difference of the two groups, is small enough for the goal. This is Horowitz and Sahni's method of
// meeting in the middle, with three choices for each item in place of two.
//
// Items join one at a time from the smallest up, with a scan after each, so an answer among few items comes early. The
// scan after the last item has seen every assignment, which refutes the goal.
#pragma once

#include "search/engine.hpp"

namespace kss {

// The instance is ratio-like and has two groups.
bool signed_sums_applies(const EngineContext& context);
std::unique_ptr<Engine> make_signed_sums(const EngineContext& context);

}  // namespace kss
