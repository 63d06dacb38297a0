// The inner loops of the join, compiled once per instruction set and chosen at run time.
#pragma once

#include <cstdint>

namespace kss::join {

// A sum, reduced to 32 bits. The keys of two sums that match differ by less than 2^kSlackBits; see KeyScale.
using Key = std::uint32_t;
inline constexpr int kSlackBits = 4;

// The loops may read and write this many elements past the end of an array of keys or of positions.
inline constexpr int kOverrun = 64;

// A bit for each *cell*, which is some bits of a key. Bit i is bit i % 32 of word i / 32.
struct Filter {
    std::uint32_t* words;
    int shift;           // at least kSlackBits
    std::uint32_t mask;  // the number of cells, less 1
};

struct JoinKernels {
    // For each i below count, moves from[i] forward to the first entry of `inner` for which outer[i] + inner[entry] is
    // at least `limit`, and stores that in to[i]. ends[i] is the end of the entries that belong to i. The kOverrun
    // positions from there on hold UINT64_MAX.
    void (*seek)(const std::uint64_t* outer, const std::uint64_t* inner, const std::int32_t* ends, std::uint64_t limit,
                 const std::int32_t* from, std::int32_t* to, std::int64_t count);
    // Run i consists of outer[i] plus each of the keys from inner[starts[i]] on. It takes the places from places[i] to
    // before places[i + 1]. This writes those from `first` to before `last`; the first of them lies in run 0.
    void (*expand)(const Key* outer, const Key* inner, const std::int32_t* starts, const std::int64_t* places,
                   std::int64_t first, std::int64_t last, Key* keys);
    // Sets the bit of each key's cell.
    void (*insert)(const Filter& filter, const Key* keys, std::int64_t count);
    // Lists the indices of those keys for which the bit of the cell of key - bias is set, or the next bit. The bit past
    // the last cell must repeat the first, and there must be a word to spare after it. Returns how many there are.
    std::int64_t (*probe)(const Filter& filter, Key bias, const Key* keys, std::int64_t count, std::int32_t* passed);
};

// Those for the instruction set of table/kernels.hpp. AVX-512 runs the loops of AVX2.
const JoinKernels& join_kernels();

}  // namespace kss::join
