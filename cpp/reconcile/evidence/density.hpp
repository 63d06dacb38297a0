// Which sums are common among the sets of lines that a source compares its anchors with, an anchor's *tries*. It tells
// how many of them would fit an amount by chance.
#pragma once

#include "core/budget.hpp"
#include "reconcile/evidence/book.hpp"

namespace kss::reconciling::evidence {

// A set of lines that some line is compared with.
struct Sample {
    int64_t sum;  // the amount of a line that would balance it
    int32_t key;
    uint64_t hash;          // of its lines
    bool is_usable = true;  // or else it only counts among the tries
};

class Density {
public:
    // `are_lines` says that the samples are all the lines that a pair could have.
    Density(std::span<const Sample> samples, bool are_lines, Budget& budget);

    // How many of the tries would fit by chance, if `breadth` amounts around `sum` do. Amounts are far from uniform, so
    // this is the most that any of these suggests: the sums nearby, those that end in the same digits, and those that
    // are equal; among all samples, and among those of the key.
    [[nodiscard]] double expected(int64_t sum, int32_t key, double tries, double breadth) const;
    // The same for a line without a key, if it belongs to this one.
    [[nodiscard]] double expected_within(int64_t sum, int32_t key, double tries, double breadth) const;

private:
    struct Tally {
        int64_t sum;
        int64_t count;
    };
    struct Scope {
        std::vector<Tally> tallies;  // ascending
        int64_t usable = 0;
        int64_t samples = 0;
        double repeats = 0;  // pairs of different sets with one sum
        Tally latest{};      // the sets with the greatest sum so far, usable or not

        void add(const Sample& sample, bool is_new);
        [[nodiscard]] double pairs() const { return static_cast<double>(samples * (samples - 1)) / 2; }
        [[nodiscard]] double expected(int64_t sum, double tries, double breadth, bool is_whole, bool are_lines) const;
    };

    [[nodiscard]] double expected_of_key(int64_t sum, const Scope& scope, double tries, double breadth) const;

    bool are_lines_;
    Scope all_;
    std::vector<Scope> by_key_;
    double repeat_rate_ = 0;  // of the average key
};

}  // namespace kss::reconciling::evidence
