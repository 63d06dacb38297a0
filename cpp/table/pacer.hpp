#pragma once

#include "core/budget.hpp"
#include "table/tuning.hpp"

namespace kss {

// Counts one thread's work on a table, in words, and polls the Budget now and then.
class Pacer {
public:
    explicit Pacer(Budget& budget) : budget_(budget) {}

    // Throws Stopped.
    void spend(int64_t words) {
        spent_ += words;
        if (spent_ < next_check_) return;
        next_check_ = spent_ + kTaskWords;
        budget_.check();
    }

    [[nodiscard]] int64_t spent() const { return spent_; }
    [[nodiscard]] Budget& budget() const { return budget_; }

private:
    Budget& budget_;
    int64_t spent_ = 0;
    int64_t next_check_ = kTaskWords;
};

}  // namespace kss
