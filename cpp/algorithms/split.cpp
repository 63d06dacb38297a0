#include "algorithms/split.hpp"

#include <algorithm>

#include "core/work_counter.hpp"

namespace kss {
namespace {

Word reversed(Word word) {
    Word mask = ~Word{0};
    for (int width = kWordBits / 2; width > 0; width /= 2) {
        mask ^= mask << width;
        word = (word >> width & mask) | (word & mask) << width;
    }
    return word;
}

// The 64 bits that end at bit `last` >= 0, with zeros for those outside the row.
Word bits_up_to(std::span<const Word> row, int64_t last) {
    const int64_t index = last / kWordBits;
    const Word upper = index < std::ssize(row) ? row[index] : 0;
    const Word lower = index > 0 && index <= std::ssize(row) ? row[index - 1] : 0;
    return upper << (kWordBits - 1 - last % kWordBits) | lower >> 1 >> last % kWordBits;
}

// The lowest set bit x of `first` for which bit total - x of `second` is set, or kNoBit. Only the words of `first` that
// overlap `range` are read. As x rises its partner falls, so each word is ANDed with its 64 partners in reverse order.
int64_t split_rows(std::span<const Word> first, std::span<const Word> second, int64_t total, Window range,
                   WorkCounter& counter) {
    for (int64_t index = range.low / kWordBits; index <= range.high / kWordBits; ++index) {
        counter.spend(1);
        if (first[index] == 0) continue;
        const Word partners = bits_up_to(second, total - index * kWordBits);
        if (partners == 0) continue;
        const Word both = first[index] & reversed(partners);
        if (both != 0) return index * kWordBits + std::countr_zero(both);
    }
    return kNoBit;
}

}  // namespace

std::optional<Split> find_split(const BitTable& first, const BitTable& second, std::span<const int64_t> target,
                                Budget& budget) {
    const int axes = first.axes();
    std::vector<int64_t> low(axes);
    std::vector<int64_t> widths(axes);
    for (int axis = 0; axis < axes; ++axis) {
        low[axis] = std::max<int64_t>(target[axis] - second.bounds()[axis], 0);
        widths[axis] = std::min(target[axis], first.bounds()[axis]) - low[axis];
        if (widths[axis] < 0) return std::nullopt;
    }
    const Window columns{low.back(), low.back() + widths.back()};
    Split split{low, low};
    std::vector<int64_t> offset(axes);
    WorkCounter counter(budget);
    do {
        for (int axis = 0; axis < axes; ++axis) {
            split.first[axis] = low[axis] + offset[axis];
            split.second[axis] = target[axis] - split.first[axis];
        }
        const int64_t column = split_rows(first.row(first.row_of(split.first)), second.row(second.row_of(split.second)),
                                          target.back(), columns, counter);
        if (column != kNoBit) {
            split.first.back() = column;
            split.second.back() = target.back() - column;
            return split;
        }
    } while (next_row(offset, widths));
    return std::nullopt;
}

}  // namespace kss
