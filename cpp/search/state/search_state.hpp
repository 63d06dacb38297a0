// What is known so far: the best answer, and the bound, which is the best score that has not been ruled out.
//
// Engines improve it in two ways. They offer answers, which are checked here, so a faulty engine cannot plant a wrong
// one. And they refute goals, which cannot be checked here: every proof of the search rests on those calls.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include "core/names.hpp"
#include "search/state/instance.hpp"

namespace kss {

// What made an advance, as Outcome::method reports it.
enum class Source : std::uint8_t { presolve, construction, search, first_repeat, bellman };

constexpr const char* name_of(Source source) {
    constexpr auto names = std::to_array<Named<Source>>({
        {Source::presolve, "presolve"},
        {Source::construction, "construction"},
        {Source::search, "search"},
        {Source::first_repeat, "first_repeat"},
        {Source::bellman, "bellman"},
    });
    return name_in(names, source);
}

class SearchState {
public:
    explicit SearchState(const Instance& instance);

    // Keeps the assignment if it is valid and the best so far, and returns whether it was.
    bool offer(Assignment assignment, Source source);
    // Records a proof that no answer meets the goal. Without a score to beat, that proves the problem infeasible.
    void refute(Goal goal, Source source);
    // Takes over whatever `other` knows better.
    void merge(const SearchState& other);

    // The best answer is proved optimal, or there is proved to be none.
    [[nodiscard]] bool settled() const { return infeasible_ || (best_ && !beats(bound_, best_)); }
    [[nodiscard]] bool infeasible() const { return infeasible_; }
    [[nodiscard]] const std::optional<Score>& best() const { return best_; }
    [[nodiscard]] const Assignment& assignment() const { return *assignment_; }
    [[nodiscard]] Score bound() const { return bound_; }
    // What made the last advance of either kind, and what made the last refutation.
    [[nodiscard]] Source source() const { return source_; }
    [[nodiscard]] Source bound_source() const { return bound_source_; }

    [[nodiscard]] bool beats(const Goal& score, const Goal& goal) const {
        return kss::beats(instance_->problem.objective, score, goal);
    }
    [[nodiscard]] bool refuted(const Goal& goal) const { return infeasible_ || (goal && !beats(bound_, goal)); }

    // The goal that is `steps` >= 1 levels easier than the bound (see ScoreLevels), or else to beat the best answer, if
    // that is harder. With one step, an integer score meets it only by reaching the bound.
    [[nodiscard]] Goal goal_past_bound(int64_t steps) const;
    // The levels from the bound to the goal.
    [[nodiscard]] int64_t steps_to(Goal goal) const;

private:
    const Instance* instance_;
    ScoreLevels levels_;
    std::shared_ptr<const Assignment> assignment_;  // shared, as each turn that runs beside others gets a copy
    std::optional<Score> best_;
    Score bound_;
    bool infeasible_ = false;
    Source source_ = Source::presolve;
    Source bound_source_ = Source::presolve;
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
