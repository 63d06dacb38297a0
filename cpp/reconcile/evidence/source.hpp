// A *source* finds the candidates of one kind, such as exact pairs, among the lines that were free when it was made. It
// searches from one line at a time, the *anchor*. Chance is judged for each source by itself.
#pragma once

#include <functional>
#include <memory>

#include "core/random.hpp"
#include "core/work_counter.hpp"
#include "reconcile/evidence/density.hpp"

namespace kss::reconciling::evidence {

// The hash of a set of lines is the sum of theirs.
inline uint64_t hash_of(int32_t line) {
    return scramble(static_cast<uint64_t>(line) + 1);
}

inline uint64_t hash_of(LineSpan lines) {
    return std::transform_reduce(lines.begin(), lines.end(), uint64_t{0}, std::plus(),
                                 [](int32_t line) { return hash_of(line); });
}

class Source {
public:
    // Gets the lines of a candidate, ascending, and returns whether to go on.
    using Visit = std::function<bool(LineSpan)>;

    Source() = default;
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;
    virtual ~Source() = default;

    // Visits the anchor's candidates whose other lines are all open, and of equal amounts the oldest first. Returns
    // `found` if the visitor ended it, and `paused` if the turn did. No line may open again before the next `restart`.
    virtual Step find(int32_t anchor, const Flags& open, WorkCounter& counter, const Visit& visit) = 0;
    virtual void restart() {}

    // How many sets of lines the anchor is compared with, and a sample of those of all anchors.
    [[nodiscard]] virtual double tries(int32_t anchor) const = 0;
    [[nodiscard]] virtual std::vector<Sample> samples() const = 0;
    // The evidence for a candidate, in a few words.
    [[nodiscard]] virtual std::string reason(LineSpan lines) const = 0;

    Lines anchors;
    bool has_only_pairs = false;
    bool has_batches = false;  // all the lines of some days
    bool is_named = false;     // by a reference
    bool is_ever_noise = true;
    bool is_greedy_best = false;  // there are no more matches than if each anchor in turn takes its first candidate
    int64_t hopeless = 0;         // anchors that were passed over, as chance would give them several candidates
    int64_t unsearched = 0;       // lines that are no anchors, as the turn did not reach them
};

using Sources = std::vector<std::unique_ptr<Source>>;

// What the sources of a pass are made from.
struct Scene {
    const Book& book;
    const Flags& free;
    Fit fit;
    bool judges_chance;
    WorkCounter& counter;
};

}  // namespace kss::reconciling::evidence
