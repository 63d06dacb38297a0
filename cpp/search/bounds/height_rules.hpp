// The rules of Bounds for groups with loads and shares (core/heights.hpp).
//
// Heights are fractions with different denominators, so the groups can seldom be equally high even with countless small
// items. Finding how close they can come is an apportionment problem, and these two rules together solve it.
#pragma once

#include <functional>

#include "core/work_counter.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

// A height that some group of every answer within the windows stays at or below, and one that some group reaches.
// `may_hold` must be true of any windows that hold an answer.
Heights extreme_heights(const GoalWindows& windows, const std::function<bool(const GoalWindows&)>& may_hold);

// The ends of each window are heights that its groups reach or stay below. Under a difference or a ratio, that limits
// the other groups, whose windows then round to new heights in turn. False if the goal is refuted. The windows must lie
// within what the items can add up to.
bool narrow_heights(GoalWindows& windows);

}  // namespace kss
