#include "search/heuristics/diving.hpp"

#include <algorithm>

#include "search/lp/pattern_lp.hpp"

namespace kss {
namespace {

// An amount that is 1 but for rounding.
constexpr double kWhole = 0.999;

class Diving final : public Engine {
public:
    explicit Diving(const EngineContext& context) : context_(context), instance_(context.instance) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        while (!counter.turn_over() && !state.settled()) {
            if (windows_ && (state.refuted(windows_->goal) || state.beats(state.best(), windows_->goal))) drop();
            if (!windows_) {
                if (!start(state, counter)) return;
            } else if (lp_) {
                solve(state, counter);
            } else {
                choose(state, counter);
            }
        }
    }

    [[nodiscard]] bool promising() const override { return dives_ < tuning::kPromisingDives; }
    [[nodiscard]] std::vector<Count> counts() const override {
        return {{"dives", dives_}, {"lps", lps_}, {"patterns", pool_.size()}};
    }

private:
    // One depth of a dive.
    struct Stage {
        Remainder remainder;
        std::vector<Simplex::Use> solution{};  // of its LP
        size_t tried = 0;
        int64_t discrepancies = 0;  // the choices passed over on the way here
        size_t fixed = 0;           // the length of fixed_ on arrival
    };

    void drop() {
        windows_.reset();
        lp_.reset();
        path_.clear();
    }

    bool start(SearchState& state, WorkCounter& counter) {
        // Dives alternate between two goals: to reach the bound, and to beat the best answer.
        const Goal goal = dives_ % 2 == 1 && state.best() ? state.best() : state.goal_past_bound(gallop_.stride());
        windows_ = context_.bounds.windows_for(goal, state);
        counter.spend(context_.bounds.windows_work());
        if (!windows_) {
            gallop_.refuted();
            return true;
        }
        const Remainder whole = Remainder::whole(instance_);
        const int64_t cells = Knapsack::cells(instance_, whole.free.counts(), windows_->envelope());
        const int64_t most_cells =
            std::min(tuning::kMostPricingCells, context_.memory_bytes / 2 / int64_t{sizeof(int32_t)});
        if (cells > most_cells) {
            // The values are too wide for now. A later goal next to the bound may have narrower windows.
            drop();
            gallop_ = {};
            dives_ += dives_ % 2;
            return false;
        }
        fixed_.clear();
        enter({whole}, counter);
        return true;
    }

    void enter(Stage stage, WorkCounter& counter) {
        stage.fixed = fixed_.size();
        lp_.emplace(*windows_, stage.remainder, pool_, counter);
        path_.push_back(std::move(stage));
        ++lps_;
    }

    void solve(SearchState& state, WorkCounter& counter) {
        const PatternLp::Status status = lp_->solve_with(knapsack_, pool_, context_.memory_bytes / 8, counter);
        if (status == PatternLp::Status::running) return;
        if (status == PatternLp::Status::solved) path_.back().solution = lp_->solution();
        lp_.reset();
        if (path_.size() > 1) return;
        // This was the LP of the whole instance. A dive for the bound waits for the hardest goal that the LP does not
        // refute.
        if (status == PatternLp::Status::refuted) {
            state.refute(windows_->goal, Source::search);
            gallop_.refuted();
            drop();
        } else if (dives_ % 2 == 0 && !gallop_.passed()) {
            drop();
        }
    }

    // Gives the pattern to as many groups as its amount has whole units, and to at least one.
    void fix(Stage& stage, const Simplex::Use& use) {
        const PatternList::Entry& entry = pool_.entries()[use.column];
        double amount = std::max(use.amount, 1.0);
        for (; amount >= kWhole && stage.remainder.fill(entry, pool_.pattern(entry)); --amount) {
            fixed_.push_back(use.column);
        }
    }

    // Takes the next choice at the deepest stage. A first choice also fixes every other pattern with a whole amount.
    // The discrepancies allowed grow from one dive to the next.
    void choose(SearchState& state, WorkCounter& counter) {
        Stage& stage = path_.back();
        counter.spend(100 + instance_.runs());
        const int64_t discrepancies = stage.discrepancies + static_cast<int64_t>(stage.tried);
        if (stage.tried >= std::min(stage.solution.size(), tuning::kDiveChoices) || discrepancies > dives_ / 2) {
            path_.pop_back();
            if (!path_.empty()) return;
            ++dives_;
            drop();
            return;
        }
        fixed_.resize(stage.fixed);
        Stage next{.remainder = stage.remainder, .discrepancies = discrepancies};
        fix(next, stage.solution[stage.tried]);
        for (size_t use = 1; stage.tried == 0 && use < stage.solution.size() && stage.solution[use].amount >= kWhole;
             ++use) {
            fix(next, stage.solution[use]);
        }
        ++stage.tried;
        AssignmentBuilder builder(instance_);
        for (const int32_t column : fixed_) {
            builder.add(pool_.entries()[column].kind, pool_.pattern(pool_.entries()[column]));
        }
        state.offer(builder.finish(), Source::search);
        counter.spend(10 * instance_.items());
        if (std::ssize(fixed_) < instance_.groups()) enter(std::move(next), counter);
    }

    const EngineContext context_;
    const Instance& instance_;
    std::optional<GoalWindows> windows_;
    std::optional<PatternLp> lp_;
    Knapsack knapsack_;
    PatternList pool_;
    std::vector<Stage> path_;
    std::vector<int32_t> fixed_;  // positions in the pool
    GallopingSearch gallop_;
    int64_t dives_ = 0;
    int64_t lps_ = 0;
};

}  // namespace

bool diving_applies(const EngineContext& context) {
    const Instance& instance = context.instance;
    // Each stage of a dive keeps a solution and a remainder.
    const int64_t path_bytes = 24 * instance.groups() * PatternLp::rows(instance);
    return PatternLp::applies(instance) && PatternLp::bytes(instance) + path_bytes <= context.memory_bytes / 4;
}

std::unique_ptr<Engine> make_diving(const EngineContext& context) {
    KSS_ASSERT(diving_applies(context));
    return std::make_unique<Diving>(context);
}

}  // namespace kss
