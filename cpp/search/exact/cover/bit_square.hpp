// Transposes a square of 64 by 64 bits, which turns 64 sets of items into one word for each item.
#pragma once

#include <span>

#include "core/arithmetic.hpp"

namespace kss {

// Afterwards bit j of word i is what bit i of word j was. Each pass cuts the square into smaller ones, of 2 * kSide
// bits a side, and swaps the two quarters of each that lie off its diagonal.
template <int kSide = 32>
void transpose_bits(std::span<uint64_t, 64> words) {
    constexpr uint64_t kLowHalves = ~uint64_t{0} / ((uint64_t{1} << kSide) + 1);
    for (int first = 0; first < 64; first += 2 * kSide) {
        for (int word = first; word < first + kSide; ++word) {
            const uint64_t differ = (words[word] >> kSide ^ words[word + kSide]) & kLowHalves;
            words[word] ^= differ << kSide;
            words[word + kSide] ^= differ;
        }
    }
    if constexpr (kSide > 1) transpose_bits<kSide / 2>(words);
}

}  // namespace kss
