#include "search/exact/plain_goal_search.hpp"

#include "search/exact/goal_search.hpp"

namespace kss {
namespace {

class PlainGoalSearch final : public GoalSearch {
public:
    PlainGoalSearch(const EngineContext& context, Goals goals, MakeExactSearch make)
        : GoalSearch(context, context.memory_bytes), goals_(goals), make_(make) {}

private:
    bool begin(SearchState& state, WorkCounter& counter) override {
        const Goal goal = goals_ == Goals::weakening ? state.goal_past_bound(stride_) : state.best();
        counter.spend(2 * context_.bounds.windows_work() + context_.instance.runs());
        if (const std::optional<GoalWindows> windows = windows_or_widen(goal, state)) {
            launch(goal, state, make_(*windows));
        }
        return true;
    }

    Goals goals_;
    MakeExactSearch make_;
};

}  // namespace

std::unique_ptr<Engine> make_plain_goal_search(const EngineContext& context, Goals goals, MakeExactSearch make) {
    return std::make_unique<PlainGoalSearch>(context, goals, make);
}

}  // namespace kss
