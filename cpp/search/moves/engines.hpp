// The two engines for Objective::least_moves. Both walk a MoveTree.
//
// The *move search* is complete. It runs the tree under a limit on the cost, which starts at the bound and rises after
// each refutation, as in IDA* (Korf). It never gives up.
//
// *Few moves* is a heuristic, and proves nothing. It takes the tree's first descent for the caps on sums alone, and a
// Mender makes that valid. It then improves it in two ways. The mender sends an item home and makes up for that. And in
// large neighbourhood search (Shaw), the items of a few groups are a small problem of the same kind, on which the tree
// runs for a moment.
#pragma once

#include "search/engine.hpp"

namespace kss {

bool moves_apply(const EngineContext& context);
std::unique_ptr<Engine> make_few_moves(const EngineContext& context);
std::unique_ptr<Engine> make_move_search(const EngineContext& context);

}  // namespace kss
