// The constants of the strategy "evidence". Unlike those of the other engines, they shape the answer: which matches are
// settled, which are left out as noise, and where a search is cut short. bench/evidence.py measures their effect.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::reconciling::evidence::tuning {

// Chance.

// No settled match is likelier than this to be a coincidence, unless the ledger has too few lines to tell.
inline constexpr double kMostChance = 0.03;
inline constexpr int64_t kShortLedger = 24;
// It is unlikely that more than one in this many of them is false, and no more than this share is expected to be.
inline constexpr int64_t kSettledPerMistake = 100;
inline constexpr double kMostFalseShare = 0.005;
// A match likelier than this to be a coincidence is noise, if its pass has this many such. Fewer are soon reviewed.
inline constexpr double kNoise = 0.75;
inline constexpr int64_t kFewestNoisy = 4;
// Matches that differ by the full fee have a pass of their own if there are this many.
inline constexpr int64_t kFewestFullFees = 6;
// Up to this many lines are doubted if their amounts repeat. A key needs that many lines to show whether its own do.
inline constexpr int64_t kLargestDoubted = 8;
inline constexpr int64_t kFewestForRepeats = 8;
// A line is not searched from if chance would give it this many groups of one shape, and all lines this many.
inline constexpr double kHopeless = 2.5;
inline constexpr double kFewestHopeless = 100;
// The groups that are drawn for an anchor, and the least for all, to see which sums are common.
inline constexpr int64_t kDrawsPerAnchor = 16;
inline constexpr int64_t kFewestDraws = 2'000;
// Of those, this many on each side of a sum tell how dense they are there.
inline constexpr int kNeighbours = 48;
// The anchors that stand for all, and the ranges into which the lags of pairs are sorted.
inline constexpr int64_t kSampledAnchors = 1'000;
inline constexpr int64_t kLagBins = 16;
// So that one customer's twin invoices in a short ledger say little of the others, this many keys are added.
inline constexpr double kKeysWithoutRepeats = 30;
// An estimate from a few anchors counts that from all of them as this many more.
inline constexpr double kLean = 10;
inline constexpr int kEstimationSteps = 40;

// References.

// A token is rare if it is on this many lines of each side, or one in that many,
inline constexpr int64_t kRareLines = 3;
inline constexpr int64_t kRareShare = 20;
// and links a line to no more than this many others.
inline constexpr int64_t kMostLinksPerToken = 8;
// In its reach, it may be on this many times as many lines that are taken or have another key.
inline constexpr int64_t kMostPassedOver = 32;
// Up to this many links, all their subsets are tried. Of more, one at a time is left out.
inline constexpr int kMostLinksForSubsets = 12;
// Two sums are near if they differ by at most one part in this many.
inline constexpr int64_t kNearShare = 8;
// How likely a link by a long number is to be an accident, beside one by a short number or a word.
inline constexpr double kLongNumberAccident = 0.02;
// Numbers that link this many sets whose sums are not even near, while fewer than one in that many adds up, are taken
// to be no references.
inline constexpr int64_t kFewestDistrusted = 12;
inline constexpr int64_t kTrustedShare = 5;

// Effort, in the units of WorkCounter.

// What each pass may spend, and all searches for groups together.
inline constexpr int64_t kTurn = 400'000'000;
inline constexpr int64_t kTurnPerLine = 6'000;
// One line may take this many times its even part of what is left.
inline constexpr int64_t kAnchorShares = 8;
// The lines without a key join the pool of each key. An anchor's pools may hold this many more than the book.
inline constexpr int64_t kMostPooled = 200'000;
// Drawing the groups of one shape may take one part in this many.
inline constexpr int64_t kSurveyShare = 16;
// A search takes no more lines, so that it fits the stack of any thread.
inline constexpr int64_t kDeepestSearch = 200;
// For the choice among the candidates of a pass.
inline constexpr int64_t kPackingTurn = 5'000'000;
inline constexpr int64_t kPackingTurnPerEntry = 100;
// The greedy choice stands if the candidates hold more than this many times the lines of a long ledger.
inline constexpr int64_t kMostPacked = 6;
// A pass lists about this many candidates at most, within these limits for one line.
inline constexpr int64_t kMostListed = 200'000;
inline constexpr int64_t kShortestList = 4;
inline constexpr int64_t kLongestList = 200;
// Likewise for the runs of days that may be paid in one sum, and the days in one of them.
inline constexpr int64_t kMostRuns = 200'000;
inline constexpr int64_t kShortestRunLimit = 5;
inline constexpr int64_t kLongestRunLimit = 62;

}  // namespace kss::reconciling::evidence::tuning
