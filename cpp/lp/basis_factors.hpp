// The sparse LU factors of a simplex basis, and the two systems of equations that they solve.
//
// A basic column is known by the row in which it is pivoted. When one column replaces another, U is mended by the
// update of Forrest and Tomlin (1972): the new column goes last, and one row operation makes U triangular again.
#pragma once

#include "lp/elimination.hpp"

namespace kss {

class BasisFactors {
public:
    // See Elimination::run.
    int64_t factorise(const SparseMatrix& matrix, std::span<const int32_t> candidates, std::span<int32_t> basis);

    // Replaces x by the solution of B z = x. A column that is about to enter must be solved with `entering`.
    void solve(std::span<double> x, bool entering = false);
    // Replaces x by the solution of z B = x.
    template <class Number>
    void solve_transposed(std::span<Number> x) const;

    // Puts the entering column in the place of the one in `row`. `pivot` is its solution's entry there. False if the
    // result is inaccurate, and the basis must be factorised afresh.
    bool replace(int32_t row, double pivot);

    [[nodiscard]] int64_t updates() const { return updates_; }
    // What one solution costs.
    [[nodiscard]] int64_t solve_work() const {
        return std::ssize(lower_.rows) + std::ssize(upper_.rows) + std::ssize(row_operations_.rows) +
               4 * (std::ssize(lower_.etas) + std::ssize(upper_.etas));
    }

private:
    Elimination elimination_;
    EtaFile lower_;
    EtaFile row_operations_;
    EtaFile upper_;
    std::vector<double> spike_;        // the entering column as it will stand in U
    std::vector<double> multipliers_;  // all zero between calls
    int64_t updates_ = 0;
};

}  // namespace kss
