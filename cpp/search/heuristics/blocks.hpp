// The engine for the fewest items. It chooses the groups' sizes first (../bounds/size_choice.hpp), and then fills one
// group after another from a block of neighbouring items (block_filler.hpp). Sizes that pass the rule of that choice
// keep to it as blocks are taken, so among many items the first attempt usually reaches the bound.
//
// A group that cannot be filled takes one more item. A local search then tries to take those back: it empties such a
// group and a few others, and fills them again. When that stalls, a new attempt starts, with more work for each
// listing.
//
// Its refutations are those of choose_sizes(). It is not complete.
#pragma once

#include <memory>

#include "search/engine.hpp"

namespace kss {

// The objective is the number of items, and not all of them must be placed.
bool blocks_apply(const EngineContext& context);
std::unique_ptr<Engine> make_blocks(const EngineContext& context);

}  // namespace kss
