// Diving, for narrow values and few items a group.
//
// It first moves the bound: it solves the pattern LP (../lp/pattern_lp.hpp) for one goal after another, and records
// those that the LP refutes. Then it rounds the LP's solution to an answer. It fixes the patterns with the greatest
// amounts, solves the LP of what is left, and so on down. If that fails it backs up and tries the next best pattern, as
// in limited discrepancy search.
//
// Only the LP of the whole instance refutes a goal. A dive that fails proves nothing.
#pragma once

#include "search/engine.hpp"

namespace kss {

// The pattern LP applies, and fits in memory.
bool diving_applies(const EngineContext& context);
std::unique_ptr<Engine> make_diving(const EngineContext& context);

}  // namespace kss
