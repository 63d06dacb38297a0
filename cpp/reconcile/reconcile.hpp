// Finds the most disjoint matches in a ledger, and of such answers a cheap one (see cost.hpp).
//
// It works in rounds whose turns grow. A round lists the matches of as many further sizes as its turn allows, and packs
// those listed so far. The greedy method then adds larger matches, and the best answer is checked for ambiguity. So a
// limit finds an answer whose small matches are packed and checked, and a bound that allows for the sizes not yet
// listed. The rounds end when the answer meets the bound, which may be long before all sizes are listed.
//
// Work is added to the statistics between steps, and steps that run side by side get their shares of what is left of
// the work limit beforehand. So where that limit ends a call depends neither on the threads nor on the clock.
#pragma once

#include "core/budget.hpp"
#include "reconcile/ledger.hpp"
#include "solver/options.hpp"

namespace kss::reconciling {

// Of the options it uses the seed and the gap. At a limit it returns what it has. Throws std::invalid_argument for a
// ledger that is not valid.
//
// A test may hand in a valid answer as `known`. In a build with assertions, a step that would wrongly rule it out then
// throws at once, and not as a false proof much later: the listing, each bound, the reduction, a cut or a branch. A
// step that may give it up for another as good follows that other; see SetSystem::Column::known.
Reconciliation reconcile(const Ledger& ledger, const Options& options, Budget& budget,
                         std::span<const Match> known = {});

}  // namespace kss::reconciling
