// Decides how much work a cover search may give the sieve.
#pragma once

#include <algorithm>

#include "search/exact/cover/tuning.hpp"

namespace kss {

// Tests ask for the sieve at every node that it applies to, as their searches are too short to earn it.
enum class Sieving : std::uint8_t { if_it_pays, always };

// A call that refutes nothing is lost work. That happens all the time where answers are plentiful, or where they are
// ruled out by something that the sieve does not see. So such calls may take only a part of the search's work.
class SieveAllowance {
public:
    explicit SieveAllowance(Sieving sieving) : always_(sieving == Sieving::always) {}

    [[nodiscard]] bool worth_making_rows(int64_t choices_left, int64_t search_work) const {
        return always_ || (choices_left >= tuning::kFewestChoicesToSieve && spare(search_work) > 0);
    }

    // For the next call. With none, there should be no call.
    [[nodiscard]] int64_t paths(int64_t search_work, int64_t memory_bytes) const {
        const int64_t most = std::min(tuning::kMostSievePaths, memory_bytes / tuning::kBytesPerSievePath);
        return always_ ? most : std::clamp<int64_t>(spare(search_work) / tuning::kWorkPerSievePath, 0, most);
    }

    void note_failure(int64_t work) { failed_work_ += work; }

private:
    [[nodiscard]] int64_t spare(int64_t search_work) const {
        return search_work - tuning::kWorkBeforeSieve - tuning::kWorkPerFailedSieveWork * failed_work_;
    }

    bool always_;
    int64_t failed_work_ = 0;
};

}  // namespace kss
