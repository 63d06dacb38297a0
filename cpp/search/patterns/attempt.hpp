// A pattern search of one GoalProblem inside an engine, with a state for each of its subsearches.
#pragma once

#include "search/engine.hpp"
#include "search/patterns/goal_problem.hpp"
#include "search/patterns/pattern_search.hpp"

namespace kss {

class Attempt {
public:
    // `earlier` is as for PatternSearch.
    Attempt(const EngineContext& context, GoalProblem problem, const Node* earlier)
        : instance_(context.instance),
          problem_(std::move(problem)),
          search_(problem_.problem, {context.memory_bytes, context.seed, problem_.wanted}, earlier),
          states_(1, PackingState(problem_.problem)) {}
    // The states point into it.
    Attempt(const Attempt&) = delete;
    Attempt& operator=(const Attempt&) = delete;

    // Offers any better packing that is wanted, even if it is stopped.
    void advance(int subsearch, SearchState& state, WorkCounter& counter) {
        PackingState& own = states_[subsearch];
        const int64_t before = own.best_cost();
        const auto offer = [&] {
            if (own.best_cost() == before || own.best_cost() > problem_.wanted.high) return;
            // A packing knows only each group's windows, and nothing of how their sums must compare.
            const auto how = instance_.traits().compares_groups ? &SearchState::offer : &SearchState::offer_exact;
            (state.*how)(assignment_of(instance_, own.answer()), Source::search);
        };
        try {
            search_.advance(subsearch, own, counter);
        } catch (const Stopped&) {
            offer();
            throw;
        }
        offer();
    }

    void after_round(int most_subsearches) {
        PackingState merged = states_[0];
        for (const PackingState& other : states_) {
            merged.merge(other);
        }
        search_.after_round(merged, most_subsearches);
        states_.assign(search_.subsearches(), merged);
    }

    [[nodiscard]] const PatternSearch& search() const { return search_; }
    PackingState& state(int subsearch = 0) { return states_[subsearch]; }
    [[nodiscard]] bool finished() const { return search_.finished(states_[0]); }
    [[nodiscard]] bool refuted() const { return states_[0].bound_cost() > problem_.wanted.high; }

private:
    const Instance& instance_;
    GoalProblem problem_;
    PatternSearch search_;
    std::vector<PackingState> states_;
};

}  // namespace kss
