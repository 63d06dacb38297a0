// The engine that looks for an answer at the bound by filling the groups exactly, the smallest first, and repairing
// its dead ends (ejection_search.hpp). A depth-first search can spend for ever below one bad early choice. This one can
// change any group at any time, and starts over after a number of repairs that follows the sequence of Luby, Sinclair
// and Zuckerman. On long runs, several such searches with different seeds run side by side.
//
// It is not complete, and it refutes a goal in one case only: groups may be missed, and it has listed the subsets of
// all the items in vain for more groups than the goal lets it miss.
#pragma once

#include <memory>

#include "search/engine.hpp"

namespace kss {

// There are three groups or more, the goal says what sum each should have, and the number of items is not the score.
// The items are neither too many for it or its memory, nor so few and wide that all subsets must be listed.
bool repair_applies(const EngineContext& context);
std::unique_ptr<Engine> make_repair(const EngineContext& context);

}  // namespace kss
