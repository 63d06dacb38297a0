// Runs the steps of a call within its limits.
#pragma once

#include "core/work_counter.hpp"

namespace kss::reconciling {

// Throws Stopped if the time or the work is used up. Only for the calling thread.
inline void check_limits(Budget& budget) {
    budget.check();
    if (budget.work_left() == 0) throw OutOfWork();
}

// The counter of a step on the calling thread. The work limit stops the step, and its time and work are credited to
// `name` however it ends.
class ChargedCounter : public WorkCounter {
public:
    ChargedCounter(const char* name, Budget& budget, int64_t turn = kHuge)
        : WorkCounter(turn, &budget), scope_(budget.stats(), name) {
        stop_after(budget.work_left());
    }
    ~ChargedCounter() { scope_.add_work(spent()); }

private:
    StatsScope scope_;
};

}  // namespace kss::reconciling
