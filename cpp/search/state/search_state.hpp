// The best answer and the bound of an Instance.
#pragma once

#include "search/state/incumbent.hpp"
#include "search/state/instance.hpp"

namespace kss {

class SearchState : public Incumbent<Assignment, Score> {
public:
    explicit SearchState(const Instance& instance);

    // Keeps the assignment if it is valid and the best so far, and returns whether it was.
    bool offer(Assignment assignment, Source source);
    // The same for an exact method. If its answer is invalid, it has misread the problem, and its refutations are
    // worthless too. So that throws AssertionFailure.
    bool offer_exact(Assignment assignment, Source source);
    // Records a proof that no answer meets the goal. Without a score to beat, that proves the problem infeasible.
    void refute(Goal goal, Source source);

    // The goal that is `steps` >= 1 levels easier than the bound (see ScoreLevels), or else to beat the best answer, if
    // that is harder. With one step, an integer score meets it only by reaching the bound.
    [[nodiscard]] Goal goal_past_bound(int64_t steps) const;
    // The levels from the bound to the goal.
    [[nodiscard]] int64_t steps_to(Goal goal) const;

private:
    bool offer_scored(const Goal& score, Assignment assignment, Source source);

    const Instance* instance_;
    ScoreLevels levels_;
};

}  // namespace kss
