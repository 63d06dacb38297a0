// The engine for targets that a few dozen items meet in only a few ways. It lists the fills of the fewest items for
// each group, and combines them by a beam search (beam_pass.hpp), the smallest target first. The last group takes the
// rest. Each item that is left multiplies the ways to fill the later groups, so the states that have taken the fewest
// items, and the largest, are by far the likeliest to end in an answer. The beam doubles in width until one does.
//
// A huge item makes a large target as scarce as a small one, as it leaves little of it to fill. So further passes first
// guess the group of each huge item, and order the groups by what is left of them.
//
// It proves nothing, and gives up when the beam outgrows its memory.
#pragma once

#include <memory>

#include "search/engine.hpp"

namespace kss {

// There is no score and no upper limit on sizes. The items are few, and the groups not very few.
bool beam_search_applies(const EngineContext& context);
std::unique_ptr<Engine> make_beam_search(const EngineContext& context);

}  // namespace kss
