#pragma once

#include <array>

#include "core/model.hpp"

namespace kss {

// The multiples of the paper's modulus that the cost model may choose from. Larger moduli are nearly always faster,
// since they shrink the classes until the algorithm is Bellman's; a fixed range keeps the paper's bound on the time.
inline constexpr std::array kModulusFactors = {0.5, 1.0, 2.0, 4.0};

// Colourings and subtrees run side by side if their tables have this many bytes. Smaller ones are done before a thread
// has woken. Larger ones keep all threads busy within one sumset, with less memory.
inline constexpr Window kSideBySideBytes{1 << 10, 1 << 20};
// They do so only if each thread has room for this many such tables and bytes, which cover an FFT in double precision.
inline constexpr int64_t kWorkingTables = 1024;
inline constexpr int64_t kWorkingBytes = 16 << 20;

// Nanoseconds, to go with those in sumset/tuning.hpp.
inline constexpr double kItemCost = 1000;          // making the points of one item
inline constexpr double kRestoredPointCost = 100;  // taking one sum of quotients back to a sum of values

}  // namespace kss
