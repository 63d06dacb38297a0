// The constants that trade one kind of instance against another. None affects what is true, only what is found first.
// Work is counted in units of one or two nanoseconds.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::tuning {

// An engine's turn. Short turns pass findings on sooner and waste less on the wrong engine; long ones keep caches warm.
inline constexpr int64_t kFirstTurn = 20'000;
inline constexpr int64_t kLongestTurn = 6'000'000;
// After this much, turns run side by side. Less does not repay starting a thread.
inline constexpr int64_t kWorkBeforeThreads = 600'000;
// From then on a round is this small a part of the work so far. Each round costs a meeting of all threads.
inline constexpr int64_t kRoundsPerDoubling = 16;
// The part of a turn that justifies another lane.
inline constexpr int64_t kSubsearchTurn = 300'000;

// With more items than this, listing all subsets of each half takes minutes, and is nothing to stake the time on.
inline constexpr int64_t kMostItemsToEnumerate = 56;

// A walk goes unaided for this long. Less builds tables for walks that were about to end anyway.
inline constexpr int64_t kWorkBeforeIndexes = 10'000;
// Up to this many items it does so even if it expects to visit every subset.
inline constexpr int64_t kFewestItemsToList = 12;
// What a caller is taken to spend on each subset. A walk that yields faster than this gains nothing from aids.
inline constexpr int64_t kWorkPerSubset = 100;
// Listing sums: the work of merging one entry, and of one step of a scan.
inline constexpr int64_t kMergeWork = 4;
inline constexpr int64_t kScanWork = 4;

// The most that dealing out odd residues may add to a frame. It cannot be interrupted.
inline constexpr int64_t kMostResidueWork = 10'000'000;

// Dominance tries pairs of a subset's items only up to this size, as the pairs grow quadratically.
inline constexpr int64_t kMostItemsForPairs = 8;

// The fewest patterns that a catalogue may hold, and the listing work that earns it one more. A larger catalogue is
// listed again less often, but every node of the cover search pays to filter it.
inline constexpr int64_t kFewestPatterns = 2'048;
inline constexpr int64_t kWorkPerPattern = 256;
// The most that it may hold. Sorting them cannot be interrupted, so more would hold up the time limit.
inline constexpr int64_t kMostPatterns = 500'000;

// The cover search drops dominance once it has been tried this many times more than it has paid for.
inline constexpr int64_t kDominancePatience = 256;
// Transposing a node's list costs as much as filtering it several times.
inline constexpr int64_t kFewestChoicesToTranspose = 12;
inline constexpr int32_t kFewestEntriesToTranspose = 128;

// The items that one exact re-split may move: the cost doubles with every two, the precision with every one.
inline constexpr int kFirstSample = 12;
inline constexpr int kLargestSample = 36;
// The items that differencing reduces to a sample. More cancel more digits, at n log n.
inline constexpr int64_t kLargestDifferencing = 2'048;

// The most rows of a pattern program. Its basis is dense, so a pivot costs their square.
inline constexpr int64_t kMostLpRows = 700;
// Inside a cover search a program cannot be interrupted, so it must be smaller still.
inline constexpr int64_t kMostRepricedRows = 100;
inline constexpr int64_t kMostRepricedPatterns = 10'000;
// With more items a group, fractional mixes fit almost anything, and the cover search refutes goals sooner.
inline constexpr int64_t kMostItemsPerSmallGroup = 4;
// The most cells of its pricing table, which is filled again for each few new patterns.
inline constexpr int64_t kMostPricingCells = 30'000'000;

// A complete search splits into at most this many lanes, whatever the thread count, so that answers repeat.
inline constexpr int kMostSubsearches = 32;

// Below this a probe costs little more than setting it up, and says nothing of how the cost grows.
inline constexpr int64_t kCheapAttempt = 30'000;

}  // namespace kss::tuning
