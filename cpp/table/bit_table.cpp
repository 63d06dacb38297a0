#include "table/bit_table.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <utility>

#include "core/work_counter.hpp"
#include "table/tuning.hpp"

namespace kss {
namespace {

using std::uint8_t;

constexpr Word kLowBits = 0x0101010101010101;

// Bit i of the result tells whether cells[i] is set.
Word pack_word(const uint8_t* cells, int64_t count) {
    Word word = 0;
    int64_t cell = 0;
    for (; std::endian::native == std::endian::little && cell + 8 <= count; cell += 8) {
        Word bytes = 0;
        std::memcpy(&bytes, cells + cell, sizeof(bytes));
        const Word nonzero = (((bytes & 0x7f * kLowBits) + 0x7f * kLowBits) | bytes) >> 7 & kLowBits;
        word |= (nonzero * 0x0102040810204080 >> 56) << cell;  // The product gathers one bit of each byte at the top.
    }
    for (; cell < count; ++cell) {
        word |= Word{cells[cell] != 0} << cell;
    }
    return word;
}

constexpr auto kCellsOfByte = [] {
    std::array<std::array<uint8_t, 8>, 256> cells{};
    for (int byte = 0; byte < 256; ++byte) {
        for (int bit = 0; bit < 8; ++bit) {
            cells[byte][bit] = byte >> bit & 1;
        }
    }
    return cells;
}();

void unpack_word(Word word, uint8_t* cells, int64_t count) {
    int64_t cell = 0;
    for (; cell + 8 <= count; cell += 8) {
        std::memcpy(cells + cell, kCellsOfByte[word >> cell & 0xff].data(), 8);
    }
    for (; cell < count; ++cell) {
        cells[cell] = word >> cell & 1;
    }
}

// Calls visit(word, cell, count) for each word of the table that an array of this shape overlaps, with the index of
// its first cell in the array and the number of cells shared.
template <class Visit>
void for_each_shared_word(const BitTable& table, std::span<const int64_t> shape, Budget& budget, Visit visit) {
    std::vector<int64_t> shared = table.bounds();
    for (int axis = 0; axis < table.axes(); ++axis) {
        shared[axis] = std::min(shared[axis], shape[axis] - 1);
        if (shared[axis] < 0) return;
    }
    std::vector<int64_t> point(shared.size());
    const int64_t width = shared.back() + 1;
    WorkCounter counter(budget);
    do {
        int64_t start = 0;
        for (int axis = 0; axis < table.axes(); ++axis) {
            start = start * shape[axis] + point[axis];
        }
        int64_t word = table.row_of(point) * table.row_words();
        for (int64_t cell = 0; cell < width; cell += kWordBits) {
            visit(word++, start + cell, std::min<int64_t>(kWordBits, width - cell));
            counter.spend(1);
        }
    } while (next_row(point, shared));
}

}  // namespace

BitTable::BitTable(std::vector<int64_t> bounds, Budget& budget)
    : bounds_(std::move(bounds)), row_strides_(bounds_.size()), rows_(1), row_words_(bounds_.back() / kWordBits + 1) {
    budget.require(bytes_needed(bounds_));
    for (int axis = axes() - 2; axis >= 0; --axis) {
        row_strides_[axis] = rows_;
        rows_ *= bounds_[axis] + 1;
    }
    words_ = Buffer<Word>(rows_ * row_words_, budget);
}

int64_t BitTable::bytes_needed(std::span<const int64_t> bounds) {
    int64_t bytes = (bounds.back() / kWordBits + 1) * int64_t{sizeof(Word)};
    for (const int64_t bound : bounds.first(bounds.size() - 1)) {
        bytes = saturating_mul(bytes, saturating_add(bound, 1));
    }
    return bytes;
}

BitTable BitTable::pack(const uint8_t* cells, std::span<const int64_t> shape, std::vector<int64_t> bounds,
                        Budget& budget) {
    BitTable table(std::move(bounds), budget);
    Word* words = table.words().data();
    for_each_shared_word(table, shape, budget, [=](int64_t word, int64_t cell, int64_t count) {
        words[word] = pack_word(cells + cell, count);
    });
    return table;
}

void BitTable::unpack(uint8_t* cells, std::span<const int64_t> shape, Budget& budget) const {
    const Word* words = words_.data();
    for_each_shared_word(*this, shape, budget, [=](int64_t word, int64_t cell, int64_t count) {
        unpack_word(words[word], cells + cell, count);
    });
}

int64_t BitTable::row_of(std::span<const int64_t> point) const {
    int64_t index = 0;
    for (int axis = 0; axis + 1 < axes(); ++axis) {
        index += point[axis] * row_strides_[axis];
    }
    return index;
}

bool BitTable::test(std::span<const int64_t> point) const {
    for (int axis = 0; axis < axes(); ++axis) {
        if (point[axis] < 0 || point[axis] > bounds_[axis]) return false;
    }
    return test_bit(row(row_of(point)), point.back());
}

void BitTable::set(std::span<const int64_t> point) {
    row(row_of(point))[point.back() / kWordBits] |= Word{1} << point.back() % kWordBits;
}

int64_t BitTable::count() const {
    return kernels().popcount(words_.data(), words_.size());
}

int64_t BitTable::count(Budget& budget) const {
    if (words_.size() <= 8 * kTaskWords) return count();
    std::atomic<int64_t> total = 0;
    budget.parallel_for(ceil_div(words_.size(), kTaskWords), [&](int64_t task, int) {
        budget.check();
        const int64_t first = task * kTaskWords;
        total += kernels().popcount(words_.data() + first, std::min(kTaskWords, words_.size() - first));
    });
    return total;
}

bool BitTable::operator==(const BitTable& other) const {
    return bounds_ == other.bounds_ && std::ranges::equal(words(), other.words());
}

int64_t lowest_bit(std::span<const Word> words, Window window) {
    if (window.empty()) return kNoBit;
    int64_t index = window.low / kWordBits;
    Word word = words[index] & ~Word{0} << window.low % kWordBits;
    while (word == 0 && index < window.high / kWordBits) {
        word = words[++index];
    }
    const int64_t bit = index * kWordBits + std::countr_zero(word);
    return word != 0 && bit <= window.high ? bit : kNoBit;
}

int64_t highest_bit(std::span<const Word> words, Window window) {
    if (window.empty()) return kNoBit;
    int64_t index = window.high / kWordBits;
    Word word = words[index] & ~Word{0} >> (kWordBits - 1 - window.high % kWordBits);
    while (word == 0 && index > window.low / kWordBits) {
        word = words[--index];
    }
    const int64_t bit = index * kWordBits + kWordBits - 1 - std::countl_zero(word);
    return word != 0 && bit >= window.low ? bit : kNoBit;
}

}  // namespace kss
