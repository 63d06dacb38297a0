#include "search/patterns/weight_table.hpp"

#include "table/kernels.hpp"

namespace kss {
namespace {

// The cells in each layer of a piece's row. A bin that holds an earlier piece has only so much room left. 0 if the
// piece cannot fit that, and the next row serves as well.
int64_t row_width(std::span<const Piece> pieces, size_t piece, const WeightTable::Shape& shape) {
    const int64_t room = shape.capacity - pieces[piece - 1].least_so_far;
    return piece < pieces.size() && (pieces[piece].value > room || pieces[piece].is_left_out)
               ? 0
               : (room >> shape.shift) + 1;
}

}  // namespace

int64_t WeightTable::cells(std::span<const Piece> pieces, const Shape& shape) {
    int64_t total = 0;
    for (size_t piece = 1; piece <= pieces.size(); ++piece) {
        total = saturating_add(total, row_width(pieces, piece, shape));
    }
    return saturating_mul(total, shape.layers());
}

void WeightTable::fill(std::span<const Piece> pieces, const Shape& shape, WorkCounter& counter) {
    if (pieces.empty()) return;
    if (const int64_t needed = cells(pieces, shape); needed > std::ssize(cells_)) {
        cells_ = BigVector<int64_t>();
        cells_.resize(needed + needed / 8);
    }
    shift_ = shape.shift;
    top_layer_ = shape.layers() - 1;
    rows_.resize(pieces.size() + 1);
    Row row{0, row_width(pieces, pieces.size(), shape)};
    for (int64_t layer = 0; layer <= top_layer_; ++layer) {
        const int64_t full = layer < shape.sizes.low ? 0 : std::min(row.width, (shape.waste >> shift_) + 1);
        int64_t* const cells = &cells_[layer * row.width];
        std::fill(cells, cells + full, 0);
        std::fill(cells + full, cells + row.width, 2 * kNoWeight);
    }
    rows_.back() = row;
    for (size_t piece = pieces.size() - 1; piece > 0; --piece) {
        if (const int64_t width = row_width(pieces, piece, shape); width > 0) {
            const Row next{row.start + row.width * shape.layers(), width};
            add_piece(pieces[piece], shape, row, rows_[piece + 1 + pieces[piece].barred], next);
            counter.spend((30 + 2 * width / 3) * shape.layers());
            row = next;
        }
        rows_[piece] = row;
    }
}

// `from` is the row of the next piece, and `rest` that of the next which may share its bin.
void WeightTable::add_piece(const Piece& piece, const Shape& shape, Row from, Row rest, Row to) {
    const int64_t weight = piece.weight - piece.toll;
    const auto max_plus = kernels().max_plus;
    const int64_t step = piece.value >> shift_;
    // The room that the piece leaves may lie in either of two cells. If any waste is allowed, more room is never worse.
    const bool straddles = step << shift_ != piece.value && shape.waste < shape.capacity && step + 1 < to.width;
    for (int64_t layer = 0; layer <= top_layer_; ++layer) {
        int64_t* const target = &cells_[to.start + layer * to.width];
        const int64_t* const without = &cells_[from.start + layer * from.width];
        const bool fits = layer + piece.size <= shape.sizes.high;
        std::copy_n(without, fits ? step : to.width, target);
        if (!fits) continue;
        const int64_t* const with = &cells_[rest.start + std::min(layer + piece.size, top_layer_) * rest.width];
        max_plus(target + step, without + step, with, weight, to.width - step);
        if (straddles) max_plus(target + step + 1, target + step + 1, with, weight, to.width - step - 1);
    }
}

}  // namespace kss
