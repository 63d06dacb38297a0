// Searches two easier problems, which only have more answers than the instance. So what they refute is refuted for it.
// - Without the rules on items. That gives a bound. Where the rules are few, its answers often keep them too. It ends
//   once it has an answer that is as good as the bound, since it then cannot move that.
// - With nothing but places and the tops of tallies, for only the items that those could leave without a group. That
//   finds a few items that cannot be placed, among any number of others. It ends once either problem has an answer.
#pragma once

#include "search/engine.hpp"

namespace kss {

inline bool relaxation_applies(const EngineContext& context) {
    return context.instance.has_rules() || context.instance.traits().adds_item_costs;
}

std::unique_ptr<Engine> make_relaxation(const EngineContext& context);

}  // namespace kss
