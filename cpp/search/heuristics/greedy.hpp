// The first split: largest item first, each to the group that lacks most.
#pragma once

#include <span>

#include "core/work_counter.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

// Windows, one per kind, such that groups within them meet the frame's goal if their total does. Where the goal only
// asks for groups close to each other, `place`, from 0 to 1, says where they should lie.
std::vector<Window> aims_for(const GoalWindows& windows, double place = 0.5);

// It keeps to the size windows if any assignment can, and leaves an item over rather than pass an aim.
Assignment greedy_split(const Instance& instance, std::span<const Window> aims, WorkCounter& counter);

}  // namespace kss
