// A set of points in a box, one bit per cell.
#pragma once

#include <bit>
#include <span>
#include <vector>

#include "core/buffer.hpp"
#include "table/kernels.hpp"

namespace kss {

// A row holds the cells that differ only on the last axis. Rows follow one another in C (row-major) order with no gap,
// and each is a whole number of words. The bits past the last axis's bound are zero, and any code that writes words
// directly must leave them zero.
class BitTable {
public:
    BitTable() = default;
    // The empty set. `bounds` has the largest coordinate on each of at least one axis. Throws OutOfMemory.
    BitTable(std::vector<int64_t> bounds, Budget& budget);

    // The bytes of such a table, or kHuge if that number overflows.
    [[nodiscard]] static int64_t bytes_needed(std::span<const int64_t> bounds);

    // Convert from and to an array of one byte per cell in C order, with `shape` cells along each axis; any byte but 0
    // is a set cell. Cells outside the table or the array are left out, and unpack writes only where the two overlap.
    [[nodiscard]] static BitTable pack(const std::uint8_t* cells, std::span<const int64_t> shape,
                                       std::vector<int64_t> bounds, Budget& budget);
    void unpack(std::uint8_t* cells, std::span<const int64_t> shape, Budget& budget) const;

    [[nodiscard]] const std::vector<int64_t>& bounds() const { return bounds_; }
    [[nodiscard]] int axes() const { return static_cast<int>(bounds_.size()); }
    [[nodiscard]] int64_t rows() const { return rows_; }
    [[nodiscard]] int64_t row_words() const { return row_words_; }
    // The rows between neighbours on this axis; 0 for the last axis.
    [[nodiscard]] int64_t row_stride(int axis) const { return row_strides_[axis]; }
    // The bits of a row's last word that lie within the bound.
    [[nodiscard]] Word last_word_mask() const { return ~Word{0} >> (kWordBits - 1 - bounds_.back() % kWordBits); }

    std::span<Word> words() { return words_.span(); }
    [[nodiscard]] std::span<const Word> words() const { return words_.span(); }
    std::span<Word> row(int64_t index) { return words().subspan(index * row_words_, row_words_); }
    [[nodiscard]] std::span<const Word> row(int64_t index) const {
        return words().subspan(index * row_words_, row_words_);
    }
    // The row of a point within the bounds. Its last coordinate is not read and may be absent.
    [[nodiscard]] int64_t row_of(std::span<const int64_t> point) const;

    // False for a point outside the bounds.
    [[nodiscard]] bool test(std::span<const int64_t> point) const;
    // The point must lie within the bounds.
    void set(std::span<const int64_t> point);

    // The number of set cells. The second form runs on the budget's threads, and throws Stopped.
    [[nodiscard]] int64_t count() const;
    [[nodiscard]] int64_t count(Budget& budget) const;

    // Calls visit(point), a std::span<const int64_t>, for each set cell in C order.
    template <class Visit>
    void for_each(Visit visit) const;

    bool operator==(const BitTable& other) const;

private:
    std::vector<int64_t> bounds_;
    std::vector<int64_t> row_strides_;
    int64_t rows_ = 0;
    int64_t row_words_ = 0;
    Buffer<Word> words_;
};

// Moves `point` to the next row in C order within `bounds`, leaving its last coordinate alone. After the last row it
// returns false, with the point back at the first.
inline bool next_row(std::span<int64_t> point, std::span<const int64_t> bounds) {
    for (auto axis = std::ssize(bounds) - 2; axis >= 0; --axis) {
        if (++point[axis] <= bounds[axis]) return true;
        point[axis] = 0;
    }
    return false;
}

inline bool test_bit(std::span<const Word> words, int64_t bit) {
    return (words[bit / kWordBits] >> bit % kWordBits & 1) != 0;
}

// The lowest and the highest set bit within a window that is empty or lies inside the words; kNoBit if there is none.
inline constexpr int64_t kNoBit = -1;
int64_t lowest_bit(std::span<const Word> words, Window window);
int64_t highest_bit(std::span<const Word> words, Window window);

template <class Visit>
void BitTable::for_each(Visit visit) const {
    std::vector<int64_t> point(bounds_.size());
    for (int64_t index = 0; index < rows_; ++index) {
        const std::span<const Word> cells = row(index);
        for (int64_t word = 0; word < row_words_; ++word) {
            for (Word left = cells[word]; left != 0; left &= left - 1) {
                point.back() = word * kWordBits + std::countr_zero(left);
                visit(std::span<const int64_t>(point));
            }
        }
        next_row(point, bounds_);
    }
}

}  // namespace kss
