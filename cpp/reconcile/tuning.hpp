// The constants that trade one kind of ledger against another. None affects what is proved, only how soon, and how
// hard the preferences among equally many matches are pursued. Work is counted in the units of WorkCounter.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::reconciling::tuning {

// Rounds.

// What each step may spend in the first round. That round is always finished, so this is also what the preferences
// get once the number of matches is proved.
inline constexpr int64_t kFirstTurn = 100'000'000;
inline constexpr int64_t kFirstTurnPerLine = 20'000;
// Branch and cut starts afresh in each round, so slower growth repeats more work. Faster growth starves other steps.
inline constexpr int64_t kTurnGrowth = 3;
// It gets this many turns at once, as most parts that it can prove at all take no more than that.
inline constexpr int64_t kProofTurns = 4;
// Steps that seldom decide the outcome get one part in this many of a turn.
inline constexpr int64_t kMinorShare = 4;
// And steps that may well be in vain get one in this many, such as packing while larger matches remain to be listed.
inline constexpr int64_t kSlightShare = 16;
// Once memory has run out no proof can follow, and only this many more rounds look for a better answer.
inline constexpr int kRoundsWithoutMemory = 2;

// Listing.

// The classes are divided among this many tasks, whatever the number of threads. Each sorts its own pool, which
// takes longer than finding the pairs in it.
inline constexpr int64_t kMostChunks = 64;
inline constexpr int64_t kMostChunksOfPairs = 4;
inline constexpr int64_t kClassesPerChunk = 32;
// About what it takes to put a class in a pool, and to search the pool once.
inline constexpr int64_t kWorkPerPooledClass = 40;
// What a listed match is charged. It stands for the later cost of packing it, and so keeps a round's memory in check.
inline constexpr int64_t kWorkPerListedMatch = 400;
// A match is searched for a smaller one inside it only up to this size, as every subset is tried.
inline constexpr int64_t kLargestCheckedForParts = 8;

// Set packing.

// Dominance compares a column with all others of one row. It skips longer rows, and stops at this work per entry.
inline constexpr int64_t kLongestComparedRow = 200;
inline constexpr int64_t kReductionWorkPerEntry = 1'000;
// The dynamic program gives up beyond this many states at once.
inline constexpr int64_t kMostStates = 1 << 16;
// What the local search may spend on the preferences, per entry of a part.
inline constexpr int64_t kPolishWorkPerEntry = 5'000;
// Of this many columns, the walk tries the one that displaces the least. More makes its steps better and fewer.
inline constexpr int kSampledColumns = 6;
// It takes a step that needs more lines for as many matches once in this many times.
inline constexpr int64_t kStepsPerWorseStep = 8;
// The columns of a window in the first round, which each round adds again, and the work that each may take. Wider
// windows find more, but their LPs take more than their share of time.
inline constexpr int64_t kFirstWindow = 1'000;
inline constexpr int64_t kWindowWorkPerColumn = 10'000;
// From this many rows, the first-order method runs before the simplex method. Its runs between two restarts grow from
// the first number of steps to the second. Where those are not enough, it is seldom quicker than the simplex method.
inline constexpr int64_t kFirstOrderRows = 200;
inline constexpr int64_t kFirstRestart = 20;
inline constexpr int64_t kLastRestart = 150;
// It also ends after a run that leaves more than this share of the distance from the bound to the goal.
inline constexpr double kSlowProgress = 0.7;
// The simplex method starts with this many columns for each row, and gets the others as it needs them.
inline constexpr int64_t kFirstColumnsPerRow = 2;
// Rounds of cuts before the first branching, and before each later one.
inline constexpr int kRootCutRounds = 8;
inline constexpr int kNodeCutRounds = 1;
// A cut is kept if the LP's solution breaks it by this much, and if it combines no more rows than this.
inline constexpr double kLeastViolation = 0.05;
inline constexpr int64_t kMostRowsPerCut = 60;
// Branching goes no deeper, so that it fits the stack of any thread.
inline constexpr int kDeepestBranch = 400;

}  // namespace kss::reconciling::tuning
