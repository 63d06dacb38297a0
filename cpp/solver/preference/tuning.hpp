// How much effort goes into the choice among the cheapest packings, in the units of WorkCounter.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::cutting {

// The search ends after `first` work without a gain. A gain lets it go on until it has done kPatience times the work so
// far, up to `most`.
struct Effort {
    int64_t first;
    int64_t most;
};
inline constexpr int64_t kPatience = 4;
inline constexpr Effort kAskedEffort{30'000'000, 100'000'000};
// Every call gets the least waste unasked. If all bins have a price, others of the same cost seldom do, and so the
// search first gets only a little, or a part of the work that finding the cost took. That is all with a gap, or with so
// many items that sorting them would take far longer.
inline constexpr Effort kUnaskedEffort{3'000'000, 20'000'000};
inline constexpr int64_t kLeastWorkIfPriced = 200'000;
inline constexpr int64_t kEarlierWorkDivisor = 8;
inline constexpr int64_t kItemsAlwaysSettled = 16;
// Whole numbers of free bars are tried for up to this many kinds of them, in this many steps.
inline constexpr size_t kMostFreeBarsToChoose = 8;
inline constexpr int64_t kFreeChoiceSteps = 100;
// To sort one item and hand it out again.
inline constexpr int64_t kWorkPerItem = 100;
inline constexpr int64_t kBytesPerItem = 100;

// The first turn of the exact search on a part. Each later one is half as long again.
inline constexpr int64_t kFirstTurn = 30'000;
// Beyond this many bins, or patterns if those are counted, that search seldom ends, and gets only a part of its turn.
inline constexpr int64_t kMostBinsToSettle = 12;
inline constexpr int64_t kLargePartDivisor = 8;

// A set to repack has at most so many bins or patterns, and gets so much work, and more for each piece.
struct SetLimits {
    int64_t cuts;
    int64_t work;
};
inline constexpr SetLimits kSetOfBins{6, 12'000};
inline constexpr SetLimits kSetOfPatterns{12, 60'000};
inline constexpr int64_t kWorkPerSetAndPiece = 200;
// It may use so many kinds besides its own, and one in so many of its cuts is drawn from any key.
inline constexpr int64_t kMostOtherKinds = 12;
inline constexpr int64_t kDrawsPerKey = 8;
inline constexpr int64_t kBytesForSets = 1 << 17;

// The steps for choosing bins of a given cost: before anything else is done, and at a node of the search.
inline constexpr int64_t kFirstChoiceSteps = 1'000;
inline constexpr int64_t kNodeChoiceSteps = 60;

// Of the search's recursion, which must fit a thread's stack.
inline constexpr int64_t kMostDepth = 1'000;
inline constexpr int64_t kMostRemembered = 1 << 18;

}  // namespace kss::cutting
