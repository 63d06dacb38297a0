// The constants of the engines for Objective::least_moves. They affect only speed. Work is in the units of WorkCounter.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::tuning {

// Each pass of a node lets the bound rise by this many times as much as the one before.
inline constexpr int64_t kMoveLevelGrowth = 4;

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
// Of so many groups drawn at random, the most suitable is taken.
inline constexpr int64_t kNeighbourDraws = 16;

}  // namespace kss::tuning
