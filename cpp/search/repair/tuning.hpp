// The repair engine's constants that trade one kind of instance against another. None affects what is true.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::tuning {

// The engine.

// Closing a group moves the list of free items, so a whole pass grows with the square of their number.
inline constexpr int64_t kMostItemsToRepair = 200'000;
// The shortest search makes this many repairs, and the second number for each group. Short searches get away from a bad
// start sooner, and long ones learn which groups are scarce.
inline constexpr int64_t kRepairsPerStart = 30;
inline constexpr int64_t kRepairsPerGroup = 4;
// After this many starts with one goal, the bound is likely to be out of reach.
inline constexpr int64_t kPromisingStarts = 3;
// The searches that run side by side. More use more cores, but each gets less of the work and the memory.
inline constexpr int64_t kMostWalkers = 4;
// If the goal needs this part of the places that size limits leave, no choice of fills can save many items.
inline constexpr int64_t kTightPlacesPercent = 90;

// Listing fills.

// Up to this many items, all their subsets are listed. The work doubles with every two more.
inline constexpr int64_t kItemsListedWhole = 24;
// Up to this many, a plain search lists them sooner than sorted lists of sums do.
inline constexpr int64_t kFewestItemsListedEagerly = 12;
// The fills that one listing of few items may yield, and one of many. More give a cheaper fill, and a slower step.
inline constexpr int64_t kWholeFillsCompared = 64;
inline constexpr int64_t kFillsCompared = 16;
// The first band has this many items on each side of the mean. A narrower one seldom holds a fill.
inline constexpr int64_t kFirstBand = 6;
// Fills of more items are too costly to look for one size at a time.
inline constexpr int64_t kMostBandSize = 5;
// The most work for one listing, and for one of all the items, which is a group's last resort. A turn cannot end
// during a step. A group gets it in equal parts, one more each time that it needs donors.
inline constexpr int64_t kMostFillEffort = 1'200'000;
inline constexpr int64_t kMostEffortOnAllItems = 16'000'000;
inline constexpr int64_t kFailuresToMostEffort = 4;
// Where the aims leave room, a group may use this many even shares of it. Fewer make its fills rare, and more leave the
// last groups none. The number doubles each time that the group needs donors, up to the second number of times.
inline constexpr int64_t kFairShares = 2;
inline constexpr int64_t kMostShareDoublings = 20;

// Donors.

// The sets of one donor that a repair compares, and half as many of two. More eject less, in a slower step.
inline constexpr int64_t kDonorTries = 6;
// Drawing a donor fails on a free item, and is tried this often.
inline constexpr int64_t kDrawsPerDonor = 16;
// The largest free item becomes an anchor after this many repairs. Placing it tends to open more groups than it closes.
inline constexpr int64_t kAnchorPatience = 16;

// The costs of a fill. Only their ratios matter.

// Under Preference::fewest, an item costs this much, and the smallest the second number more.
inline constexpr int64_t kTakenItemCost = 100;
inline constexpr int64_t kSmallItemCost = 100;
// Under Preference::extremes, the largest and the smallest cost this much less than the middle one.
inline constexpr int64_t kExtremeItemGain = 100;
// There, each repair also takes this much off every free item that must be placed. More places the awkward ones sooner,
// and forgets sooner which those were.
inline constexpr int64_t kWaitingItemGain = 10;
// Each search adds up to this much at random. More makes searches differ more, and each choose worse.
inline constexpr int64_t kItemCostNoise = 20;
// An anchor costs this much less each time that it is placed, so that it stays.
inline constexpr int64_t kAnchorGain = 100;
// One more open group needs about as many more free items as this pays for.
inline constexpr int64_t kEjectionCost = 1'000;
// More protects scarce groups sooner, but soon outweighs the items.
inline constexpr int64_t kEjectionCostPerFailure = 20;
// For each earlier use of the same fill. More leaves a circle sooner, and good fills with it.
inline constexpr int64_t kRepeatCost = 300;
// The uses are counted by hash in a table of this size. In a smaller one, new fills pass for old ones.
inline constexpr int64_t kFillCounters = 4'096;
inline constexpr int64_t kFillCountersPerItem = 4;

// The beam search.

// With more items, answers are so many that repair finds one sooner. A state has a bit for each.
inline constexpr int64_t kMostBeamItems = 128;
// With fewer groups, the choices for the first one are all that there is to search.
inline constexpr int64_t kFewestBeamGroups = 4;
// The states that the first pass keeps of each level. The number doubles up to the second, past which sorting them
// would hold up the time limit.
inline constexpr int64_t kFirstBeamWidth = 256;
inline constexpr int64_t kMostBeamWidth = 262'144;
// The fills that are listed for each group: this many, and one more for each second number of states. Every state tries
// them all, and the later ones take too many items to be of much use.
inline constexpr int64_t kFewestBeamFills = 500;
inline constexpr int64_t kStatesPerBeamFill = 32;
// A fill has at most this many times the mean number of items. Each size costs a layer of the enumerator's bitset.
inline constexpr int64_t kMeanSizesPerBeamFill = 2;
// An item is huge if it fits only a part of the groups, which each pass draws from this range. With a larger part the
// order of the groups is better, but the guess of where each such item goes is less often right.
inline constexpr int64_t kLeastHugeFitPercent = 25;
inline constexpr int64_t kMostHugeFitPercent = 65;
// The passes with such a guess that follow each plain one, and share as much work. More try more guesses, less well.
inline constexpr int64_t kGuessesPerBeamWidth = 4;

}  // namespace kss::tuning
