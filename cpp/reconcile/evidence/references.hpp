// The sources whose candidates share a token of their references.
//
// A line is tried with all that it is linked to, as a payment that lists its invoices, and failing that with some of
// them, as a link may be an accident. It is also tried with all the lines of any one token, as a payout with its sales,
// and with a line of its own side that cancels it.
#pragma once

#include "reconcile/evidence/links.hpp"

namespace kss::reconciling::evidence {

// By the tokens of this tier and the stronger ones.
Sources make_references(const Scene& scene, const Links& links, Tier tier);

}  // namespace kss::reconciling::evidence
