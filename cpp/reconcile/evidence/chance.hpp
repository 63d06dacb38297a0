// How likely a match is to be a coincidence.
//
// A line is compared with some number of sets of other lines, its *tries*. Even if none of them belongs to it, each
// fits with a probability that `Density` reads off a sample of such sets. That gives the number of fits to expect by
// chance. How many lines truly have a match of that kind is then estimated from how many more have one than chance
// explains, and Bayes' rule does the rest. This is Efron's local false discovery rate (Large-Scale Inference, 2010,
// chapter 5).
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
    Density(std::span<const Sample> samples, Budget& budget);

    // How many of the tries would fit by chance, if `breadth` amounts around `sum` do. Amounts are far from uniform, so
    // this is the most that any of these suggests: the sums nearby, those that end in the same digits, and those that
    // are equal; among all samples, and among those of the key.
    [[nodiscard]] double expected(int64_t sum, int32_t key, double tries, double breadth) const;

private:
    struct Tally {
        int64_t sum;
        int64_t count;
    };
    struct Scope {
        std::vector<Tally> tallies;  // ascending
        int64_t usable = 0;
        int64_t samples = 0;

        void add(const Sample& sample);
        [[nodiscard]] double expected(int64_t sum, double tries, double breadth, bool is_whole) const;
    };

    Scope all_;
    std::vector<Scope> by_key_;
};

// A line that has matches of some kind.
struct Hit {
    double expected;  // by chance
    int64_t found;    // not counting those with the same amounts as another
    bool is_matched;  // rather than left over, when each line takes its first
};

// For each hit, the probability that a given one of its matches is false. `anchors` lines were searched from.
std::vector<double> chances_of(std::span<const Hit> hits, int64_t anchors);

}  // namespace kss::reconciling::evidence
