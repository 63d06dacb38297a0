// Engines for groups that need only be close to each other, with items left over: ratios and equal sums.
// Each is null where it does not apply.
#pragma once

#include "search/engine.hpp"

namespace kss {

// Lists subsets by ascending sum, a band at a time, and looks among close neighbours for disjoint ones.
std::unique_ptr<Engine> make_sweep(const EngineContext& context);

// Two groups: meets in the middle over the difference of their sums, in about 3^(n/2) steps.
std::unique_ptr<Engine> make_signed_sums(const EngineContext& context);

// Two groups of equal sum: stops at the first sum that two subsets reach, as in the paper's introduction.
std::unique_ptr<Engine> make_first_repeat(const EngineContext& context);

}  // namespace kss
