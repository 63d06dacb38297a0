// The pattern search (pattern_search.hpp) as an engine of the portfolio, for few items a group or few distinct values.
//
// A score that adds up, such as the total of the sums, is the cost of one PatternProblem. For any other, see
// goal_engine.hpp.
#pragma once

#include "search/engine.hpp"

namespace kss {

// The instance is not ratio-like, it has three groups or more, and the program fits the memory.
bool patterns_apply(const EngineContext& context);
std::unique_ptr<Engine> make_pattern_engine(const EngineContext& context);

}  // namespace kss
