// Runs the steps of a call within its limits.
#pragma once

#include <new>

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
        : WorkCounter(turn, &budget), name_(name), scope_(budget.stats(), name) {
        stop_after(budget.work_left());
    }
    ~ChargedCounter() { budget().stats().of(name_).work += spent(); }

private:
    const char* name_;
    StatsScope scope_;
};

// False if the memory limit or the system refused it memory.
template <class Work>
bool within_memory(const Work& work) {
    try {
        work();
        return true;
    } catch (const OutOfMemory&) {
        return false;
    } catch (const std::bad_alloc&) {
        return false;
    }
}

// False also if the budget stopped it.
template <class Work>
bool within_limits(const Work& work) {
    try {
        return within_memory(work);
    } catch (const Stopped&) {
        return false;
    }
}

}  // namespace kss::reconciling
