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
        // With several subsearches, the trials may change only between rounds.
        if (trials_.size() > 1) return trials_[subsearch].attempt->advance(0, state, counter);
        if (subsearches() > 1) return trials_[0].attempt->advance(subsearch, state, counter);
        while (!counter.turn_over() && !state.settled()) {
            if (trials_.empty()) plan(state, 1, counter);
            if (trials_.empty() || subsearches() > 1) return;
            trials_[0].attempt->advance(0, state, counter);
            review(state);
            if (!trials_.empty()) return;
        }
    }

    void after_round(SearchState& state, int most_subsearches) override {
        for (Trial& trial : trials_) {
            trial.attempt->after_round(most_subsearches);
        }
        review(state);
        WorkCounter counter(kHuge);
        if (roots_are_slow_ && most_subsearches > 1) plan(state, 2, counter);
    }

    // Only the trial that is searched in full has several, and then it is the only trial.
    [[nodiscard]] int subsearches() const override {
        return trials_.size() == 1 ? trials_[0].attempt->search().subsearches()
                                   : std::max<int>(static_cast<int>(trials_.size()), 1);
    }

    [[nodiscard]] bool promising() const override {
        return roots_are_slow_ || (is_chosen_ && !trials_.empty() && trials_[0].attempt->search().has_branched_much());
    }

    [[nodiscard]] std::vector<Count> counts() const override {
        std::vector<Count> counts = ended_counts_;
        for (const Trial& trial : trials_) {
            add_counts(counts, trial);
        }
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

    // Draws the conclusions from the trials that have ended, and sets aside those that have passed.
    void review(SearchState& state) {
        std::vector<Trial> running;
        for (Trial& trial : std::exchange(trials_, {})) {
            if (trial.attempt->refuted()) {
                earlier_ = trial.attempt->search().root();
                roots_are_slow_ =
                    roots_are_slow_ || trial.attempt->search().first_pivots() >= tuning::kPivotsOfSlowRoot;
                if (!trial.top || !trial.windows.next_top(trial.top)) {
                    state.refute(trial.windows.goal, Source::search);
                }
            }
            const bool has_passed =
                trial.attempt->finished() || (!is_chosen_ && trial.attempt->search().root_is_solved());
            if (is_decided(state, trial)) {
                is_halving_ = !is_chosen_ && (is_halving_ || !state.refuted(trial.windows.goal));
                if (is_chosen_) stride_ = 1;
                add_counts(ended_counts_, trial);
            } else if (!has_passed) {
                running.push_back(std::move(trial));
            } else if (passed_ && !state.beats(trial.windows.goal, passed_->windows.goal)) {
                add_counts(ended_counts_, trial);
            } else {
                if (passed_) add_counts(ended_counts_, *passed_);
                passed_ = std::move(trial);
                is_halving_ = true;
            }
        }
        for (Trial& trial : running) {
            if (is_decided(state, trial) || (passed_ && !state.beats(trial.windows.goal, passed_->windows.goal))) {
                add_counts(ended_counts_, trial);
            } else {
                trials_.push_back(std::move(trial));
            }
        }
        is_chosen_ = is_chosen_ && !trials_.empty();
    }

    // Starts trials until there are `most`, or no goal is left to try.
    void plan(SearchState& state, size_t most, WorkCounter& counter) {
        while (trials_.size() < most && !is_chosen_ && !state.settled()) {
            if (passed_ && is_decided(state, *passed_)) {
                add_counts(ended_counts_, *passed_);
                passed_.reset();
            }
            if (passed_ && trials_.empty() && !state.beats(state.goal_past_bound(1), passed_->windows.goal)) {
                // A packing within the windows may be too far from its targets. Only other engines can then decide.
                if (passed_->attempt->finished() && !context_.instance.traits().compares_groups) return;
                return choose(counter);
            }
            const auto is_new = [&](const Goal& goal) {
                return (!passed_ || state.beats(goal, passed_->windows.goal)) &&
                       std::ranges::none_of(trials_, [&](const Trial& trial) { return trial.windows.goal == goal; });
            };
            Goal goal = state.goal_past_bound(next_steps(state));
            if (!is_new(goal)) goal = state.goal_past_bound(1);
            if (!is_new(goal)) return;
            counter.spend(context_.bounds.windows_work());
            if (std::optional<GoalWindows> windows = context_.bounds.windows_for(goal, state)) {
                Trial trial{std::move(*windows)};
                start(trial, counter);
                trials_.push_back(std::move(trial));
            }
        }
    }

    // From the bound to the next goal.
    int64_t next_steps(const SearchState& state) {
        const int64_t running = trials_.empty() ? 0 : std::max<int64_t>(state.steps_to(trials_[0].windows.goal), 0);
        if (!is_halving_) return saturating_add(running, std::exchange(stride_, saturating_mul(stride_, 2)));
        const int64_t end =
            passed_ ? state.steps_to(passed_->windows.goal) : saturating_add(state.steps_to(state.best()), 1);
        // The middle of the wider gap beside the trial that is running.
        return std::max<int64_t>(running > end - running ? running / 2 : running + (end - running) / 2, 1);
    }

    // Takes up the goal that has passed, for the full search.
    void choose(WorkCounter& counter) {
        trials_.push_back(std::move(*passed_));
        passed_.reset();
        is_chosen_ = true;
        Trial& trial = trials_[0];
        if (!trial.attempt->finished()) return;
        // Either the last top was refuted, or a packing within the windows had sums that are too far apart.
        KSS_CHECK(trial.attempt->refuted() == trial.top.has_value());
        trial.top = trial.windows.next_top(trial.top);
        start(trial, counter);
    }

    const EngineContext context_;
    std::vector<Trial> trials_;
    bool is_chosen_ = false;       // the one trial is being searched in full
    std::optional<Trial> passed_;  // the hardest that has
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
