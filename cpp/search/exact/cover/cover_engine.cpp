#include "search/exact/cover/cover_engine.hpp"

#include <algorithm>

#include "search/exact/bin_completion/bin_completion.hpp"
#include "search/exact/cover/catalogue.hpp"
#include "search/exact/cover/cover_search.hpp"
#include "search/exact/goal_search.hpp"
#include "search/lp/pattern_lp.hpp"

namespace kss {
namespace {

class BinCompletionEngine final : public GoalSearch {
public:
    BinCompletionEngine(const EngineContext& context, bool weakening)
        : GoalSearch(context, context.memory_bytes), weakening_(weakening) {}

    [[nodiscard]] double share() const override {
        const Instance& instance = context_.instance;
        // Among thousands of items that must all be placed, the last groups seldom come out even.
        if (!instance.needs_enumeration()) return instance.problem.place_all && instance.runs() > 1000 ? 0.2 : 1;
        return instance.one_subset_decides() && !weakening_ ? 16 : 0.5;
    }

private:
    bool begin(SearchState& state, WorkCounter& counter) override {
        const Goal goal = weakening_ ? state.goal_past_bound(stride_) : state.best();
        counter.spend(2 * context_.bounds.windows_work() + context_.instance.runs());
        if (const std::optional<GoalWindows> windows = windows_or_widen(goal, state)) {
            launch(std::make_unique<BinCompletion>(*windows, Pruning::on), goal, state);
        }
        return true;
    }

    bool weakening_;
};

class CoverEngine final : public GoalSearch {
public:
    explicit CoverEngine(const EngineContext& context) : GoalSearch(context, context.memory_bytes / 2) {}

    [[nodiscard]] double share() const override {
        if (context_.instance.needs_enumeration()) return 16;
        if (context_.instance.runs() > 100) return 1;
        return complete_ ? 8 : 3;
    }

private:
    enum class Pricing : std::uint8_t { untried, on, off };

    bool begin(SearchState& state, WorkCounter& counter) override {
        if (lp_) return price(state, counter);
        if (catalogue_ && state.refuted(catalogue_->windows().goal)) {
            wanted_ = std::max(wanted_, catalogue_->patterns().size() * (complete_ ? 8 : 1));
            catalogue_.reset();
        }
        if (!catalogue_) return open_catalogue(state, counter);
        if (!complete_) return fill_catalogue(state, counter);
        const Goal listed = catalogue_->windows().goal;
        Goal goal = state.goal_past_bound(stride_);
        // A probe just short of the catalogue's goal would only be repeated there.
        if (state.beats(listed, goal) || state.steps_to(listed) - stride_ < stride_ / 2) goal = listed;
        if (state.beats(state.best(), goal)) goal = state.best();
        counter.spend(2 * context_.bounds.windows_work() + 20 * context_.instance.items());
        windows_ = windows_or_widen(goal, state);
        if (windows_ && pricing_ == Pricing::on) {
            lp_.emplace(*windows_, Remainder::whole(context_.instance), catalogue_->patterns(), counter);
        } else if (windows_) {
            launch(make_cover_search(*windows_, catalogue_->patterns(), Pruning::on), goal, state);
        }
        return true;
    }

    // Once a probe costs more than a pattern program would, each starts with one, for as long as its losses prune.
    bool worth_restarting(int64_t work) override {
        const Instance& instance = context_.instance;
        const int64_t rows = instance.runs() + instance.kinds();
        if (pricing_ != Pricing::untried || !PatternLp::applies(instance) ||
            PatternLp::bytes(instance) > context_.memory_bytes / 8) {
            return false;
        }
        if (work < rows * rows * (4 * rows + 400)) return false;
        pricing_ = instance.has_small_groups() || instance.runs() <= instance.groups() ? Pricing::on : Pricing::off;
        return pricing_ == Pricing::on;
    }

    bool price(SearchState& state, WorkCounter& counter) {
        const PatternLp::Status status = lp_->solve_over(catalogue_->patterns(), counter);
        if (status == PatternLp::Status::running) return true;
        if (status == PatternLp::Status::refuted) {
            state.refute(windows_->goal, kBySearch);
            // Slowly, as a search that starts far past the program's bound has little to prune with.
            if (++refutations_ % 3 == 0) stride_ = saturating_mul(stride_, 2);
        } else {
            launch(make_cover_search(*windows_, catalogue_->patterns(), Pruning::on, &lp_->costs()), windows_->goal,
                   state);
            // Few distinct values make programs so cheap that they pay further down, whatever they do here.
            if (context_.instance.runs() > context_.instance.groups() && !lp_->prunes(catalogue_->patterns())) {
                pricing_ = Pricing::off;
            }
        }
        lp_.reset();
        return true;
    }

    bool open_catalogue(SearchState& state, WorkCounter& counter) {
        if (too_large_at_ == state.bound()) return false;
        counter.spend(context_.bounds.windows_work());
        if (const std::optional<GoalWindows> windows = context_.bounds.windows_for(state.best(), state)) {
            catalogue_.emplace(*windows, wanted_, most_cover_patterns(context_.instance, context_.memory_bytes / 2));
            complete_ = false;
        }
        return true;
    }

    bool fill_catalogue(SearchState& state, WorkCounter& counter) {
        const Catalogue::Status status = catalogue_->list(context_.bounds, state, context_.memory_bytes, counter);
        complete_ = status == Catalogue::Status::complete;
        if (status == Catalogue::Status::too_large) {
            too_large_at_ = state.bound();
            catalogue_.reset();
        }
        return true;
    }

    std::optional<Catalogue> catalogue_;
    bool complete_ = false;
    Pricing pricing_ = Pricing::untried;
    int64_t refutations_ = 0;
    std::optional<GoalWindows> windows_;
    std::optional<PatternLp> lp_;
    int64_t wanted_ = tuning::kFewestPatterns;
    std::optional<Score> too_large_at_;
};

}  // namespace

std::unique_ptr<Engine> make_improving_bin_completion(const EngineContext& context) {
    return std::make_unique<BinCompletionEngine>(context, false);
}

std::unique_ptr<Engine> make_weakening_bin_completion(const EngineContext& context) {
    return std::make_unique<BinCompletionEngine>(context, true);
}

std::unique_ptr<Engine> make_cover_engine(const EngineContext& context) {
    if (context.instance.is_ratio_like() || context.instance.one_subset_decides() ||
        most_cover_patterns(context.instance, context.memory_bytes / 2) == 0) {
        return nullptr;
    }
    return std::make_unique<CoverEngine>(context);
}

}  // namespace kss
