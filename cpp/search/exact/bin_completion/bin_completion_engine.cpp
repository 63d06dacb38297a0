#include "search/exact/bin_completion/bin_completion_engine.hpp"

#include "search/exact/bin_completion/bin_completion.hpp"
#include "search/exact/plain_goal_search.hpp"

namespace kss {
namespace {

std::unique_ptr<ExactSearch> pruned_bin_completion(const GoalWindows& windows) {
    return std::make_unique<BinCompletion>(windows, Pruning::on);
}

}  // namespace

std::unique_ptr<Engine> make_bin_completion(const EngineContext& context) {
    return make_plain_goal_search(context, Goals::improving, pruned_bin_completion);
}

std::unique_ptr<Engine> make_weakening(const EngineContext& context) {
    return make_plain_goal_search(context, Goals::weakening, pruned_bin_completion);
}

}  // namespace kss
