// The constants of the join. None affects which pairs it finds, only their order and its speed.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::join {

// A half stays one list up to this length. Two such lists are built and scanned sooner than a join is set up.
inline constexpr int64_t kLongestPlainList = 1 << 13;
// Beyond that, the inner list grows to at most this many times the outer one. More makes the runs of a class longer,
// and takes more memory.
inline constexpr int64_t kInnerPerOuter = 64;
// Where memory stops the inner list, the outer one grows until it is this small a part of that.
inline constexpr int64_t kFewestInnerPerOuter = 4;
// No list grows past these lengths. Such a join takes hours, and a pass over one list cannot be interrupted.
inline constexpr int64_t kLongestInnerList = 1 << 23;
inline constexpr int64_t kLongestOuterList = 1 << 17;
// A half may take this small a part of the memory for its two lists. The join needs the rest.
inline constexpr int64_t kMemoryPerSplitHalf = 8;
// It splits early enough to have this much of that part for each entry. With less memory than the second, it never
// does.
inline constexpr int64_t kBytesPerPlainEntry = 32;
inline constexpr int64_t kLeastJoinBytes = 1 << 15;

// The sums of one half that are sifted together. They are this many for each entry of the outer list, within the two
// limits. More spread the cost of finding the runs, and fewer keep the filter in the cache.
inline constexpr int64_t kBlockPerOuter = 32;
inline constexpr int64_t kSmallestBlock = 1 << 14;
inline constexpr int64_t kLargestBlock = 1 << 20;
// Smaller blocks than this would make a join crawl, so it takes their memory even if it has not been given that.
inline constexpr int64_t kLeastBlockPerOuter = 2;
// A class aims to fill this part of a block. One that overflows it is cut, which wastes the work of finding its runs.
inline constexpr double kBlockFill = 0.75;
// A class is at most this many times as wide as the one before.
inline constexpr double kFastestWidening = 4;

// The bits of a filter for each key in it, in the first pass and in later ones. More let fewer keys through by chance.
inline constexpr int64_t kFirstBitsPerKey = 32;
inline constexpr int64_t kLaterBitsPerKey = 128;
inline constexpr int kPasses = 4;

// From this length on, the two halves are laid out side by side. Less is done before a thread has woken.
inline constexpr int64_t kShortestThreadedList = 1 << 15;
// The lanes, whatever the number of threads, so that the order of the pairs does not depend on that.
inline constexpr int64_t kMostLanes = 32;
// In one step a lane does the work of the first number of blocks, or later of up to the second, while the step stays
// this small a part of the work so far. Long steps keep a lane's arrays in the cache, and overrun a turn more.
inline constexpr int64_t kFewestBlocksPerStep = 4;
inline constexpr int64_t kMostBlocksPerStep = 16;
inline constexpr int64_t kWorkPerStepWork = 2;
// It stops sooner once it holds this small a part of a block in candidates, which may narrow the window.
inline constexpr int64_t kBlockPerCandidates = 4;
// A lane hands over the classes past the middle of its own, or past the second number of them. It must have the first
// number, as the new lane has to search for all its runs.
inline constexpr int64_t kFewestClassesToSplit = 12;
inline constexpr int64_t kMostClassesKept = 256;

// Work, in the units of WorkCounter.
inline constexpr int64_t kWorkPerKey = 1;
inline constexpr int64_t kWorkPerRun = 4;
inline constexpr int64_t kWorkPerFreshRun = 12;
inline constexpr int64_t kWorkPerCandidate = 25;
inline constexpr int64_t kWorkPerClass = 500;

}  // namespace kss::join
