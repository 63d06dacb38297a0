// The constants that trade one kind of instance against another. None affects what is true, only what is found first.
// Work is counted in the units of WorkCounter, of one or two nanoseconds.
//
// When each engine starts, and how long its turns are, is in schedule.cpp.
#pragma once

#include <cstddef>

#include "core/arithmetic.hpp"

namespace kss::tuning {

// The portfolio.

// An engine's turn. Short turns pass findings on sooner and waste less on the wrong engine; long ones keep caches warm.
inline constexpr int64_t kFirstTurn = 20'000;
inline constexpr int64_t kFirstTurnPerItem = 100;  // and per group
inline constexpr int64_t kLongestTurn = 6'000'000;
// After this much, turns run side by side. Less does not repay starting a thread.
inline constexpr int64_t kWorkBeforeThreads = 600'000;
// From then on a round is this small a part of the work so far. Each round costs a meeting of all threads.
inline constexpr int64_t kRoundsPerDoubling = 16;
// An engine that has just moved the answer or the bound gets this many times its share on top. That halves each time
// that the work doubles.
inline constexpr double kSharesForAdvance = 4;
// An exact search splits into one subsearch for each this much of its turn.
inline constexpr int64_t kSubsearchTurn = 300'000;
// But into no more than this, whatever the number of threads, so that answers do not depend on that.
inline constexpr int kMostSubsearches = 32;
// An engine that pauses to split does this much of an attempt first. It gets the rest of its turn if that is as much,
// in at most the second number of parts.
inline constexpr int64_t kWorkBeforeSplit = 1'000'000;
inline constexpr int kMostPartsOfTurn = 12;
// A step is cut off once it has passed a limit on the work by this part of the limit, and the second number. What its
// turn has found but not yet offered is then lost.
inline constexpr int64_t kWorkPerGrace = 8;
inline constexpr int64_t kLeastGrace = 200'000;

// When the system refuses memory, the search starts again with this part of what it had, and at most this much.
inline constexpr int64_t kRetreatDivisor = 4;
inline constexpr int64_t kMostBytesAfterRetreat = int64_t{256} << 20;

// Guesses about an instance.

// With more items than this, listing all subsets of each half takes minutes, so no engine is favoured for it. Where
// that is all there is to do, it is worth more minutes.
inline constexpr int64_t kMostItemsToEnumerate = 64;
inline constexpr int64_t kMostItemsForOneSubset = 76;
// From this many items on, a join of them all is also the quickest way to one subset among fairly many that fit.
inline constexpr int64_t kFewestItemsToJoinAll = 40;
// With more items a group, the LP's fractions fit almost anything, and the cover search refutes goals sooner.
inline constexpr int64_t kMostItemsPerSmallGroup = 4;

// Bounds.

// Residues are used once the search has done this many times their work, which each goal costs again.
inline constexpr int64_t kWorkPerResidueWork = 32;
// The groups alone get this part of the work so far, and enough for each item to pass over them a few dozen times.
inline constexpr int64_t kWorkPerLoneWork = 3;
inline constexpr int64_t kLoneWorkPerItem = 100;
// A group with more items has too many subsets to list, unless it needs the very largest. It gets only a part of that.
inline constexpr int64_t kMostItemsToListAlone = 8;
inline constexpr int64_t kWorkPerLargeLoneWork = 8;
// The most that residues may cost for one goal, as that step cannot be interrupted.
inline constexpr int64_t kMostResidueWork = 10'000'000;

// Enumerating subsets.

// The enumerator goes without an index for this long. Less would build indexes for runs that were about to end.
inline constexpr int64_t kWorkBeforeIndexes = 10'000;
// Up to this many items it does so even if it expects to visit every subset.
inline constexpr int64_t kFewestItemsToList = 12;
// What a caller is taken to spend on each subset. An enumerator that is quicker than this gains nothing from an index.
inline constexpr int64_t kWorkPerSubset = 100;
// The work of merging one entry into a sorted list of sums.
inline constexpr int64_t kMergeWork = 4;
// A list takes another item once the waste is this much for each of its subsets, or the second number once it is split
// in two. Less builds lists that go unused, and more repeats scans that one longer scan would replace.
inline constexpr int64_t kPlainListWork = 16;
inline constexpr int64_t kSplitListWork = 4;
// One branch of the depth-first search costs about as much as this many steps of a scan.
inline constexpr int64_t kScanStepsPerBranch = 8;

// Exact searches.

// An attempt at a goal should cost this many times the one before, or else the next aims twice as far past the bound.
// Then all the refuted attempts together cost less than the last one.
inline constexpr int64_t kAttemptGrowth = 3;
// Below this an attempt costs little more than setting it up, and says nothing of how the cost grows.
inline constexpr int64_t kCheapAttempt = 30'000;
// Dominance tries pairs of a group's items only up to this size, as the pairs grow quadratically.
inline constexpr int64_t kMostItemsForPairs = 8;

// Bin completion.

// From this many groups on, subsearches share out the choices for the first two groups and not just the first.
inline constexpr int64_t kFewestGroupsForDeepSplit = 5;
// Each subsearch repeats the work on those first groups, so there is no split unless it is this small a part.
inline constexpr int64_t kWorkPerRepeatedWork = 16;

// Rebalancing.

// The items that one exact re-split may move: the cost doubles with every two, the precision with every one.
inline constexpr int kFirstSample = 12;
inline constexpr int kLargestSample = 40;
// A larger sample than this gives way to the generalised birthday method, which is more precise for the same work.
inline constexpr int kLargestFullSample = 26;
// That looks only so near the aim that it expects 2 to this power of matches. More let it gain where the aim lies far
// from the middle of the sums, and each takes time.
inline constexpr int kBirthdayMatchBits = 8;
// A sum that misses by more than this part of the mean value first gets a whole sample of this size, which is cheap.
inline constexpr double kMissBeforeBirthday = 0x1p-10;
inline constexpr int kSampleBeforeBirthday = 18;
// Twice the work makes the birthday method eight times as precise, so one failure counts as this many.
inline constexpr int kBirthdayFailure = 3;
// Failures in a row, less the successes, before samples grow.
inline constexpr int kSamplePatience = 8;
// A sum that misses by this many times the spacing of a sample's sums would gain nothing from a larger sample.
inline constexpr double kCoarseMiss = 256;
// The items that differencing reduces to a sample. More cancel more digits, at n log n. Their number doubles with each
// item that the sample grows, from the first of these at kFirstSample.
inline constexpr int64_t kFirstDifferencing = 16;
inline constexpr int64_t kLargestDifferencing = 2'048;
// After this many moves with no gain, groups that are on target trade items too, which opens new moves for the others.
inline constexpr int64_t kStallsBeforeStirring = 4;
// After this many, and the second number for each group, it perturbs the split and starts over.
inline constexpr int64_t kStallsBeforeRestart = 30;
inline constexpr int64_t kStallsPerGroup = 4;
// A local search that has started over this often is unlikely to be the one that ends the call.
inline constexpr int64_t kPromisingRestarts = 8;
// The groups that are compared when looking for a good partner. More find a better one, at a cost in each move.
inline constexpr int64_t kPartnersCompared = 16;
// A split that is still improving is offered after this many times the work of an offer, which reads every item.
inline constexpr int64_t kWorkPerOfferWork = 4;
// Where nothing says how large the sums should be, the aims span this part of the range, from its top down.
inline constexpr double kAimRange = 0.9;

// Blocks.

// One listing may take this part of the engine's work so far, within these limits. Wide values need long listings, and
// scarce sums need many.
inline constexpr int64_t kWorkPerBlockEffort = 16;
inline constexpr int64_t kFirstBlockEffort = 500'000;
inline constexpr int64_t kFirstBlockEffortPerPair = 10;  // of items, so that few are soon left to the exact searches
inline constexpr int64_t kMostBlockEffort = 16'000'000;
// The choice of sizes may take as much as this many listings.
inline constexpr int64_t kSizeChoiceEfforts = 2;
// A group may grow by this many items, and an eighth, before the attempt is given up.
inline constexpr int64_t kMostExtraBlockItems = 6;
// The first cells offer 2^10 choices, and the next four times as many. Each choice in a half costs about this much
// work.
inline constexpr int kFirstCellBits = 10;
inline constexpr int64_t kWorkPerCellChoice = 30;
// With fewer items, the enumerator's scan for a pair is as quick as cells are.
inline constexpr int64_t kFewestItemsForCells = 4;
// From this many items on, a group's size says little of how many ways there are to fill it.
inline constexpr int64_t kSizeWithPlentifulSums = 4;
// The groups that one move of the local search fills again. More free more items, and fail more often.
inline constexpr int64_t kMostGroupsRefilled = 4;
// After this many attempts it is unlikely to be the engine that ends the call.
inline constexpr int64_t kPromisingBlockAttempts = 8;

// Greedy packing.

// The steps that the search for one bin's fullest contents may take after its first descent. More fill bins more
// tightly. With many distinct values they share kFillStepsInAll, down to the fewest.
inline constexpr int64_t kMostFillSteps = 200;
inline constexpr int64_t kFewestFillSteps = 8;
inline constexpr int64_t kFillStepsInAll = 1'000'000;
// The kinds that are filled on trial for each pattern, from the least cost per capacity on, and those that may fail.
inline constexpr int kKindsFilled = 4;
inline constexpr int kKindsFailed = 16;
// Dealing looks for the fewest bins to within one part in this many. Each doubling costs up to two more deals.
inline constexpr int64_t kDealingPrecision = 128;

// Signed sums.

// A list that the caps cut to this part of its length is not split in two, as their pairs could not be cut.
inline constexpr double kThinnedSignedList = 0.85;

// The sweep.

// The fewest subsets that a band aims at, and the listing work that earns it one more. Each band costs a new scan.
inline constexpr int64_t kFewestSubsetsPerBand = 256;
inline constexpr int64_t kWorkPerBandSubset = 100;
// The most that it holds at once, from all bands. Sorting them cannot be interrupted.
inline constexpr int64_t kMostSweptSubsets = 1'000'000;

}  // namespace kss::tuning
