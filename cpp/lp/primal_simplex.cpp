// The primal method: the amounts stay feasible, and each step brings in a column that lowers the cost.
#include <algorithm>
#include <cmath>

#include "lp/simplex.hpp"

namespace kss {
namespace {

// Amounts that lie on a bound are moved inside by about this, so that no step has length zero and none repeats.
constexpr double kAmountPerturbation = 1e-6;

}  // namespace

void Simplex::begin_primal(WorkCounter& counter) {
    phase_ = Phase::primal;
    working_costs_ = costs_;
    compute_prices(counter);
    for (int32_t column = 0; column < columns(); ++column) {
        in_reference_[column] = is_basic(column) ? 0 : 1;
        weights_[column] = 1;
    }
    next_entering_ = primal_entering();
    for (int32_t row = 0; row < rows() && next_entering_ >= 0; ++row) {
        const double margin = std::min(kAmountPerturbation * (1 + random_.fraction()), range_of(basis_[row]) / 2);
        const double amount = std::min(std::max(basic_amounts_[row], margin), range_of(basis_[row]) - margin);
        matrix_.add_multiple(basis_[row], amount - basic_amounts_[row], working_limits_);
        basic_amounts_[row] = amount;
    }
}

int32_t Simplex::primal_entering() const {
    int32_t best = -1;
    double steepest = 0;
    for (int32_t column = 0; column < columns(); ++column) {
        const double gain = -reduced_[column] * directions_[column];
        if (gain <= cost_tolerance_ || gain * gain <= steepest * weights_[column]) continue;
        steepest = gain * gain / weights_[column];
        best = column;
    }
    return best;
}

// The row whose column first meets a bound, or -1. Of those that meet one at nearly the same step, it takes the largest
// pivot.
int32_t Simplex::primal_leaving(double sign, double& step) const {
    const auto distance = [&](int32_t row) {
        return std::max(sign * column_[row] > 0 ? basic_amounts_[row] : range_of(basis_[row]) - basic_amounts_[row],
                        0.0);
    };
    double longest = kUnbounded;
    for (int32_t row = 0; row < rows(); ++row) {
        const double rate = std::abs(column_[row]);
        if (rate > kLeastPivot) longest = std::min(longest, (distance(row) + kAmountTolerance / 2) / rate);
    }
    step = kUnbounded;
    int32_t leaving = -1;
    double largest = kLeastPivot;
    for (int32_t row = 0; row < rows() && longest < kUnbounded; ++row) {
        const double rate = std::abs(column_[row]);
        if (rate <= largest || distance(row) > longest * rate) continue;
        largest = rate;
        leaving = row;
        step = distance(row) / rate;
    }
    return leaving;
}

// Updates the reduced costs and the edges' lengths for the exchange, and picks the next column to enter on the way.
void Simplex::update_primal_weights(int32_t row, int32_t entering) {
    const double pivot = column_[row];
    double length = in_reference_[entering];
    twins_.resize(rows());
    for (int32_t other = 0; other < rows(); ++other) {
        const double counted = in_reference_[basis_[other]] * column_[other];
        twins_[other] = {0, counted};
        length += counted * counted;
    }
    twins_[row].first = 1 / pivot;
    factors_.solve_transposed<Twin>(twins_);
    const double reduced = reduced_[entering];
    const double own = in_reference_[entering];
    directions_[entering] = 0;
    int32_t best = -1;
    double steepest = 0;
    for (int32_t column = 0, end = columns(); column < end; ++column) {
        if (directions_[column] == 0) continue;
        const auto [ratio, overlap] = matrix_.dot(column, twins_.data());
        const double weight = std::max(weights_[column] + ratio * (ratio * length - 2 * overlap),
                                       in_reference_[column] + own * ratio * ratio + kLeastPivot);
        weights_[column] = weight;
        reduced_[column] -= ratio * reduced;
        const double gain = -reduced_[column] * directions_[column];
        // With the sign kept, one comparison that seldom holds also rejects the columns that gain nothing.
        if (gain * std::abs(gain) <= steepest * weight || gain <= cost_tolerance_) continue;
        steepest = gain * gain / weight;
        best = column;
    }
    next_entering_ = best;
    weights_[basis_[row]] = std::max(length / (pivot * pivot), kLeastPivot);
    reduced_[basis_[row]] = -reduced / pivot;
}

bool Simplex::primal_step(WorkCounter& counter) {
    const int32_t entering = next_entering_ >= 0 ? next_entering_ : primal_entering();
    next_entering_ = -1;
    if (entering < 0) return false;
    load_column(entering);
    const double sign = directions_[entering];
    double step = 0;
    const int32_t row = primal_leaving(sign, step);
    if (range_of(entering) <= step) {
        // It reaches its own other bound first. If it has none, its gain can only be a rounding error.
        reduced_[entering] = step == kUnbounded && range_of(entering) == kUnbounded ? 0 : reduced_[entering];
        if (range_of(entering) < kUnbounded) set_place(entering, sign > 0 ? Place::upper : Place::lower);
        compute_amounts();
        counter.spend(100 + 2 * factors_.solve_work() + columns());
        return true;
    }
    update_primal_weights(row, entering);
    exchange(row, entering, sign * step, sign * column_[row] > 0 ? Place::lower : Place::upper, counter);
    return true;
}

}  // namespace kss
