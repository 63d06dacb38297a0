// The GoalSearch of an ExactSearch that needs nothing but a goal's windows.
#pragma once

#include "search/engine.hpp"
#include "search/exact/exact_search.hpp"

namespace kss {

enum class Goals : std::uint8_t {
    improving,  // always to beat the best answer
    weakening,  // from the bound, easier after each refutation
};

using MakeExactSearch = std::unique_ptr<ExactSearch> (*)(const GoalWindows&);

std::unique_ptr<Engine> make_plain_goal_search(const EngineContext& context, Goals goals, MakeExactSearch make);

}  // namespace kss
