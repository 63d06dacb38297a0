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

}  // namespace kss
