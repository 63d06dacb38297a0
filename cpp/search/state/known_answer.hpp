// A valid answer that a test hands to the search, so that a step which would wrongly rule it out fails at once, and not
// as a false proof much later. It has effect only in builds with assertions.
//
// While the answer meets the goal in hand, these steps check that they keep it: presolve, every rule of Bounds, every
// refutation, the catalogue and its LP, each node of bin completion and of the cover search, and each stage of the
// ratio engines. Dominance may discard it, but only for another answer that meets the goal, and that is checked too.
//
// The pattern search takes it as a packing, in PatternProblem::known_answer, and each Subproblem follows it through its
// decisions. It is checked by every raising of the bound, the volume bound, dominant bins, dear kinds, pricing, the
// Lagrangian bound, the cuts, every branching, and the sharing of nodes between workers.
#pragma once

#include <span>
#include <vector>

#include "core/assert.hpp"
#include "search/state/free_items.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

class KnownAnswer {
public:
    struct Filled {
        int32_t kind;
        Pattern pattern;
        int64_t sum;
        bool on_path = false;
    };

    // Throws std::invalid_argument if the assignment is not valid.
    KnownAnswer(const Instance& instance, const Assignment& assignment);

    [[nodiscard]] Score score() const { return score_; }
    // By kind, and within a kind in descending lexicographic order, as bin completion fills them.
    [[nodiscard]] std::span<const Filled> groups() const { return groups_; }
    [[nodiscard]] bool lies_within(const GoalWindows& windows) const;
    // The position of its largest item.
    [[nodiscard]] int64_t first_used() const { return first_used_; }

    // To follow a search, copy the answer and put the groups of the search's path on it.

    // False if no group that is still open has this kind and pattern.
    bool put_on_path(int32_t kind, const Pattern& pattern);
    [[nodiscard]] bool has_open(int32_t kind, const Pattern& pattern) const;
    // The first group of this kind that is still open; null if the rest of the kind are missed.
    [[nodiscard]] const Filled* first_open(int32_t kind) const;

    // Whether the answer still meets the goal after an exchange between an open group and the other open groups or the
    // unused items.
    [[nodiscard]] bool survives(const GoalWindows& windows, int32_t kind, const Pattern& pattern,
                                Exchange exchange) const;

private:
    // A position in groups_, or its size.
    [[nodiscard]] size_t find_open(int32_t kind, const Pattern& pattern) const;

    Score score_;
    std::vector<Filled> groups_;
    int64_t first_used_;
};

// The instance's known answer, if there is one and it meets the goal. Always null in a build without assertions.
inline const KnownAnswer* known_answer_meeting(const Instance& instance, const Goal& goal) {
    if (!kAssertions || !instance.known_answer) return nullptr;
    return beats(instance.problem.objective, instance.known_answer->score(), goal) ? instance.known_answer.get()
                                                                                   : nullptr;
}

// Whether there is such an answer, and it uses no item before the position `first`.
inline bool known_answer_uses_only(const Instance& instance, const Goal& goal, int64_t first) {
    const KnownAnswer* known = known_answer_meeting(instance, goal);
    return known != nullptr && known->first_used() >= first;
}

}  // namespace kss
