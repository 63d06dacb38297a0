// Engines take turns measured in work, not seconds, so that the same problem always gets the same answer.
#pragma once

#include <atomic>

#include "core/budget.hpp"
#include "search/tuning.hpp"

namespace kss {

// How a resumable search left off.
enum class Step : std::uint8_t { paused, found, exhausted };

class Meter {
public:
    // Without a budget, spend() never throws.
    explicit Meter(int64_t quota, Budget* budget = nullptr) : quota_(quota), budget_(budget) {}

    // Throws Stopped.
    void spend(int64_t work) {
        spent_ += work;
        if (spent_ >= next_poll_) poll();
    }
    [[nodiscard]] bool turn_over() const { return spent_ >= quota_; }
    [[nodiscard]] int64_t spent() const { return spent_; }

    // Ends the turn early once `winner` falls below `rank`: whatever it found would then be ignored.
    void yield_to(const std::atomic<int64_t>& winner, int64_t rank) {
        winner_ = &winner;
        rank_ = rank;
    }

private:
    void poll() {
        next_poll_ = spent_ + tuning::kPollWork;
        if (budget_ != nullptr) budget_->check();
        if (winner_ != nullptr && *winner_ < rank_) quota_ = 0;
    }

    int64_t quota_;
    Budget* budget_;
    int64_t spent_ = 0;
    int64_t next_poll_ = tuning::kPollWork;
    const std::atomic<int64_t>* winner_ = nullptr;
    int64_t rank_ = 0;
};

}  // namespace kss
