#pragma once

#include "core/model.hpp"

namespace kss {

// The candidates for the modulus go up to kModulusFactor times the paper's, or until an average class has only
// kItemsPerClass items, whichever is larger. A larger modulus is nearly always faster, but with one item to a class the
// algorithm would be Bellman's.
inline constexpr double kModulusFactor = 4;
inline constexpr double kItemsPerClass = 4;

// Colouring rounds and subtrees are evaluated in parallel if the bytes of their tables lie in this range. Smaller ones
// are done before a thread has woken. Larger ones keep all threads busy within one sumset, which takes less memory.
inline constexpr Window kParallelOperandBytes{1 << 10, 1 << 20};
// That also needs free memory on each thread for this many such tables plus this many bytes, which is enough for an FFT
// in double precision.
inline constexpr int64_t kWorkingTables = 1024;
inline constexpr int64_t kWorkingBytes = 16 << 20;

// Costs in nanoseconds, on the same scale as those in sumset/tuning.hpp.
inline constexpr double kItemCost = 1000;          // making the points of one item
inline constexpr double kRestoredPointCost = 100;  // taking one sum of quotients back to a sum of values

}  // namespace kss
