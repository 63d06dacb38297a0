// Counts one thread's work, and polls the Budget now and then.
//
// A unit of work is one or two nanoseconds, or one word of a table. Engines take turns that are measured in work and
// not in seconds, so the same problem gets the same answer on every machine.
#pragma once

#include <algorithm>
#include <atomic>

#include "core/budget.hpp"

namespace kss {

// Why a computation that can be resumed has returned.
enum class Step : std::uint8_t {
    paused,     // its turn is over; call it again
    found,      // it has a result to read; call it again for the next
    exhausted,  // there are no more results
};

class WorkCounter {
public:
    // A turn of `quota` units. Without a budget, spend() never throws.
    explicit WorkCounter(int64_t quota, Budget* budget = nullptr) : quota_(quota), budget_(budget) {}
    // For work that only the budget can end.
    explicit WorkCounter(Budget& budget) : WorkCounter(kHuge, &budget) {}

    // Throws Stopped.
    void spend(int64_t work) {
        spent_ += work;
        if (spent_ >= next_poll_) poll();
    }
    [[nodiscard]] bool turn_over() const { return spent_ >= quota_; }
    [[nodiscard]] int64_t turn_left() const { return std::max<int64_t>(quota_ - spent_, 0); }
    // Ends the turn after this much more work, if it would last longer.
    void end_within(int64_t work) { quota_ = std::min(quota_, saturating_add(spent_, work)); }
    // Makes spend() throw OutOfWork soon after this much work in all, which ends even a step that cannot pause.
    void stop_after(int64_t work) { most_ = work; }
    [[nodiscard]] int64_t spent() const { return spent_; }
    // A counter for a step with a quota of its own. The caller then spends that step's work here.
    [[nodiscard]] WorkCounter for_step(int64_t quota) const {
        WorkCounter own(quota, budget_);
        own.stop_after(most_ - spent_);
        return own;
    }
    // Runs step(0, counter), ..., step(count - 1, counter) on whichever threads are idle, each with a counter of its
    // own for `quota` units, and spends all their work here.
    template <class Function>
    void share(int64_t count, int64_t quota, Function step) {
        std::atomic<int64_t> work = 0;
        const auto run = [&](int64_t index, int /*worker*/) {
            WorkCounter own = for_step(quota);
            own.poll();
            step(index, own);
            work += own.spent();
        };
        if (budget_ != nullptr) budget_->share(count, run);
        for (int64_t index = 0; budget_ == nullptr && index < count; ++index) {
            run(index, 0);
        }
        spend(work);
    }
    // The counter must have been given one.
    [[nodiscard]] Budget& budget() const { return *budget_; }

    // For turns that run side by side and are merged by rank. `winner` is the lowest rank that has settled the
    // problem. Once it falls below `rank` this turn ends early, as whatever it found would be ignored.
    void yield_to(const std::atomic<int64_t>& winner, int64_t rank) {
        winner_ = &winner;
        rank_ = rank;
    }

private:
    // Work between two looks at the clock: often enough for the time limit, and seldom enough to cost nothing.
    static constexpr int64_t kPollWork = 100'000;

    void poll() {
        next_poll_ = spent_ + kPollWork;
        if (budget_ != nullptr) budget_->check();
        if (spent_ > most_) throw OutOfWork();
        if (winner_ != nullptr && *winner_ < rank_) quota_ = 0;
    }

    int64_t quota_;
    Budget* budget_;
    int64_t spent_ = 0;
    int64_t most_ = kHuge;
    int64_t next_poll_ = kPollWork;
    const std::atomic<int64_t>* winner_ = nullptr;
    int64_t rank_ = 0;
};

}  // namespace kss
