#include "search/exact/bin_completion/bin_completion_engine.hpp"

#include "search/exact/bin_completion/bin_completion.hpp"
#include "search/exact/goal_search.hpp"

namespace kss {
namespace {

class BinCompletionEngine final : public GoalSearch {
public:
    BinCompletionEngine(const EngineContext& context, bool weakening)
        : GoalSearch(context, context.memory_bytes), weakening_(weakening) {}

private:
    bool begin(SearchState& state, WorkCounter& counter) override {
        const Goal goal = weakening_ ? state.goal_past_bound(stride_) : state.best();
        counter.spend(2 * context_.bounds.windows_work() + context_.instance.runs());
        if (const std::optional<GoalWindows> windows = windows_or_widen(goal, state)) {
            launch(goal, state, std::make_unique<BinCompletion>(*windows, Pruning::on));
        }
        return true;
    }

    bool weakening_;
};

}  // namespace

std::unique_ptr<Engine> make_bin_completion(const EngineContext& context) {
    return std::make_unique<BinCompletionEngine>(context, false);
}

std::unique_ptr<Engine> make_weakening(const EngineContext& context) {
    return std::make_unique<BinCompletionEngine>(context, true);
}

}  // namespace kss
