// What is known so far: the best answer, and the best score not ruled out.
#pragma once

#include <memory>
#include <optional>

#include "search/state/instance.hpp"

namespace kss {

// What made an advance, as Outcome::method reports it.
inline constexpr const char* kByPresolve = "presolve";
inline constexpr const char* kByConstruction = "construction";
inline constexpr const char* kBySearch = "search";
inline constexpr const char* kByFirstRepeat = "first_repeat";

// A score to beat, strictly. Without one, any valid answer meets the goal.
using Goal = std::optional<Score>;

// Finds the hardest goal that a test lets pass: it gallops while goals are refuted, then halves its stride.
class GallopingSearch {
public:
    [[nodiscard]] int64_t stride() const { return stride_; }
    void refuted() { stride_ = galloping_ ? saturating_mul(stride_, 2) : std::max<int64_t>(stride_ / 2, 1); }
    // True if that was the goal next to the bound, which the test can therefore move no further.
    bool passed() {
        galloping_ = stride_ == 1;
        stride_ = std::max<int64_t>(stride_ / 2, 1);
        return galloping_;
    }

private:
    int64_t stride_ = 1;
    bool galloping_ = true;
};

class SearchState {
public:
    explicit SearchState(const Instance& instance);

    // Keeps the assignment if it is valid and the best so far, and says so. `source` names what found it.
    bool offer(Assignment assignment, const char* source);
    // Records a proof that nothing meets the goal.
    void refute(Goal goal, const char* source);
    // Takes over whatever `other` knows better.
    void learn(const SearchState& other);

    [[nodiscard]] bool settled() const { return infeasible_ || (best_ && !beats(bound_, best_)); }
    [[nodiscard]] const std::optional<Score>& best() const { return best_; }
    [[nodiscard]] const Assignment& assignment() const { return *assignment_; }
    [[nodiscard]] Score bound() const { return bound_; }
    // What made the last advance.
    [[nodiscard]] const char* source() const { return source_; }

    // Whether `score` meets `goal`. Among goals, the one that beats another is the harder.
    [[nodiscard]] bool beats(Goal score, Goal goal) const {
        return score && (!goal || better(instance_->problem.objective, *score, *goal));
    }
    [[nodiscard]] bool refuted(Goal goal) const { return infeasible_ || (goal && !beats(bound_, goal)); }

    // Scores lie on a scale of integer levels, about one per unit of a group's sum. This is the goal `steps` >= 1
    // levels easier than the bound, or to beat the best answer if that is harder.
    [[nodiscard]] Goal goal_past_bound(int64_t steps) const;
    // The levels from the bound to the goal.
    [[nodiscard]] int64_t steps_to(Goal goal) const;

private:
    [[nodiscard]] int64_t level(Score score) const;

    const Instance* instance_;
    int64_t ratio_scale_;
    int64_t worst_level_;
    std::shared_ptr<const Assignment> assignment_;
    std::optional<Score> best_;
    Score bound_;
    bool infeasible_ = false;
    const char* source_ = kByPresolve;
};

}  // namespace kss
