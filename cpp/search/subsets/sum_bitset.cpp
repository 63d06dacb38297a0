#include "search/subsets/sum_bitset.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/window_arithmetic.hpp"
#include "table/bit_table.hpp"

namespace kss {

SumBitset::Shape SumBitset::shape_for(const SortedValues& values, const Group& envelope, bool sized) {
    const int64_t offset = -values.smallest(values.negatives());
    const int64_t highest = std::clamp<int64_t>(envelope.sum.high, 0, values.sum(0, values.positives()));
    const int64_t layers = sized && offset == 0 ? std::clamp<int64_t>(envelope.size.high, 0, values.size()) + 1 : 1;
    return {(highest + offset) / kWordBits + 1, layers, values.size() + 1};
}

int64_t SumBitset::work_for(const Shape& shape) {
    return saturating_mul(work_per_row(shape), shape.layers * shape.suffixes);
}

SumBitset::SumBitset(const SortedValues& values, const Shape& shape, WorkCounter& counter)
    : shape_(shape), offsets_(shape.suffixes) {
    const int64_t suffix_words = shape.layers * shape.words;
    const int64_t grows = counts_sizes() ? 1 : 0;
    const Kernels& kernel = kernels();
    bits_.resize(shape.suffixes * suffix_words);
    std::fill_n(&bits_[start_of(values.size(), 0)], suffix_words, 0);
    bits_[start_of(values.size(), 0)] = 1;
    for (int64_t suffix = values.size() - 1; suffix >= 0; --suffix) {
        std::copy_n(&bits_[start_of(suffix + 1, 0)], suffix_words, &bits_[start_of(suffix, 0)]);
        offsets_[suffix] = offsets_[suffix + 1] - std::min<int64_t>(values[suffix], 0);
        for (int64_t layer = shape.layers - 1; layer >= grows; --layer) {
            kernel.or_shifted(&bits_[start_of(suffix, layer)], shape.words, &bits_[start_of(suffix, layer - grows)],
                              shape.words, std::abs(values[suffix]));
            counter.spend(work_per_row(shape));
        }
    }
}

bool SumBitset::any(int64_t from, const Group& want) const {
    const Window layers = counts_sizes() ? intersect(want.size, {0, shape_.layers - 1}) : Window{0, 0};
    const Window bits = intersect(minus(want.sum, -offsets_[from]), {0, shape_.words * kWordBits - 1});
    for (int64_t layer = layers.low; layer <= layers.high; ++layer) {
        if (lowest_bit(row(from, layer), bits) != kNoBit) return true;
    }
    return false;
}

}  // namespace kss
