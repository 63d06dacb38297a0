// Adds matches to an answer as it finds them, without listing them. This gives the first answer, and puts to use the
// lines that a packing of the smaller matches leaves.
//
// The anchors go by day and value, and each takes the largest partner that fits, and of equal ones the earliest. For
// pairs without dates or without a tolerance, that is the rule by which a sweep finds a maximum matching.
#pragma once

#include "core/work_counter.hpp"
#include "reconcile/lines/classes.hpp"

namespace kss::reconciling {

// Adds matches of this size and within this tolerance until no more fit, or the turn ends. If it throws Stopped, the
// answer is still valid.
void add_greedily(const Classes& classes, int64_t size, int64_t tolerance, Answer& answer, WorkCounter& counter);

}  // namespace kss::reconciling
