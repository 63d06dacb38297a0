// The choice among the cheapest packings.
#pragma once

#include "core/budget.hpp"
#include "solver/options.hpp"

namespace kss {

// The outcome with a packing of the same cost that suits Options::prefer at least as well. The problem has no bundles.
// Never throws Stopped.
inline Outcome with_preference(const Problem& /*problem*/, Outcome outcome, const Options& /*options*/,
                               Budget& /*budget*/) {
    return outcome;
}

}  // namespace kss
