// Decides the columns that need no search, and splits the rest into parts that share no row.
//
// A row *binds* if its columns together could ask for more than it holds. The other rules follow from exchanges that
// never raise the Cost, so some best solution survives them, preferences included:
//
// - A column with no binding row is taken as often as it fits.
// - So is one that has a single line in a single binding row, and is the cheapest there. It can replace any other.
// - A column is dropped if a cheaper one can always take its place. That one must ask no more of any binding row, and
//   one of those rows must be what limits it, so that it cannot be used up while the dearer one is taken.
#pragma once

#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

struct Pieces {
    Solution taken;
    std::vector<SetSystem> parts;  // the smallest first
};

// Starts by leaving out the dropped columns, and taking `forced`, which names columns by their places and not by ids.
// Without `applies_rules` it does only that and the split. Throws OutOfMemory.
Pieces reduce_and_split(const SetSystem& sets, std::span<const Use> forced, bool applies_rules, WorkCounter& counter);

}  // namespace kss::reconciling
