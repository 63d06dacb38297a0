// The constants of the engines for Objective::least_moves. They affect only speed. Work is in the units of WorkCounter.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::tuning {

// Each pass of a node lets the bound rise by this many times as much as the one before.
inline constexpr int64_t kMoveLevelGrowth = 4;

// A dive tries each item in this many of the groups that it may enter.
inline constexpr int32_t kDiveDestinations = 8;

// The first width of the Pareto fronts, and the factor by which it grows once the search has done as much work as the
// wider ones take.
inline constexpr int64_t kFirstFrontWidth = 16;
inline constexpr int64_t kFrontGrowth = 4;
inline constexpr int64_t kWorkPerFrontEntry = 10;
// Each item is in two lists, whose storage may be twice their length.
inline constexpr int64_t kBytesPerFrontEntry = 64;
inline constexpr int64_t kMostFrontEntries = 1 << 22;

// A neighbourhood has at first up to this many groups, and this much work for each of its items. Both grow whenever
// there have been so many tries in vain, for each group.
inline constexpr int64_t kFirstNeighbours = 4;
inline constexpr int64_t kMostNeighbours = 12;
inline constexpr int64_t kNeighbourhoodWorkPerItem = 500;
inline constexpr int64_t kVainTriesPerGroup = 4;
// A suitable group is the best of up to this many that are drawn at random.
inline constexpr int64_t kMostDraws = 16;

// A step of the mender looks at up to this many items of a group, for each of so many other groups.
inline constexpr int64_t kMendingSample = 64;
inline constexpr int64_t kMendingPartners = 3;
// Many items take many steps, so their samples are smaller. A step that finds nothing then looks at more groups.
inline constexpr int64_t kItemsTimesSample = 600'000;
inline constexpr int64_t kLeastMendingSample = 6;
// The strain of a sum that only just misses its window.
inline constexpr double kLeastStrain = 0.3;
// A weight is the price of one unit of strain, in moves of mean cost.
inline constexpr double kFirstWeight = 0.6;
inline constexpr double kWeightGrowth = 1.4;
inline constexpr double kMostWeight = 1e6;
// A lesser gain, for each unit of weight, may be an error of rounding.
inline constexpr double kLeastGain = 1e-9;
inline constexpr int64_t kStepsAfterReturn = 20;
// Steps for each item, after which the mender counts as stuck.
inline constexpr int64_t kMendingPatience = 4;

}  // namespace kss::tuning
