#include "search/subsets/sum_bitset.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/window_arithmetic.hpp"
#include "table/bit_table.hpp"

namespace kss {

SumBitset::Shape SumBitset::shape_for(const SortedValues& values, const Group& envelope, bool sized,
                                      bool every_suffix) {
    const int64_t offset = -values.smallest(values.negatives());
    const int64_t highest = std::clamp<int64_t>(envelope.sum.high, 0, values.sum(0, values.positives()));
    const int64_t layers = sized && offset == 0 ? std::clamp<int64_t>(envelope.size.high, 0, values.size()) + 1 : 1;
    return {offset, (highest + offset) / kWordBits + 1, layers, every_suffix ? values.size() + 1 : 1};
}

int64_t SumBitset::work_for(const SortedValues& values, const Shape& shape) {
    const int64_t per_row = 20 + (shape.suffixes > 1 ? 2 * shape.words : shape.words / 2);
    return saturating_mul(per_row, shape.layers * (values.size() + 1));
}

SumBitset::SumBitset(const SortedValues& values, const Shape& shape, WorkCounter& counter)
    : shape_(shape), offsets_(shape.suffixes) {
    const int64_t suffix_words = shape.layers * shape.words;
    const int64_t work_per_row = work_for(values, shape) / (shape.layers * (values.size() + 1));
    const int64_t grows = counts_sizes() ? 1 : 0;
    const Kernels& kernel = kernels();
    bits_.resize(shape.suffixes * suffix_words);
    int64_t suffix = shape.suffixes - 1;
    std::fill_n(&bits_[start_of(suffix, 0)], suffix_words, 0);
    bits_[start_of(suffix, 0)] = 1;
    for (int64_t position = values.size() - 1; position >= 0; --position) {
        if (suffix > 0) {
            --suffix;
            std::copy_n(&bits_[start_of(suffix + 1, 0)], suffix_words, &bits_[start_of(suffix, 0)]);
            offsets_[suffix] = offsets_[suffix + 1];
        }
        offsets_[suffix] -= std::min<int64_t>(values[position], 0);
        for (int64_t layer = shape.layers - 1; layer >= grows; --layer) {
            kernel.or_shifted(&bits_[start_of(suffix, layer)], shape.words, &bits_[start_of(suffix, layer - grows)],
                              shape.words, std::abs(values[position]));
            counter.spend(work_per_row);
        }
    }
}

Window SumBitset::layers_of(Window sizes) const {
    return counts_sizes() ? intersect(sizes, {0, shape_.layers - 1}) : Window{0, 0};
}

Window SumBitset::bits_of(Window sums, int64_t from) const {
    return intersect(minus(sums, -offsets_[from]), {0, shape_.words * kWordBits - 1});
}

bool SumBitset::any(int64_t from, const Group& want) const {
    const Window layers = layers_of(want.size);
    const Window bits = bits_of(want.sum, from);
    for (int64_t layer = layers.low; layer <= layers.high; ++layer) {
        if (lowest_bit(row(from, layer), bits) != kNoBit) return true;
    }
    return false;
}

Window SumBitset::snap(const Group& want) const {
    const Window layers = layers_of(want.size);
    const Window bits = bits_of(want.sum, 0);
    Window reached = kNoSum;
    for (int64_t layer = layers.low; layer <= layers.high; ++layer) {
        const int64_t lowest = lowest_bit(row(0, layer), bits);
        if (lowest == kNoBit) continue;
        reached = hull(hull(reached, lowest - offsets_[0]), highest_bit(row(0, layer), bits) - offsets_[0]);
    }
    return reached;
}

}  // namespace kss
