// Sparse Gaussian elimination, which gives the LU factors of a basis.
//
// Pivots are chosen by Markowitz's rule (1957): among the entries that are not small for their column, one whose row
// and column are both short, so that few zeros fill in.
#pragma once

#include <span>
#include <vector>

#include "lp/sparse_matrix.hpp"

namespace kss {

// Sparse vectors in a sequence, each with one distinguished row.
struct EtaFile {
    struct Eta {
        int32_t row;
        int32_t begin;
        int32_t end;
        double inverse;  // of the pivot; used only by the columns of U
    };

    void clear() {
        etas.clear();
        rows.clear();
        values.clear();
    }
    void open(int32_t row, double inverse = 1) {
        const auto end = static_cast<int32_t>(rows.size());
        etas.push_back({row, end, end, inverse});
    }
    // Extends the last one.
    void add(int32_t row, double value) {
        rows.push_back(row);
        values.push_back(value);
        ++etas.back().end;
    }
    void drop_if_empty() {
        if (etas.back().begin == etas.back().end) etas.pop_back();
    }

    std::vector<Eta> etas;
    std::vector<int32_t> rows;
    std::vector<double> values;
};

class Elimination {
public:
    // Factorises as many of the candidate columns as are independent, and returns the work done. `basis` gets the
    // column that is pivoted in each row. A row that is left over gets its own number, as column r of the matrix must
    // be the unit vector of row r.
    int64_t run(const SparseMatrix& matrix, std::span<const int32_t> candidates, std::span<int32_t> basis,
                EtaFile& lower, EtaFile& upper);

private:
    struct Element {
        int32_t row;
        double value;
    };
    struct Column {
        std::vector<Element> active;    // in the rows that have no pivot yet
        std::vector<Element> finished;  // in the others: its part of U
        bool done = false;
    };
    struct Pivot {
        int32_t column = -1;
        int32_t row = -1;
    };

    void load(const SparseMatrix& matrix, std::span<const int32_t> candidates, int32_t rows);
    void file(int32_t column);
    void retire(int32_t column);
    Pivot choose();
    Pivot singleton_row();
    void eliminate(Pivot pivot, EtaFile& lower, EtaFile& upper);
    void subtract(int32_t column, int32_t pivot_row, std::span<const Element> multipliers);

    std::vector<Column> columns_;
    std::vector<std::vector<int32_t>> columns_of_row_;  // may still list columns that are done
    std::vector<int32_t> row_lengths_;
    std::vector<int32_t> singleton_rows_;
    std::vector<std::vector<int32_t>> by_length_;  // may still list a column under an earlier length
    size_t shortest_ = 0;
    std::vector<int32_t> place_;  // per row, its position in the column that is being changed, or -1
    int64_t work_ = 0;
};

}  // namespace kss
