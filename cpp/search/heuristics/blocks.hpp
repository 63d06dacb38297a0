// The engine for the fewest items among many. It chooses the groups' sizes first, and then fills each group from a
// *block* of neighbours in the sorted free items.
//
// Of all sets of m items with one sum, the one whose values lie closest together leaves the most extreme items to the
// other groups. So if the sizes pass the rule of ../bounds/size_choice.hpp, blocks keep to it as they go. A block slides
// to where its sum is about right, and a listing of the items near its ends then makes that exact. A group for which
// that fails takes one more item.
//
// Its refutations are those of choose_sizes(). It is not complete: where it finds nothing, it tries again with more
// work and another order of the groups.
#pragma once

#include <memory>

#include "search/engine.hpp"

namespace kss {

// The objective is the number of items, and not all of them must be placed.
bool blocks_apply(const EngineContext& context);
std::unique_ptr<Engine> make_blocks(const EngineContext& context);

}  // namespace kss
