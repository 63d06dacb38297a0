// The strategy "evidence": it makes the best-supported matches first, in passes from strong to weak, and no later pass
// undoes an earlier one. docs/matching.md lists them. Each pass has a turn that grows linearly with the ledger, so
// every call ends, and its answer depends neither on the clock nor on the threads.
#pragma once

#include "core/budget.hpp"
#include "reconcile/evidence/records.hpp"

namespace kss::reconciling::evidence {

// At a limit it returns the matches of the passes that ended. Throws std::invalid_argument if the records are not
// valid.
Report reconcile(const Records& records, Budget& budget);

}  // namespace kss::reconciling::evidence
