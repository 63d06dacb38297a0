// The constants of the cover search that trade one kind of instance against another. None affects what is true, only
// what is found first. Work is counted in the units of WorkCounter.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::tuning {

// The catalogue.

// The fewest patterns that a catalogue aims at, and the listing work that earns it one more. A larger catalogue is
// listed again less often, but takes longer to sort and more memory.
inline constexpr int64_t kFewestPatterns = 2'048;
inline constexpr int64_t kWorkPerPattern = 2'048;
// The next catalogue is this many times as large, when all the goals of one have been refuted. The second number is for
// when searching has come to cost more than listing. The search's work grows so fast that it could not use more.
inline constexpr int64_t kCatalogueGrowth = 8;
inline constexpr int64_t kSlowCatalogueGrowth = 3;
// The most that a catalogue may hold. Setting up a search of it cannot be interrupted, so more would hold up the
// time limit.
inline constexpr int64_t kMostPatterns = 2'000'000;

// Attempts.

// With more rows, the catalogue is too large for the LP to pay. The second number is the memory that each takes.
inline constexpr int64_t kMostLpRows = 700;
inline constexpr int64_t kLpBytesPerRow = 2'000;
// While the LP refutes goals, the stride doubles only after this many. A search that starts far past the LP's bound has
// little to prune with.
inline constexpr int64_t kLpRefutationsPerDoubling = 3;
// Reduced costs are worth their upkeep if one pattern in the first of these costs one part in the second of the gap.
inline constexpr int64_t kPatternsPerCostly = 8;
inline constexpr int64_t kGapPerCostlyPattern = 4;
// With wide values, an attempt should cost this many times the one before. Aiming too far costs little there: answers
// multiply much faster than the work does, so one soon turns up and tightens the goal.
inline constexpr int64_t kWideAttemptGrowth = 5;
// But answers may be fewer than expected, and the work grows as about the fifth power of the distance from the first
// bound. So once an attempt has cost this much, the next goes further by at most one part in the second number.
inline constexpr int64_t kWorkBeforeShortStrides = 10'000'000;
inline constexpr int64_t kRefutedLevelsPerStride = 3;

// The two cases of waste.

// An attempt is divided into them once the one before has cost this much, as each case has to set up its own lists.
inline constexpr int64_t kWorkBeforeWasteCases = 100'000;
// The part of the budget that the leading groups may waste in the first case. They are about half of the groups, but
// have fewer patterns than the others, so the two cases cost the same if they get more than half. An answer that
// tightens the goal raises their part of what is left, so a larger number slows the longest proofs.
inline constexpr int64_t kLeadingWastePercent = 66;
// If the budget is more than this many times what one group can waste, half of it prunes too little to repay two
// searches.
inline constexpr int64_t kMostBudgetPerWindow = 2;

// Nodes.

// Transposing a node's list costs as much as filtering it several times.
inline constexpr int64_t kFewestChoicesToTranspose = 12;
inline constexpr int32_t kFewestEntriesToTranspose = 128;
// A search splits only if it uses at most one part in this many of its memory, as each half needs room to grow.
inline constexpr int64_t kMemoryPerSplitMemory = 4;
// The lists below a node are taken to need one part in this many of what its own does. If they need over twice that,
// the attempt may have to start again with fewer subsearches.
inline constexpr int64_t kNodeBytesPerChildBytes = 4;

// The sieve.

// Making a node's rows costs about as much as making this many children.
inline constexpr int64_t kFewestChoicesToSieve = 12;
// A search does this much work before it tries the sieve, which is no help where the first descent finds an answer.
inline constexpr int64_t kWorkBeforeSieve = 50'000;
// The sieve ignores repeated values, so it stays out if more than one free item in this many has one.
inline constexpr int64_t kItemsPerRepeatedItem = 4;
// The most paths for one choice, and what one costs. A choice with more is better split, or searched in a new order.
inline constexpr int64_t kMostSievePaths = 8'000'000;
inline constexpr int64_t kWorkPerSievePath = 16;
// A choice that leaves more patterns for the next item gets a node, with a sieve of its own. That costs a pass over the
// lists, but every path below it then has fewer rows to test. Among a million patterns, a limit of a few hundred
// spends a third of the time on such passes.
inline constexpr int64_t kMostFirstSieveRows = 1'500;
// The paths that one queue may make before the later queues are emptied. More would leave the cache; with fewer, the
// tables of the later queues are built more often. The second number is the memory that each takes, with its offspring.
inline constexpr int64_t kPathsPerSpell = 16'384;
inline constexpr int64_t kBytesPerSpellPath = 1'024;
// Calls that refute nothing may take about one part in this many of a search's work.
inline constexpr int64_t kWorkPerFailedSieveWork = 3;
// A call that refutes its choice saves about this many times its own work.
inline constexpr int64_t kSavedWorkPerSieveWork = 8;
// Building the tables for a block of rows costs as much as testing this many pairs of a path and a row without them.
// Starting on a path counts as the second number of rows.
inline constexpr int64_t kFewestPairsForTables = 1'200;
inline constexpr int64_t kRowsPerPlainPath = 16;
// Among more paths than this, some path can afford nearly every row, so it does not pay to look for the richest.
inline constexpr int64_t kMostPathsToCompare = 128;

}  // namespace kss::tuning
