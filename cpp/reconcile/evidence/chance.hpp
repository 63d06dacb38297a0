// How likely a candidate is to be a coincidence.
//
// `Density` says how many candidates an anchor would have by chance. The share of anchors that have a true one is then
// estimated from how many more have a candidate than chance explains, among those that chance favours about equally.
// For pairs, the days between the two lines count too, as true pairs mostly have a few usual lags. Bayes' rule joins
// all this into a local false discovery rate.
#pragma once

#include "reconcile/evidence/source.hpp"

namespace kss::reconciling::evidence {

// An anchor that has candidates.
struct Hit {
    int32_t anchor;
    LineSpan lines;      // of one of them
    bool is_matched;     // That one is taken, when each anchor in turn takes its first.
    int64_t candidates;  // that are listed
    int64_t variety;     // those of them that differ in their amounts
};

// For each hit, the probability that a given one of its candidates is false. They are in the order of their anchors.
std::vector<double> chances_of(const Scene& scene, const Source& source, std::span<const Hit> hits);

// How many may be expected to be false, if this many of the matches are settled.
double bearable_mistakes(int64_t settled, int64_t matches);

}  // namespace kss::reconciling::evidence
