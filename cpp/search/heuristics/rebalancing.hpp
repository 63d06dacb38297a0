// Rebalancing: a local search, for instances with many items, where answers that reach the bound are plentiful.
//
// It starts from a greedy split, and gives each group an aim for its sum. It then picks a group that is off target and
// a partner, and splits their items between them again (resplitter.hpp). The unused items count as one more group. When
// it stalls, it moves an item at random and goes on.
//
// Under rules on items it first mends the split until that keeps them (rules/ruled_split.hpp), and then re-splits only
// in ways that keep them too (rules/exchanges.hpp).
//
// It proves nothing. Each answer that it offers is checked, and is known to be optimal only if it meets a bound from
// elsewhere.
#pragma once

#include "search/engine.hpp"

namespace kss {

std::unique_ptr<Engine> make_rebalancing(const EngineContext& context);

}  // namespace kss
