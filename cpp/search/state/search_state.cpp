#include "search/state/search_state.hpp"

#include <algorithm>
#include <utility>

namespace kss {
namespace {

Score ideal_score(const Instance& instance) {
    switch (instance.problem.objective) {
        case Objective::max_min:
        case Objective::max_total:
            return {instance.values.total()};
        case Objective::most_groups:
            return {instance.groups()};
        case Objective::min_ratio:
            return {1};
        default:
            return {0};
    }
}

}  // namespace

SearchState::SearchState(const Instance& instance)
    : instance_(&instance),
      ratio_scale_(std::max<int64_t>(instance.values.total() / instance.groups(), 1)),
      bound_(ideal_score(instance)) {
    const Objective objective = instance.problem.objective;
    worst_level_ = has_score(objective) && !maximises(objective) ? level({instance.values.total()}) : 0;
}

bool SearchState::offer(Assignment assignment, const char* source) {
    const std::optional<Score> score = evaluate(instance_->problem, assignment);
    if (!beats(score, best_)) return false;
    assignment_ = std::make_shared<const Assignment>(std::move(assignment));  // first, as it may throw
    best_ = score;
    source_ = source;
    return true;
}

void SearchState::refute(Goal goal, const char* source) {
    if (refuted(goal)) return;
    source_ = source;
    if (goal) {
        bound_ = *goal;
    } else {
        infeasible_ = true;
    }
}

void SearchState::learn(const SearchState& other) {
    if (beats(other.best_, best_)) {
        best_ = other.best_;
        assignment_ = other.assignment_;
        source_ = other.source_;
    }
    refute(other.infeasible_ ? Goal() : other.bound_, other.source_);
}

int64_t SearchState::level(Score score) const {
    const Objective objective = instance_->problem.objective;
    if (objective == Objective::min_ratio) return mul_div(score.numerator, ratio_scale_, score.denominator);
    return maximises(objective) ? -score.numerator : score.numerator;
}

Goal SearchState::goal_past_bound(int64_t steps) const {
    const Objective objective = instance_->problem.objective;
    const int64_t wanted = saturating_add(level(bound_), steps);
    if (wanted > worst_level_ || wanted == kHuge) return best_;
    const Score goal{maximises(objective) ? -wanted : wanted, objective == Objective::min_ratio ? ratio_scale_ : 1};
    return beats(goal, best_) ? goal : best_;
}

int64_t SearchState::steps_to(Goal goal) const {
    return saturating_add(goal ? level(*goal) : saturating_add(worst_level_, 1), -level(bound_));
}

}  // namespace kss
