#pragma once

#include "core/arithmetic.hpp"

namespace kss {

// The words in one task of a pass over a table, and between two looks at the clock. Fewer balance the threads better
// and stop sooner; more spend less on handing out tasks.
inline constexpr int64_t kTaskWords = 1 << 14;

// The words from which a pass is shared between threads. Below that, waking them and moving the words between their
// caches costs more than it saves.
inline constexpr int64_t kParallelWords = 1 << 16;

// Rows of at least this many words are updated one by one, which skips more of the empty and the settled words.
// Shorter ones are updated a plane at a time, which keeps the vectors full.
inline constexpr int64_t kLongRowWords = 32;

// The bookkeeping for one line, in the words that the kernel would have done in that time.
inline constexpr int64_t kLineOverheadWords = 32;

// A table of one axis has no empty lines to skip, so it moves its points one by one until they pass one in this many
// of its live words. Moving a point takes about as long as updating that many; a lower figure also needs a longer list.
inline constexpr int64_t kPointWords = 32;

// A ceiling lets rows settle although some sums are out of reach, at the price of a table of its own. It is built for
// a table of at least kCeilingBytes that is at least kCeilingShare times its size.
inline constexpr int64_t kCeilingBytes = 1 << 13;
inline constexpr int64_t kCeilingShare = 32;

// Groups are first sought in a sample of the items that weighs this many times the point. A lighter one is quicker
// to try, and more often fails.
inline constexpr double kSampleSlack = 1.2;

// A search for an ideal answer runs after every item if it reads no more words than this, and otherwise only when
// the items have doubled. Looking more often stops sooner, but is wasted when there is no such answer.
inline constexpr int64_t kCheapScanWords = 256;

// "auto" weighs no other method against a run of Bellman's that is this short. A higher figure spares more weighing
// and misses more gains.
inline constexpr double kQuickTableNanoseconds = 500'000;
// Bellman often runs well below its estimate, as it skips full runs, and the deterministic algorithm well above its
// own, so the latter has to promise this much more.
inline constexpr double kDeterministicHandicap = 30;

// Bellman's cost in nanoseconds, fitted on one thread with AVX-512. Costs that are too high make "auto" search for
// longer before it turns to a table; too low, and it builds tables that a search would have spared.
inline constexpr double kItemNanoseconds = 30;         // to sort and bundle it
inline constexpr double kStepNanoseconds = 300;        // to set up the moves of one bundle
inline constexpr double kLineNanoseconds = 120;        // to find what a bundle changes in one line
inline constexpr double kCachedWordNanoseconds = 0.6;  // to update a word of a table of at most kCachedWords
inline constexpr double kWordNanoseconds = 1.2;        // the same in a larger one
inline constexpr double kFreshWordNanoseconds = 2.5;   // for the system to supply a word
inline constexpr double kCachedWords = 1 << 17;
// The steps until the middle of a table is full, in multiples of those after which placements outnumber cells.
inline constexpr double kFillingSteps = 1.5;
// With size axes, the share of the cells whose sums and sizes can go together.
inline constexpr double kSizedShare = 0.4;
// The band at each edge that never settles, in multiples of the largest value that it took to fill the middle.
inline constexpr double kOpenBandValues = 1;
// Recovering groups, in runs over the whole table and in nanoseconds for each bundle placed.
inline constexpr double kRecoveryRuns = 1.5;
inline constexpr double kRecoveryNanoseconds = 4000;
inline constexpr int64_t kTypicalPlacedBundles = 64;

}  // namespace kss
