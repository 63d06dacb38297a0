// A small linear program: the most profitable amounts of some columns, within a limit on each row.
//
// This is the revised simplex method, with a dense inverse of the basis, in floating point. It starts from all amounts
// 0, and goes on from its last basis when columns are added. Its results only suggest: no proof rests on them.
#pragma once

#include <span>
#include <vector>

#include "core/work_counter.hpp"

namespace kss {

class Simplex {
public:
    // The limits must be positive.
    explicit Simplex(std::span<const int32_t> limits);

    // The column uses one unit of a row each time that it names it, and must name one. Columns are numbered from 0.
    void add_column(double profit, std::span<const int32_t> rows);
    // True once no column would raise the profit; false if the turn ended first.
    bool optimise(WorkCounter& counter);

    [[nodiscard]] double profit() const { return profit_; }
    // The dual value of each row.
    [[nodiscard]] std::span<const double> prices() const { return prices_; }
    [[nodiscard]] int64_t pivots() const { return pivots_; }

    struct Use {
        int32_t column;
        double amount;
    };
    [[nodiscard]] std::vector<Use> columns_in_use() const;

private:
    // Internally the first columns are the slack of each row.
    [[nodiscard]] std::span<const int32_t> rows_of(int32_t column) const {
        return std::span(entries_).subspan(starts_[column], starts_[column + 1] - starts_[column]);
    }
    int32_t entering_column(double& gain, WorkCounter& counter);
    bool pivot(int32_t column, double gain, WorkCounter& counter);

    int32_t rows_;
    std::vector<double> profits_;
    std::vector<int32_t> starts_{0};
    std::vector<int32_t> entries_;
    std::vector<double> inverse_;  // column by column
    std::vector<int32_t> basis_;
    std::vector<double> amounts_;
    std::vector<double> prices_;
    std::vector<double> direction_;
    double profit_ = 0;
    int32_t cursor_ = 0;
    int64_t pivots_ = 0;
};

}  // namespace kss
