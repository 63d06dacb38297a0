// The sources that compare one line with a *lot*: a set of lines that is known beforehand, and so takes no search. A
// lot is one line, or all the lines of one key on a run of days, or all those of them with one sign.
//
// Lots are indexed by key, by a block of days as long as a line's reach, and by sum. So a line looks into two blocks
// only, and the time grows linearly with the length of a ledger.
#pragma once

#include "reconcile/evidence/source.hpp"

namespace kss::reconciling::evidence {

enum class Lot : std::uint8_t {
    pair,      // one line of the other side
    reversal,  // one line of the same side, with the opposite amount
    day,       // two or more lines of the other side: those of one day,
    reach,     // those of all the days in reach,
    run,       // or those of any successive days, up to a limit
};

// For anchors of this side.
std::unique_ptr<Source> make_lots(const Scene& scene, Lot kind, int side);

}  // namespace kss::reconciling::evidence
