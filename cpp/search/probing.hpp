// Engines that optimise by running a complete search for one goal after another.
#pragma once

#include "search/engine.hpp"

namespace kss {

// Bin completion for anything better than the best answer.
std::unique_ptr<Engine> make_improving_fill(const Workshop& workshop);
// Bin completion for goals that start at the bound and grow easier.
std::unique_ptr<Engine> make_widening_fill(const Workshop& workshop);
// Cover search over a catalogue, for goals that start at the bound and grow easier. Null where it does not apply.
std::unique_ptr<Engine> make_widening_cover(const Workshop& workshop);

}  // namespace kss
