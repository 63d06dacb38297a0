// The search of the problem without its rules on items. That only has more answers, so its bound holds for the problem
// with them. Where the rules are few, its answers often keep them too.
//
// It gives up once it has an answer that is as good as the bound, since it then cannot move that.
#pragma once

#include "search/engine.hpp"

namespace kss {

inline bool relaxation_applies(const EngineContext& context) {
    return !context.instance.problem.rules.empty() || context.instance.traits().adds_item_costs;
}

std::unique_ptr<Engine> make_relaxation(const EngineContext& context);

}  // namespace kss
