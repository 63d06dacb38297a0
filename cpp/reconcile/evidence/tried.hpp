// A source whose tries are few and known, so that it makes them all at once, and keeps those that fit.
#pragma once

#include "reconcile/evidence/source.hpp"

namespace kss::reconciling::evidence {

// Anchors must come in order.
class TriedSource : public Source {
public:
    using Reason = std::function<std::string(LineSpan)>;

    // `accident` is the probability that the lines of a try were brought together by chance.
    TriedSource(const Scene& scene, Reason reason, double accident = 1)
        : scene_(scene), reason_(std::move(reason)), accident_(accident) {}

    // Returns whether they fit. Tries that are too many to keep are counted and sampled by the next two instead.
    bool try_with(int32_t anchor, Lines others, bool is_counted = true);
    void count_tries(int32_t anchor, double count);
    void add_sample(int32_t anchor, LineSpan others);
    // Tries each set that has two lines or more on both sides.
    void try_wholes(std::vector<Lines> sets);

    Step find(int32_t anchor, const Flags& open, WorkCounter& counter, const Visit& visit) override;
    [[nodiscard]] double tries(int32_t anchor) const override { return accident_ * attempt_of(anchor).tries; }
    [[nodiscard]] std::vector<Sample> samples() const override { return samples_; }
    [[nodiscard]] std::string reason(LineSpan lines) const override { return reason_(lines); }

private:
    struct Attempt {
        double tries = 0;
        std::vector<Lines> found;
    };

    [[nodiscard]] const Attempt& attempt_of(int32_t anchor) const;

    Scene scene_;
    Reason reason_;
    double accident_;
    std::vector<Attempt> attempts_;  // of each anchor
    std::vector<Sample> samples_;
};

// All the free lines of a key, on both sides, that no gap in time divides.
Sources make_whole_keys(const Scene& scene);

}  // namespace kss::reconciling::evidence
