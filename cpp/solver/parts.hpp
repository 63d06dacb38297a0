// A problem falls into *parts* if its places leave sets of groups that compete for no item, as keys do. Each part is
// then solved by itself, mostly without any rule left.
//
// That needs a score that is the sum of those of the parts, or their worst. Their bounds then combine in the same way.
// The parts take turns of growing length, so that a hard one holds up no other. A turn starts afresh.
#pragma once

#include <optional>

#include "core/budget.hpp"
#include "solver/options.hpp"

namespace kss {

using SolvePart = Outcome (*)(const Problem&, const Options&, Budget&);

// `solve` breaks no ties, as that is done for each part at the end. Nothing if the problem, which has no bundles, is
// one part.
std::optional<Outcome> solve_in_parts(const Problem& problem, const Options& options, Budget& budget, SolvePart solve);

}  // namespace kss
