// The pattern engine for a score that does not add up, which needs one PatternProblem for each goal.
//
// A goal *passes* if its root does not refute it. The engine looks for the hardest goal that passes, by doubling its
// steps from the bound and then halving them. The goal that it ends at is next to the bound, and is searched in full.
//
// Where a goal limits one sum by another, its windows alone can only refute it. The full search then tries each value
// of the largest sum or height, as that fixes the windows of all groups. The goal is refuted once every value is.
//
// Where groups on both sides of their targets share a distance, the windows alone decide only a goal that leaves no
// slack. Past that, the engine waits for the others.
#pragma once

#include "search/engine.hpp"

namespace kss {

std::unique_ptr<Engine> make_goal_engine(const EngineContext& context);

}  // namespace kss
