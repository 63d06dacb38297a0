#include "search/patterns/goal_engine.hpp"

#include <algorithm>

#include "search/patterns/attempt.hpp"
#include "search/patterns/tuning.hpp"

namespace kss {
namespace {

class GoalEngine final : public Engine {
public:
    explicit GoalEngine(const EngineContext& context) : context_(context) {}

    void advance(int subsearch, SearchState& state, WorkCounter& counter) override {
        // With several subsearches, the trial may change only between rounds.
        if (subsearches() > 1) return trial_->attempt->advance(subsearch, state, counter);
        while (!counter.turn_over() && !state.settled()) {
            plan(state, counter);
            if (!trial_ || subsearches() > 1) return;
            trial_->attempt->advance(0, state, counter);
            review(state);
            if (trial_) return;
        }
    }

    void after_round(SearchState& state, int most_subsearches) override {
        if (!trial_) return;
        trial_->attempt->after_round(most_subsearches);
        review(state);
    }

    [[nodiscard]] int subsearches() const override { return trial_ ? trial_->attempt->search().subsearches() : 1; }

    [[nodiscard]] bool promising() const override {
        return roots_are_slow_ || (is_chosen_ && trial_->attempt->search().has_branched_much());
    }

    [[nodiscard]] std::vector<Count> counts() const override {
        std::vector<Count> counts = ended_counts_;
        if (trial_) add_counts(counts, *trial_);
        if (passed_) add_counts(counts, *passed_);
        return counts;
    }

private:
    struct Trial {
        GoalWindows windows;
        std::optional<Height> top{};  // the largest sum or height in hand, once all lower ones have been refuted
        std::unique_ptr<Attempt> attempt{};
    };

    static void add_counts(std::vector<Count>& totals, const Trial& trial) {
        std::vector<Count> counts = trial.attempt->search().counts();
        for (size_t index = 0; index < totals.size(); ++index) {
            counts[index].value += totals[index].value;
        }
        totals = std::move(counts);
    }

    [[nodiscard]] static bool is_decided(const SearchState& state, const Trial& trial) {
        return state.refuted(trial.windows.goal) || state.beats(state.best(), trial.windows.goal);
    }

    // The columns of a harder goal are still valid under an easier one, so it starts from the latest that was refuted.
    void start(Trial& trial, WorkCounter& counter) {
        if (trial.attempt) add_counts(ended_counts_, trial);
        GoalWindows windows = trial.windows;
        for (int32_t kind = 0; kind < context_.instance.kinds() && trial.top; ++kind) {
            windows.kinds[kind].sum = windows.sums_under(kind, *trial.top);
        }
        trial.attempt = std::make_unique<Attempt>(context_, windows_problem(windows), earlier_.get());
        counter.spend(1'000 + 100 * int64_t{context_.instance.runs()});
    }

    void retire(std::unique_ptr<Trial>& trial) {
        if (trial) add_counts(ended_counts_, *trial);
        trial.reset();
    }

    // Draws the conclusion if the trial has ended, and sets it aside if it has passed.
    void review(SearchState& state) {
        const Attempt& attempt = *trial_->attempt;
        if (attempt.refuted()) {
            earlier_ = attempt.search().root();
            roots_are_slow_ = roots_are_slow_ || attempt.search().first_pivots() >= tuning::kPivotsOfSlowRoot;
            if (!trial_->top || !trial_->windows.next_top(trial_->top))
                state.refute(trial_->windows.goal, Source::search);
        }
        if (is_decided(state, *trial_)) {
            is_halving_ = !is_chosen_ && (is_halving_ || !state.refuted(trial_->windows.goal));
            if (is_chosen_) stride_ = 1;
            retire(trial_);
        } else if (attempt.finished() || (!is_chosen_ && attempt.search().root_is_solved())) {
            retire(passed_);
            passed_ = std::move(trial_);
            is_halving_ = true;
        }
        is_chosen_ = is_chosen_ && trial_;
    }

    // Starts a trial, unless there is one or no goal is left to try.
    void plan(SearchState& state, WorkCounter& counter) {
        while (!trial_ && !state.settled()) {
            if (passed_ && is_decided(state, *passed_)) retire(passed_);
            if (passed_ && !state.beats(state.goal_past_bound(1), passed_->windows.goal)) {
                // A packing within the windows may be too far from its targets. Only other engines can then decide.
                if (passed_->attempt->finished() && !context_.instance.traits().compares_groups) return;
                return choose(counter);
            }
            Goal goal = state.goal_past_bound(next_steps(state));
            if (passed_ && !state.beats(goal, passed_->windows.goal)) goal = state.goal_past_bound(1);
            counter.spend(context_.bounds.windows_work());
            if (std::optional<GoalWindows> windows = context_.bounds.windows_for(goal, state)) {
                trial_ = std::make_unique<Trial>(Trial{std::move(*windows)});
                start(*trial_, counter);
            }
        }
    }

    // From the bound to the next goal.
    int64_t next_steps(const SearchState& state) {
        if (!is_halving_) return std::exchange(stride_, saturating_mul(stride_, 2));
        const int64_t end =
            passed_ ? state.steps_to(passed_->windows.goal) : saturating_add(state.steps_to(state.best()), 1);
        return std::max<int64_t>(end / 2, 1);
    }

    // Takes up the goal that has passed, for the full search.
    void choose(WorkCounter& counter) {
        trial_ = std::move(passed_);
        is_chosen_ = true;
        Trial& trial = *trial_;
        if (!trial.attempt->finished()) return;
        // Either the last top was refuted, or a packing within the windows had sums that are too far apart.
        KSS_CHECK(trial.attempt->refuted() == trial.top.has_value());
        trial.top = trial.windows.next_top(trial.top);
        start(trial, counter);
    }

    const EngineContext context_;
    std::unique_ptr<Trial> trial_;
    bool is_chosen_ = false;         // the trial is being searched in full
    std::unique_ptr<Trial> passed_;  // the hardest that has
    bool is_halving_ = false;
    int64_t stride_ = 1;
    bool roots_are_slow_ = false;
    std::shared_ptr<const Node> earlier_;
    std::vector<Count> ended_counts_;
};

}  // namespace

std::unique_ptr<Engine> make_goal_engine(const EngineContext& context) {
    return std::make_unique<GoalEngine>(context);
}

}  // namespace kss
