// The dual method: no column would lower the cost, and each step takes out a column whose amount is out of bounds.
#include <algorithm>
#include <cmath>

#include "lp/simplex.hpp"

namespace kss {
namespace {

// Reduced costs are raised to at least about this many tolerances, so that no step has length zero and none repeats.
constexpr double kCostPerturbation = 1e3;
// An edge's length is only updated, and must not drift to zero.
constexpr double kLeastDualWeight = 1e-4;

}  // namespace

void Simplex::begin_dual(WorkCounter& counter) {
    phase_ = Phase::dual;
    compute_prices(counter);
    for (int32_t column = 0; column < columns(); ++column) {
        weights_[column] = 1;
        const double margin = kCostPerturbation * cost_tolerance_;
        if (directions_[column] == 0 || reduced_[column] * directions_[column] >= margin) continue;
        const double shifted = directions_[column] * margin * (1 + random_.fraction());
        working_costs_[column] += shifted - reduced_[column];
        reduced_[column] = shifted;
    }
}

int32_t Simplex::dual_leaving() const {
    int32_t best = -1;
    double steepest = 0;
    for (int32_t row = 0; row < rows(); ++row) {
        const double miss = infeasibility(row);
        if (miss == 0) continue;
        const double slope = miss * miss / (phase_ == Phase::dual ? weights_[basis_[row]] : 1);
        if (slope <= steepest) continue;
        steepest = slope;
        best = row;
    }
    return best;
}

// Fills the pivot row, and returns the column whose reduced cost first reaches zero, or -1. Of those that do so at
// nearly the same step, it takes the largest pivot.
int32_t Simplex::dual_entering(double sign) {
    scratch_.clear();
    double longest = kUnbounded;
    for (int32_t column = 0, end = columns(); column < end; ++column) {
        const double direction = directions_[column];
        pivot_row_[column] = direction == 0 ? 0 : matrix_.dot(column, inverse_row_.data());
        const double rate = sign * direction * pivot_row_[column];
        const double distance = std::max(direction * reduced_[column], 0.0);
        if (distance >= longest * rate || rate <= kLeastPivot) continue;
        longest = std::min(longest, (distance + cost_tolerance_) / rate);
        scratch_.push_back(column);
    }
    int32_t entering = -1;
    double largest = 0;
    for (const int32_t column : scratch_) {
        const double rate = std::abs(pivot_row_[column]);
        if (rate <= largest || directions_[column] * reduced_[column] > longest * rate) continue;
        largest = rate;
        entering = column;
    }
    return entering;
}

bool Simplex::dual_step(WorkCounter& counter) {
    const int32_t row = dual_leaving();
    if (row < 0) return false;
    const double miss = infeasibility(row);
    inverse_row_.assign(rows(), 0);
    inverse_row_[row] = 1;
    factors_.solve_transposed<double>(inverse_row_);
    const int32_t entering = dual_entering(miss > 0 ? 1 : -1);
    if (entering >= 0) load_column(entering);
    // The program is feasible, and the pivot is the same by row as by column, unless rounding errors have grown.
    if (entering < 0 || std::abs(column_[row] - pivot_row_[entering]) > 1e-3 * std::abs(column_[row])) {
        if (factors_.updates() == 0) return false;
        refresh(counter);
        return true;
    }
    const double pivot = column_[row];
    const double step = directions_[entering] * reduced_[entering] > 0 ? reduced_[entering] / pivot : 0;
    for (int32_t column = 0, end = columns(); column < end; ++column) {
        reduced_[column] -= step * pivot_row_[column];
    }
    reduced_[basis_[row]] = -step;

    double length = 0;
    for (const double entry : inverse_row_) {
        length += entry * entry;
    }
    factors_.solve(inverse_row_);
    for (int32_t other = 0; other < rows(); ++other) {
        const double ratio = column_[other] / pivot;
        double& weight = weights_[basis_[other]];
        weight = std::max(weight + ratio * (ratio * length - 2 * inverse_row_[other]), kLeastDualWeight);
    }
    weights_[entering] = std::max(length / (pivot * pivot), kLeastDualWeight);
    exchange(row, entering, miss / pivot, miss > 0 ? Place::upper : Place::lower, counter);
    return true;
}

}  // namespace kss
