// An *aim* is a window for one group's sum that does not depend on the other groups. The heuristics work towards aims,
// as groups within their aims meet the goal if their total does. No proof rests on them.
#pragma once

#include <vector>

#include "search/state/goal_windows.hpp"

namespace kss {

struct Aims {
    std::vector<Window> kinds;
    Window unused = kAnySum;  // for the sum of the unused items, where the goal is about a total
};

// Where the goal asks only for sums close to each other, `place`, from 0 to 1, says how high those should lie.
Aims aims_for(const GoalWindows& windows, double place = 0.5);

}  // namespace kss
