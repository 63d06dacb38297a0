// Chooses among the candidates of one pass that compete for lines, as a set packing problem.
#pragma once

#include "reconcile/evidence/source.hpp"
#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling::evidence {

struct Option {
    LineSpan lines;
    bool is_greedy_choice;  // which pays the oldest of equal invoices first
};

// As many as it can, named by their places. Of such choices it prefers fewer lines, then smaller differences, then for
// lines without a key closer dates, and last the greedy choice. Throws OutOfMemory.
Packed choose_most(const Scene& scene, std::span<const Option> options, const Techniques& techniques);

}  // namespace kss::reconciling::evidence
