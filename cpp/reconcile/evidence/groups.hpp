// The source that searches for groups of one shape, such as one payment for three invoices.
//
// The other lines of a group come from a *pool*: those of one key, or of none, in the anchor's reach. They are chosen
// depth first in the order of their amounts, and two pointers that move towards each other find the last two. Before
// any search, random groups are drawn from the pools to see which sums are common. An anchor that chance would give
// many groups is not searched from, which is also what keeps a dense ledger quick.
#pragma once

#include "reconcile/evidence/source.hpp"

namespace kss::reconciling::evidence {

// The anchor is the first line of its side.
struct Shape {
    int side;
    int64_t own;    // lines on that side, with the anchor
    int64_t other;  // lines on the other side; at least 2
    // Lines of one day belong together more often, and have far fewer groups. So those are a source of their own.
    enum class Days : std::uint8_t { any, one, several } days = Days::any;
};

std::unique_ptr<Source> make_groups(const Scene& scene, Shape shape);

}  // namespace kss::reconciling::evidence
