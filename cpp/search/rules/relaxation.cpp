#include "search/rules/relaxation.hpp"

#include <algorithm>

#include "search/instance_search.hpp"

namespace kss {
namespace {

class RuleRelaxation final : public Engine {
public:
    explicit RuleRelaxation(const EngineContext& context) : context_(context) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        if (!search_) {
            search_ = std::make_unique<Search>(relaxed_problem(), context_, counter);
            search_->rounds.bounds().tighten(search_->state, counter);
            counter.spend(50 * (context_.instance.items() + context_.instance.groups()));
        }
        for (pass_on(state, counter); !is_done_ && !counter.turn_over(); pass_on(state, counter)) {
            const int64_t before = search_->rounds.work();
            search_->rounds.play_round(search_->state, counter.budget(), before + std::max(before, counter.turn_left()));
            counter.spend(search_->rounds.work() - before);
        }
    }

    [[nodiscard]] int subsearches() const override { return is_done_ ? 0 : 1; }

private:
    struct Search {
        Search(Problem problem, const EngineContext& context, WorkCounter& counter)
            : instance(std::move(problem), counter.budget().switches()),
              state(instance),
              rounds(instance, schedule(), context.memory_bytes, context.seed, {}, &counter) {}

        Instance instance;
        SearchState state;
        InstanceSearch rounds;
    };

    // Costs of items go too. What is left of them is that each item placed costs at least `unit_`.
    Problem relaxed_problem() {
        const Problem& problem = context_.instance.problem;
        Objective objective = problem.objective;
        if (problem.traits().adds_item_costs) {
            unit_ = problem.rules.empty() ? 0 : kHuge;
            for (const Profile& profile : problem.rules.profiles) {
                unit_ = std::min(unit_, profile.homes.empty() ? profile.cost : 0);
            }
            objective = unit_ > 0 ? Objective::fewest_items : Objective::none;
        }
        return {problem.values, problem.groups, problem.place_all, objective, problem.targets, {}, 0,
                problem.weights, problem.scale};
    }

    [[nodiscard]] Score scaled_up(Score score) const { return {saturating_mul(score.numerator, unit_), score.denominator}; }

    void pass_on(SearchState& state, WorkCounter& counter) {
        const SearchState& own = search_->state;
        if (own.best() != offered_) {
            offered_ = own.best();
            state.offer(own.answer(), Source::search);
            counter.spend(30 * context_.instance.items());
        }
        if (own.infeasible()) {
            state.refute(std::nullopt, Source::search);
        } else if (has_score(context_.instance.problem.objective)) {
            state.refute(scaled_up(own.bound()), Source::search);
        }
        is_done_ = state.settled() || !search_->rounds.goes_on(own) ||
                   (own.best() && !state.beats(state.bound(), scaled_up(*own.best())));
    }

    const EngineContext context_;
    std::unique_ptr<Search> search_;
    int64_t unit_ = 1;
    Goal offered_;
    bool is_done_ = false;
};

}  // namespace

std::unique_ptr<Engine> make_relaxation(const EngineContext& context) {
    return std::make_unique<RuleRelaxation>(context);
}

}  // namespace kss
