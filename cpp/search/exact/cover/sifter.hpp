// Runs the sieve for one cover search, and decides how much work it may take.
//
// A call that refutes nothing is lost work. That happens all the time where answers are plentiful, or where they are
// ruled out by something that the sieve does not see. So such calls may take only a part of the search's work,
// and of the work that the other calls have saved it.
#pragma once

#include <algorithm>

#include "search/exact/cover/sieve.hpp"
#include "search/exact/cover/tuning.hpp"

namespace kss {

// Tests ask for the sieve at every node that it applies to, as their searches are too short to earn it.
enum class Sieving : std::uint8_t { if_it_pays, always };

class Sifter {
public:
    Sifter(Sieving sieving, int64_t credit) : always_(sieving == Sieving::always), credit_(credit) {}

    // For a new subsearch: the same credit, without the buffers.
    [[nodiscard]] Sifter fresh() const { return {always_ ? Sieving::always : Sieving::if_it_pays, credit_}; }

    // `search_work` is all that the search has done so far.
    [[nodiscard]] bool worth_making_rows(int64_t choices_left, int64_t search_work) const {
        return always_ || (choices_left >= tuning::kFewestChoicesToSieve && spare(search_work) > 0);
    }
    [[nodiscard]] bool worth_asking(int64_t search_work) const { return always_ || spare(search_work) > 0; }

    void start(const CoverSieve::Question& question, int64_t search_work, int64_t memory_bytes) {
        const int64_t earned = always_ ? kHuge : spare(search_work) / tuning::kWorkPerSievePath;
        sieve_.start(question, {std::min(earned, tuning::kMostSievePaths), tuning::kMostFirstSieveRows, memory_bytes});
        call_work_ = 0;
    }

    CoverSieve::Verdict run(const SieveRows& rows, WorkCounter& counter) {
        const int64_t before = counter.spent();
        const CoverSieve::Verdict verdict = sieve_.run(rows, counter);
        call_work_ += counter.spent() - before;
        if (verdict == CoverSieve::Verdict::unknown) credit_ -= tuning::kWorkPerFailedSieveWork * call_work_;
        if (verdict == CoverSieve::Verdict::refuted) credit_ += tuning::kSavedWorkPerSieveWork * call_work_;
        return verdict;
    }

    [[nodiscard]] int64_t bytes() const { return sieve_.bytes(); }

private:
    [[nodiscard]] int64_t spare(int64_t search_work) const { return search_work + credit_ - tuning::kWorkBeforeSieve; }

    bool always_;
    int64_t credit_;
    CoverSieve sieve_;
    int64_t call_work_ = 0;
};

}  // namespace kss
