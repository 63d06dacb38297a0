#pragma once

#include "core/arithmetic.hpp"

namespace kss {

// The words in one task of a pass over a table, and between two checks of the time limit. Fewer balance the threads
// better and stop sooner; more spend less on handing out tasks.
inline constexpr int64_t kTaskWords = 1 << 14;

// A pass is shared between threads if it has at least this many words. Below that, waking them and moving the words
// between their caches costs more than it saves.
inline constexpr int64_t kParallelWords = 1 << 16;

// Rows of at least this many words are updated one by one, which skips more of the empty and the settled words.
// Shorter ones are updated a plane at a time, which keeps the vectors full.
inline constexpr int64_t kLongRowWords = 32;

// The bookkeeping for one line takes about as long as updating this many words.
inline constexpr int64_t kLineOverheadWords = 32;

// A table of one axis has no empty lines to skip, so it moves its points one by one until there is about one for every
// this many words in use. Moving a point takes about as long as updating that many words. A lower figure also needs a
// longer list.
inline constexpr int64_t kPointWords = 32;

// A Ceiling (see lines.hpp) lets words settle although some sums are unreachable, but needs a table of its own. It is
// built if the main table has at least kCeilingBytes, and is at least kCeilingShare times as large as the ceiling's.
inline constexpr int64_t kCeilingBytes = 1 << 13;
inline constexpr int64_t kCeilingShare = 32;

// Groups are first sought in a sample of the items whose total is this many times what the target needs. A smaller
// sample is quicker to try, and more often fails.
inline constexpr double kSampleSlack = 1.2;

// Bellman's cost in nanoseconds, fitted on one thread with AVX-512. Costs that are too high make "auto" search for
// longer before it turns to a table; too low, and it builds tables that a search would have spared.
inline constexpr double kItemNanoseconds = 30;         // to sort and bundle it
inline constexpr double kStepNanoseconds = 300;        // to set up the moves of one bundle
inline constexpr double kLineNanoseconds = 120;        // to find what a bundle changes in one line
inline constexpr double kCachedWordNanoseconds = 0.6;  // to update a word of a table of at most kCachedWords
inline constexpr double kWordNanoseconds = 1.2;        // the same in a larger one
inline constexpr double kFreshWordNanoseconds = 2.5;   // for the system to supply a word
inline constexpr double kCachedWords = 1 << 17;
// The middle of a table is full after this many times the steps that it takes for the ways to place the items to
// outnumber the cells.
inline constexpr double kFillingSteps = 1.5;
// With size axes, the share of the cells whose sums and sizes can go together.
inline constexpr double kSizedShare = 0.4;
// The width of the band along each edge that never settles, in multiples of the largest value that it took to fill the
// middle.
inline constexpr double kOpenBandValues = 1;

}  // namespace kss
