// An upper bound on the weight with which a bin can be completed, for the pricing search.
//
// It is the table of the dynamic program for the 0/1 knapsack. To keep it small, one cell may stand for 2^shift
// neighbouring amounts of room, and then holds a weight that none of them exceeds. So it serves values of any width,
// and is exact with a shift of 0.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/big_vector.hpp"
#include "core/window.hpp"
#include "core/work_counter.hpp"

namespace kss {

// Copies of one row that go into a bin together.
struct Piece {
    int64_t value;
    int64_t weight;
    int32_t size;
    int32_t row;
    int32_t copies;
    // Only rules on items change the rest; see pricing_rules.hpp.
    int32_t barred = 0;            // how many of the next pieces cannot share a bin with it
    int64_t least_so_far = value;  // the least value of this piece and those before it
    int64_t toll = 0;              // the table takes this off its weight
    bool is_left_out = false;      // of the table
};

// The sizes of all weights together must be below this.
inline constexpr int64_t kMostWeight = int64_t{1} << 60;
// The weight of a bin that cannot be completed is below this.
inline constexpr int64_t kNoWeight = -2 * kMostWeight;

class WeightTable {
public:
    struct Shape {
        int64_t capacity = 0;  // of the largest bin
        int64_t waste = 0;     // the most that a full bin may leave empty
        Window sizes{};        // of a full bin; {0, kHuge} to ignore them
        int shift = 0;

        [[nodiscard]] int64_t layers() const { return (sizes.high < kHuge ? sizes.high : sizes.low) + 1; }
    };

    // Each piece fits the capacity. The table is smallest if they are in descending order of value.
    [[nodiscard]] static int64_t cells(std::span<const Piece> pieces, const Shape& shape);
    void fill(std::span<const Piece> pieces, const Shape& shape, WorkCounter& counter);

    // No choice of the pieces from `piece` on weighs more and completes a bin that holds `size` items and has `room`
    // left. The bin must hold an earlier piece, and not too many items.
    [[nodiscard]] int64_t most(int32_t piece, int64_t size, int64_t room) const {
        const Row row = rows_[piece];
        return cells_[row.start + std::min(size, top_layer_) * row.width + (room >> shift_)];
    }

private:
    struct Row {
        int64_t start = 0;
        int64_t width = 0;
    };

    void add_piece(const Piece& piece, const Shape& shape, Row from, Row rest, Row to);

    BigVector<int64_t> cells_;
    std::vector<Row> rows_;
    int64_t top_layer_ = 0;
    int shift_ = 0;
};

}  // namespace kss
