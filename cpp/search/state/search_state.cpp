#include "search/state/search_state.hpp"

#include <utility>

#include "search/state/known_answer.hpp"

namespace kss {

SearchState::SearchState(const Instance& instance)
    : instance_(&instance),
      levels_(instance.problem, instance.values.total()),
      bound_(best_possible(instance.problem, {0, instance.values.total(), instance.values.total()})) {}

bool SearchState::offer(Assignment assignment, Source source) {
    const std::optional<Score> score = evaluate(instance_->problem, assignment);
    if (!beats(score, best_)) return false;
    KSS_ASSERT(!infeasible_ && !beats(score, bound_));
    assignment_ = std::make_shared<const Assignment>(std::move(assignment));  // first, as it may throw
    best_ = score;
    source_ = source;
    return true;
}

void SearchState::refute(Goal goal, Source source) {
    KSS_ASSERT(!beats(best_, goal));
    KSS_ASSERT(known_answer_meeting(*instance_, goal) == nullptr);
    if (refuted(goal)) return;
    source_ = bound_source_ = source;
    if (goal) {
        bound_ = attainable(instance_->problem, instance_->values.total(), *goal);
    } else {
        infeasible_ = true;
    }
}

void SearchState::merge(const SearchState& other) {
    if (beats(other.best_, best_)) {
        KSS_ASSERT(!infeasible_ && !beats(other.best_, bound_));
        best_ = other.best_;
        assignment_ = other.assignment_;
        source_ = other.source_;
    }
    const Goal goal = other.infeasible_ ? Goal() : other.bound_;
    if (refuted(goal)) return;
    refute(goal, other.bound_source_);
    source_ = other.source_;
}

Goal SearchState::goal_past_bound(int64_t steps) const {
    const int64_t level = saturating_add(levels_.level_of(bound_), steps);
    if (level > levels_.worst() || level == kHuge) return best_;
    const Score goal = levels_.score_at(level);
    return beats(goal, best_) ? goal : best_;
}

int64_t SearchState::steps_to(Goal goal) const {
    const int64_t level = goal ? levels_.level_of(*goal) : saturating_add(levels_.worst(), 1);
    return saturating_add(level, -levels_.level_of(bound_));
}

}  // namespace kss
