#include "search/patterns/pattern_engine.hpp"

#include "search/patterns/attempt.hpp"
#include "search/patterns/goal_engine.hpp"

namespace kss {
namespace {

class AdditiveEngine final : public Engine {
public:
    explicit AdditiveEngine(const EngineContext& context)
        : line_(score_line(context.instance)),
          costs_(additive_costs(context.instance)),
          attempt_(context, additive_problem(context.instance), nullptr) {}

    void advance(int subsearch, SearchState& state, WorkCounter& counter) override {
        PackingState& own = attempt_.state(subsearch);
        if (state.best()) own.lower_best(least_cost_of(*state.best()));
        own.raise_bound(least_cost_of(state.bound()));
        attempt_.advance(subsearch, state, counter);
        pass_on_bound(own, state);
    }

    void after_round(SearchState& state, int most_subsearches) override {
        attempt_.after_round(most_subsearches);
        pass_on_bound(attempt_.state(), state);
    }

    [[nodiscard]] int subsearches() const override { return attempt_.search().subsearches(); }
    [[nodiscard]] bool promising() const override { return attempt_.search().has_branched_much(); }
    [[nodiscard]] std::vector<Count> counts() const override { return attempt_.search().counts(); }

private:
    // Of a packing that does not beat this score.
    [[nodiscard]] int64_t least_cost_of(Score score) const {
        const int64_t scaled_cost = saturating_add(score.numerator, -line_.offset);
        return line_.slope < 0 ? -scaled_cost : ceil_div(scaled_cost, line_.slope);
    }

    void pass_on_bound(const PackingState& own, SearchState& state) const {
        if (own.bound_cost() > costs_.high) {
            state.refute(std::nullopt, Source::search);
        } else if (own.bound_cost() >= costs_.low) {
            state.refute(Score{line_.offset + line_.slope * own.bound_cost()}, Source::search);
        }
    }

    ScoreLine line_;
    Window costs_;  // of any answer
    Attempt attempt_;
};

}  // namespace

bool patterns_apply(const EngineContext& context) {
    const Instance& instance = context.instance;
    return !instance.is_ratio_like() && instance.groups() > 2 &&
           PatternSearch::fits(instance.runs() + instance.kinds(), context.memory_bytes);
}

std::unique_ptr<Engine> make_pattern_engine(const EngineContext& context) {
    if (score_is_additive(context.instance)) return std::make_unique<AdditiveEngine>(context);
    return make_goal_engine(context);
}

}  // namespace kss
