// Engines that optimise by running a complete search for one goal after another.
#pragma once

#include "search/engine.hpp"

namespace kss {

// Bin completion for anything better than the best answer.
std::unique_ptr<Engine> make_improving_bin_completion(const EngineContext& context);
// Bin completion for goals that start at the bound and grow easier.
std::unique_ptr<Engine> make_weakening_bin_completion(const EngineContext& context);
// Cover search over a catalogue, for goals that start at the bound and grow easier. Null where it does not apply.
std::unique_ptr<Engine> make_cover_engine(const EngineContext& context);

}  // namespace kss
