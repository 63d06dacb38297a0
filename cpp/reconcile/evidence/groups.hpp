// The sources that search for groups, one for each shape, such as a payment for three invoices.
//
// The lines of a pool are chosen depth first in the order of their amounts, and two pointers that move towards each
// other find the last two. Before any search, random groups are drawn to see which sums are common. An anchor that
// chance would give several groups is *hopeless*, and is not searched from, which is also what keeps a dense ledger
// quick.
#pragma once

#include "reconcile/evidence/source.hpp"

namespace kss::reconciling::evidence {

// The likeliest shapes come first, as the turn may not reach the last.
Sources make_groups(const Scene& scene, int64_t size);

}  // namespace kss::reconciling::evidence
