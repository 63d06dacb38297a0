#include "search/state/search_state.hpp"

#include <utility>

#include "search/state/known_answer.hpp"

namespace kss {

SearchState::SearchState(const Instance& instance)
    : Incumbent(maximises(instance.problem.objective),
                best_possible(instance.problem, {0, instance.values.total(), instance.values.total()})),
      instance_(&instance),
      levels_(instance.problem, instance.values.total()) {}

bool SearchState::offer_scored(const Goal& score, Assignment assignment, Source source) {
    if (!beats(score, best())) return false;
    keep(score, std::make_shared<const Assignment>(std::move(assignment)), source);
    return true;
}

bool SearchState::offer(Assignment assignment, Source source) {
    const Goal score = evaluate(instance_->problem, assignment);
    return offer_scored(score, std::move(assignment), source);
}

bool SearchState::offer_exact(Assignment assignment, Source source) {
    const Goal score = evaluate(instance_->problem, assignment);
    KSS_CHECK(score.has_value());
    return offer_scored(score, std::move(assignment), source);
}

void SearchState::refute(Goal goal, Source source) {
    KSS_ASSERT(known_answer_meeting(*instance_, goal) == nullptr);
    if (refuted(goal)) return;
    rule_out(goal ? Goal(attainable(instance_->problem, instance_->values.total(), *goal)) : goal, source);
}

Goal SearchState::goal_past_bound(int64_t steps) const {
    const int64_t level = saturating_add(levels_.level_of(bound()), steps);
    if (level > levels_.worst() || level == kHuge) return best();
    const Score goal = levels_.score_at(level);
    return beats(goal, best()) ? goal : best();
}

int64_t SearchState::steps_to(Goal goal) const {
    const int64_t level = goal ? levels_.level_of(*goal) : saturating_add(levels_.worst(), 1);
    return saturating_add(level, -levels_.level_of(bound()));
}

}  // namespace kss
