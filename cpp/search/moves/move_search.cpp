#include <algorithm>
#include <optional>

#include "search/moves/engines.hpp"
#include "search/moves/move_tree.hpp"
#include "search/moves/tuning.hpp"

namespace kss {
namespace {

class MoveSearch final : public Engine {
public:
    explicit MoveSearch(const EngineContext& context)
        : context_(context), widest_(widest_fronts(context.instance.items(), context.memory_bytes)) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        while (!counter.turn_over() && !state.settled()) {
            if (!tree_ || outgrew_fronts()) {
                plant_tree(state, counter);
            } else {
                search(state, counter);
            }
        }
    }

    [[nodiscard]] std::vector<Count> counts() const override {
        return {{"attempts", attempts_}, {"nodes", earlier_nodes_ + (tree_ ? tree_->nodes() : 0)}};
    }

private:
    [[nodiscard]] int64_t next_width() const {
        return std::min(tree_ ? width_ * tuning::kFrontGrowth : tuning::kFirstFrontWidth, widest_);
    }

    [[nodiscard]] bool outgrew_fronts() const {
        return tree_->arrangement().has_fronts() && next_width() > width_ &&
               work_ > tuning::kWorkPerFrontEntry * next_width() * context_.instance.items();
    }

    void plant_tree(SearchState& state, WorkCounter& counter) {
        const Instance& instance = context_.instance;
        const std::optional<GoalWindows> windows = context_.bounds.windows_for({}, state);
        counter.spend(context_.bounds.windows_work());
        if (!windows) return;
        width_ = next_width();
        earlier_nodes_ += tree_ ? tree_->nodes() : 0;
        tree_.emplace(instance.problem, windows->groups(), instance.techniques, width_, counter);
        is_running_ = false;
        stride_ = 1;
        rule_out_below(tree_->root_bound(), state);
    }

    static void rule_out_below(int64_t cost, SearchState& state) {
        state.refute(cost == kHuge ? Goal() : Goal(Score{cost}), Source::search);
    }

    void search(SearchState& state, WorkCounter& counter) {
        if (!is_running_ || state.bound().numerator > limit_) {
            limit_ = std::min(saturating_add(state.bound().numerator, stride_ - 1), kMaxMagnitude);
            tree_->start(limit_);
            is_running_ = true;
            attempt_start_ = work_;
            ++attempts_;
        }
        const int64_t best = state.best() ? state.best()->numerator : kHuge;
        tree_->lower_limit(best - 1);
        const int64_t before = counter.spent();
        const Step step = tree_->run(counter);
        work_ += counter.spent() - before;
        if (step == Step::found) {
            state.offer_exact(tree_->arrangement().assignment(), Source::search);
            counter.spend(10 * context_.instance.items());
        } else if (step == Step::exhausted) {
            rule_out_below(std::min(tree_->least_unseen(), best), state);
            is_running_ = false;
            // Each attempt should take a few times as long as the one before.
            const int64_t work = work_ - attempt_start_;
            if (work < 3 * last_work_) stride_ = saturating_mul(std::max(stride_, state.bound().numerator - limit_), 2);
            last_work_ = work;
        }
    }

    const EngineContext context_;
    int64_t widest_;
    int64_t width_ = 0;
    std::optional<MoveTree> tree_;
    bool is_running_ = false;
    int64_t limit_ = 0;
    int64_t stride_ = 1;  // how many costs the next attempt covers
    int64_t work_ = 0;
    int64_t attempt_start_ = 0;
    int64_t last_work_ = 0;
    int64_t attempts_ = 0;
    int64_t earlier_nodes_ = 0;
};

}  // namespace

bool moves_apply(const EngineContext& context) {
    const Instance& instance = context.instance;
    return instance.traits().adds_item_costs && instance.problem.place_all && instance.values.negatives() == 0;
}

std::unique_ptr<Engine> make_move_search(const EngineContext& context) {
    return std::make_unique<MoveSearch>(context);
}

}  // namespace kss
