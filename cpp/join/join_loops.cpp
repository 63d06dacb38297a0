// Compiled once per instruction set, with KSS_KERNELS defined. As in table/kernel_loops.cpp, a copy with special
// instructions must call no inline function that other files share.
#include <cstring>

#ifdef KSS_AVX2
#include <immintrin.h>
#endif

#include "join/join_kernels.hpp"

namespace kss::join {
namespace {

using std::int32_t;
using std::int64_t;
using std::uint32_t;
using std::uint64_t;

// Most runs are shorter than kOverrun, so a seek first tries this many strides of that length.
constexpr int kStrides = 4;
// The keys that are copied without a look at the length of their run.
constexpr int kKeysAtOnce = 32;

// Where the entry sought is more than kOverrun ahead. Returns a place that is at most that far before it.
int32_t approach(const uint64_t* inner, int32_t at, int32_t end, uint64_t least) {
    for (int stride = 0; stride < kStrides; ++stride) {
        at += kOverrun;
        if (inner[at + kOverrun - 1] >= least) return at;
    }
    while (end - at >= kOverrun) {
        const int32_t halfway = at + (end - at) / 2;
        (inner[halfway] < least ? at : end) = halfway;
    }
    return at;
}

void seek(const uint64_t* outer, const uint64_t* inner, const int32_t* ends, uint64_t limit, const int32_t* from,
          int32_t* to, int64_t count) {
    for (int64_t run = 0; run < count; ++run) {
        const uint64_t least = limit > outer[run] ? limit - outer[run] : 0;
        int64_t at = from[run];
        if (inner[at + kOverrun - 1] < least) at = approach(inner, from[run], ends[run], least);
        // A binary search without branches, so that those of several runs overlap.
        for (int64_t step = kOverrun / 2; step > 0; step /= 2) {
            at += step & -static_cast<int64_t>(inner[at + step - 1] < least);
        }
        to[run] = static_cast<int32_t>(at);
    }
}

void add_to_keys(Key* __restrict target, const Key* __restrict source, Key amount) {
#ifdef KSS_AVX2
    for (int key = 0; key < kKeysAtOnce; key += 8) {
        const __m256i keys = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(source + key));
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(target + key),
                            _mm256_add_epi32(keys, _mm256_set1_epi32(static_cast<int>(amount))));
    }
#else
    for (int key = 0; key < kKeysAtOnce; ++key) {
        target[key] = source[key] + amount;
    }
#endif
}

// What is written past the end of one run, the next overwrites.
void expand(const Key* outer, const Key* inner, const int32_t* starts, const int64_t* places, int64_t first,
            int64_t last, Key* keys) {
    for (int64_t run = 0, place = first; place < last; ++run) {
        const int64_t end = places[run + 1] < last ? places[run + 1] : last;
        for (; place < end; place += kKeysAtOnce) {
            add_to_keys(keys + (place - first), inner + starts[run] + (place - places[run]), outer[run]);
        }
        place = end;
    }
}

void insert(const Filter& filter, const Key* keys, int64_t count) {
    const auto [words, shift, mask] = filter;
    for (int64_t index = 0; index < count; ++index) {
        const uint32_t cell = keys[index] >> shift & mask;
        words[cell / 32] |= uint32_t{1} << cell % 32;
    }
}

#ifdef KSS_AVX2

// For each set of the eight lanes, their numbers in a byte each.
struct LaneLists {
    constexpr LaneLists() {
        for (int set = 0; set < 256; ++set) {
            for (int lane = 7; lane >= 0; --lane) {
                if ((set >> lane & 1) != 0) lanes[set] = lanes[set] << 8 | lane;
            }
        }
    }
    uint64_t lanes[256]{};
};
constexpr LaneLists kLaneLists;

int64_t probe(const Filter& filter, Key bias, const Key* keys, int64_t count, int32_t* passed) {
    const auto all = [](uint32_t value) { return _mm256_set1_epi32(static_cast<int>(value)); };
    const int* bytes = reinterpret_cast<const int*>(filter.words);
    const __m256i shift = all(filter.shift);
    const __m256i mask = all(filter.mask);
    int64_t found = 0;
    for (int64_t index = 0; index < count; index += 8) {
        const __m256i key = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(keys + index));
        const __m256i cell = _mm256_and_si256(_mm256_srlv_epi32(_mm256_sub_epi32(key, all(bias)), shift), mask);
        const __m256i word = _mm256_i32gather_epi32(bytes, _mm256_srli_epi32(cell, 3), 1);
        const __m256i bits = _mm256_and_si256(_mm256_srlv_epi32(word, _mm256_and_si256(cell, all(7))), all(3));
        const int set = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(bits, all(0))));
        const __m256i lanes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(static_cast<int64_t>(kLaneLists.lanes[set])));
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(passed + found), _mm256_add_epi32(lanes, all(index)));
        found += __builtin_popcount(set);
    }
    while (found > 0 && passed[found - 1] >= count) {
        --found;
    }
    return found;
}

#else

int64_t probe(const Filter& filter, Key bias, const Key* keys, int64_t count, int32_t* passed) {
    const auto [words, shift, mask] = filter;
    int64_t found = 0;
    for (int64_t index = 0; index < count; ++index) {
        const uint32_t cell = (keys[index] - bias) >> shift & mask;
        const uint64_t both = words[cell / 32] | uint64_t{words[cell / 32 + 1]} << 32;
        passed[found] = static_cast<int32_t>(index);
        found += static_cast<int64_t>((both >> cell % 32 & 3) != 0);
    }
    return found;
}

#endif

}  // namespace

extern const JoinKernels KSS_KERNELS;
const JoinKernels KSS_KERNELS{seek, expand, insert, probe};

}  // namespace kss::join
