// How much effort goes into choosing among equally good answers and explaining why there is none, and how the solver
// chooses between the search and the tables. None of it affects what is proved. Work is counted in the units of
// WorkCounter, of one or two nanoseconds.
#pragma once

#include <algorithm>

#include "core/model.hpp"

namespace kss::tuning {

// What starting a search costs, which its engines do not count.
inline constexpr int64_t kSetUpWork = 5'000;
inline constexpr int64_t kSetUpWorkPerItem = 100;

// Packing. Turns are this short because the pattern search takes its next step only between rounds.
inline constexpr double kPackingShare = 0.5;
// With more distinct values, one linear program takes many seconds, and the pattern search is no favourite.
inline constexpr int64_t kMostRowsToFavour = 3'000;
// Nor is it with more items a bin than this, which pricing must pick one by one.
inline constexpr int64_t kMostItemsPerPattern = 50;
// Where it is the favourite, a search of fixed bins gets this part of a turn, and waits this long for each item, as its
// time grows with the copies. Elsewhere it waits only for what its start costs.
inline constexpr double kFixedBinsShare = 0.05;
inline constexpr int64_t kFixedBinsDelayPerItem = 2'000;

// What the two of them take together, at the least.
inline constexpr int64_t kFixedBinsBytesPerItem = 200;
// The volume bound takes a few milliseconds for this many kinds of bin.
inline constexpr size_t kKindsAlwaysBounded = 100;

// The work for exchanges of items, of a look-up in the sorted items, and of looking at one of them.
inline constexpr int64_t kExchangeWork = 10'000'000;
inline constexpr int64_t kLookUpWork = 100;
inline constexpr int64_t kItemWork = 4;
// The items on each side of a target that are looked at for a single one to match it.
inline constexpr int64_t kMostLookedAt = 1'000;

// The work for making all sums exact at once, for making one exact (twice), for merely closer sums, and for groups
// without cancelling items. A call with a tolerance pays the first three in full whenever exact sums are neither found
// nor ruled out, so together they stay below what a person notices.
inline constexpr int64_t kAllExactWork = 16'000'000;
inline constexpr int64_t kOneExactWork = 4'000'000;
inline constexpr int64_t kCloserWork = 1'000'000;
inline constexpr int64_t kFewerItemsWork = 5'000'000;

// Larger problems get more for each step, as every attempt has to read their items, but not without end.
inline int64_t refining_work(int64_t work, const Problem& problem) {
    constexpr int64_t per_item = 100;
    constexpr int64_t per_item_and_group = 200;
    constexpr int64_t most_for_groups = 20'000'000;
    const int64_t items = std::ssize(problem.values);
    return work + per_item * items + std::min(per_item_and_group * items * std::ssize(problem.groups), most_for_groups);
}

// The most work for the first answer of a rebalancing, whatever the limits.
inline constexpr int64_t kGreedyMovesWorkPerItem = 2'000;
inline constexpr int64_t kMostGreedyMovesWork = 200'000'000;

// The work for finding a target that no subset reaches, in all and for each target.
inline constexpr int64_t kDiagnosisWork = 100'000'000;
inline constexpr int64_t kDiagnosisWorkPerGroup = 10'000'000;

// The table's cost is known and the search's is not, so searching first for nearly as long loses little either way.
// This is the work that the search gets for each nanosecond that the table would take.
inline constexpr double kSearchBeforeTable = 0.4;
// Estimating that cost takes a pass over the problem, so it waits for this much work, and more for each item and group.
inline constexpr int64_t kWorkBeforeEstimate = 10'000;
inline constexpr int64_t kWorkBeforeEstimatePerItem = 200;

// While a table grows, it is scanned for an answer that cannot be beaten. A scan of at most this many words runs after
// every step, and a longer one each time the steps have doubled. Scanning more often stops sooner, but is wasted when
// there is no such answer.
inline constexpr int64_t kCheapScanWords = 256;

// In reachable_sums, Bellman's method does this much work, plus so much for each item and each word of the table,
// before the deterministic algorithm is considered. That counts the table's points and sorts the items, which should be
// a small part of the call.
inline constexpr int64_t kWorkBeforeOtherTable = 20'000'000;
inline constexpr int64_t kWorkBeforeOtherTablePerItem = 1000;
inline constexpr int64_t kWorkBeforeOtherTablePerWord = 100;
// A unit of that work, on the scale of the deterministic algorithm's estimate, in a table of one axis and of several.
inline constexpr double kRowWorkNanoseconds = 0.5;
inline constexpr double kPlaneWorkNanoseconds = 1;
// Bellman's method is given up once it has taken this share of that estimate, and would at its present pace still need
// kDeterministicHandicap times the estimate. Lower figures waste less of its work, and more often give it up just
// before its table settles.
inline constexpr double kLeastBellmanShare = 0.06;
inline constexpr double kDeterministicHandicap = 1.2;

// Recovering groups costs kRecoveryRuns times as much as filling the table, plus kRecoveryNanoseconds for each bundle
// placed. At most kTypicalPlacedBundles are assumed to be placed.
inline constexpr double kRecoveryRuns = 1.5;
inline constexpr double kRecoveryNanoseconds = 4000;
inline constexpr int64_t kTypicalPlacedBundles = 64;

// A packing or a partition gets a greedy answer whatever the limits, up to this many items, and a packing up to this
// many distinct values. Each step then takes about a tenth of a second at most, during which it cannot be interrupted.
inline constexpr int64_t kItemsAlwaysSorted = 1'000'000;
inline constexpr int64_t kValuesAlwaysPacked = 20'000;

}  // namespace kss::tuning
