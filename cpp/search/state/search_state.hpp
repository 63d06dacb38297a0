// The best answer and the bound of an Instance.
#pragma once

#include <algorithm>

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

// Finds the hardest goal that some test does not refute. The caller tries goal_past_bound(stride()) and reports what
// happened. The stride doubles until a goal passes, and then halves, as in a binary search.
class GallopingSearch {
public:
    [[nodiscard]] int64_t stride() const { return stride_; }
    void refuted() { stride_ = galloping_ ? saturating_mul(stride_, 2) : std::max<int64_t>(stride_ / 2, 1); }
    // True if that was the goal next to the bound, so that the test can move the bound no further.
    bool passed() {
        galloping_ = stride_ == 1;
        stride_ = std::max<int64_t>(stride_ / 2, 1);
        return galloping_;
    }

private:
    int64_t stride_ = 1;
    bool galloping_ = true;
};

}  // namespace kss
