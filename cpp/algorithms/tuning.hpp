#pragma once

#include "core/model.hpp"

namespace kss {

// The modulus may go up to this multiple of the paper's, and further while an average class keeps this many items.
// A larger one is nearly always faster, but with one item to a class the algorithm would be Bellman's.
inline constexpr double kModulusFactor = 4;
inline constexpr double kItemsPerClass = 4;

// Colourings and subtrees run side by side if their tables have this many bytes. Smaller ones are done before a thread
// has woken. Larger ones keep all threads busy within one sumset, with less memory.
inline constexpr Window kParallelOperandBytes{1 << 10, 1 << 20};
// They do so only if each thread has room for this many such tables and bytes, which cover an FFT in double precision.
inline constexpr int64_t kWorkingTables = 1024;
inline constexpr int64_t kWorkingBytes = 16 << 20;

// Nanoseconds, to go with those in sumset/tuning.hpp.
inline constexpr double kItemCost = 1000;          // making the points of one item
inline constexpr double kRestoredPointCost = 100;  // taking one sum of quotients back to a sum of values

}  // namespace kss
