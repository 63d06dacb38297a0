// The sums that subsets of some items can reach, one bit each: Bellman's algorithm for a single group. It keeps a
// copy for each suffix of the items, and can keep a row for each subset size.
#pragma once

#include <span>
#include <vector>

#include "core/big_vector.hpp"
#include "core/sorted_values.hpp"
#include "core/work_counter.hpp"
#include "table/kernels.hpp"

namespace kss {

class SumBitset {
public:
    struct Shape {
        int64_t words = 0;
        int64_t layers = 1;    // one per size, or one for all sizes
        int64_t suffixes = 1;  // one for the items from each position on

        [[nodiscard]] int64_t bytes() const {
            return saturating_mul(saturating_mul(words, layers * suffixes), sizeof(Word));
        }
    };

    // Enough for subsets within `envelope`, counting their sizes too if `sized` and no value is negative.
    static Shape shape_for(const SortedValues& values, const Group& envelope, bool sized);
    static int64_t work_for(const Shape& shape);

    SumBitset() = default;
    SumBitset(const SortedValues& values, const Shape& shape, WorkCounter& counter);

    [[nodiscard]] bool built() const { return !bits_.empty(); }
    [[nodiscard]] bool counts_sizes() const { return shape_.layers > 1; }
    [[nodiscard]] int64_t bytes() const { return bytes_of(bits_); }

    // Whether items from position `from` on can meet these windows, which lie within the envelope.
    [[nodiscard]] bool any(int64_t from, const Group& want) const;

private:
    static int64_t work_per_row(const Shape& shape) { return 20 + 2 * shape.words; }
    [[nodiscard]] int64_t start_of(int64_t suffix, int64_t layer) const {
        return (suffix * shape_.layers + layer) * shape_.words;
    }
    [[nodiscard]] std::span<const Word> row(int64_t suffix, int64_t layer) const {
        return std::span(bits_).subspan(start_of(suffix, layer), shape_.words);
    }

    Shape shape_;
    BigVector<Word> bits_;
    // Each suffix's row counts from the sum of its negative values, so that every item moves bits upwards.
    std::vector<int64_t> offsets_;
};

}  // namespace kss
