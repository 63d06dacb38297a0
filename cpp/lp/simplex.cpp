// What the primal and the dual method share: the basis, and the order of the phases.
#include "lp/simplex.hpp"

#include <algorithm>
#include <cmath>

namespace kss {
namespace {

// As a fraction of the largest price.
constexpr double kCostTolerance = 1e-10;
// More updates than this lose too much accuracy, however cheap they are.
constexpr int64_t kMostUpdates = 150;
// Both are far more than a healthy run needs.
constexpr int64_t kMostStepsPerRow = 200;
constexpr int kMostPhases = 12;

}  // namespace

void Simplex::reset(std::span<const Row> rows) {
    matrix_.clear();
    for (auto* list : {&limits_, &ranges_, &prices_, &costs_}) {
        list->clear();
    }
    places_.clear();
    phase_ = Phase::unstarted;
    for (const Row& row : rows) {
        const Entry unit{this->rows(), 1};
        limits_.push_back(row.limit);
        ranges_.push_back(row.range);
        prices_.push_back(row.price);
        add_column(0, {&unit, 1}, row.basic);
    }
    basis_.resize(rows.size());
}

int32_t Simplex::add_column(double cost, std::span<const Entry> entries, bool basic) {
    matrix_.add_column(entries);
    costs_.push_back(cost);
    places_.push_back(basic && phase_ == Phase::unstarted ? Place::basic : Place::lower);
    if (phase_ != Phase::unstarted) phase_ = Phase::changed;
    return columns() - 1;
}

void Simplex::set_cost(int32_t column, double cost) {
    costs_[column] = cost;
    if (phase_ != Phase::unstarted) phase_ = Phase::changed;
}

double Simplex::objective() const {
    double total = 0;
    for (const int32_t column : basis_) {
        total += costs_[column] * amounts_[column];
    }
    return total;
}

// Negative below the lower bound, and positive above the upper one.
double Simplex::infeasibility(int32_t row) const {
    const double amount = basic_amounts_[row];
    if (amount < -kAmountTolerance) return amount;
    const double excess = amount - range_of(basis_[row]);
    return excess > kAmountTolerance ? excess : 0;
}

void Simplex::set_place(int32_t column, Place place) {
    places_[column] = place;
    directions_[column] = place == Place::lower ? 1 : -1;
    if (place == Place::basic || range_of(column) == 0) directions_[column] = 0;
}

bool Simplex::optimise(WorkCounter& counter) {
    if (phase_ == Phase::unstarted || phase_ == Phase::changed) start(counter);
    while (phase_ != Phase::optimal) {
        if (counter.turn_over()) return false;
        const bool stepped = --steps_left_ > 0 && (phase_ == Phase::dual ? dual_step(counter) : primal_step(counter));
        if (!stepped) end_phase(counter);
    }
    return true;
}

void Simplex::start(WorkCounter& counter) {
    for (auto* list : {&reduced_, &weights_, &pivot_row_}) {
        list->resize(columns());
    }
    directions_.resize(columns());
    in_reference_.resize(columns());
    for (int32_t column = 0; column < columns(); ++column) {
        set_place(column, places_[column]);
    }
    steps_left_ = kMostStepsPerRow * (rows() + 10);
    phases_left_ = kMostPhases;
    working_limits_ = limits_;
    working_costs_ = costs_;
    if (phase_ == Phase::changed) return begin_primal(counter);
    factorise(counter);
    // The dual method starts from the prices that were guessed, so the costs of the basis are shifted to give those.
    for (int32_t row = 0; row < rows(); ++row) {
        working_costs_[basis_[row]] = matrix_.dot(basis_[row], prices_.data());
        if (!is_basic(row) && prices_[row] > 0 && ranges_[row] < kUnbounded) set_place(row, Place::upper);
    }
    compute_amounts();
    if (dual_leaving() < 0) return begin_primal(counter);
    begin_dual(counter);
}

// Each phase works on a slightly different program, so its end may leave the other something to do.
void Simplex::end_phase(WorkCounter& counter) {
    const bool goes_on = --phases_left_ > 0 && steps_left_ > 0;
    if (phase_ == Phase::dual && goes_on) return begin_primal(counter);
    working_limits_ = limits_;
    working_costs_ = costs_;
    compute_amounts();
    if (goes_on && dual_leaving() >= 0) return begin_dual(counter);
    compute_prices(counter);
    amounts_.assign(columns(), 0);
    for (int32_t row = 0; row < rows(); ++row) {
        if (places_[row] == Place::upper) amounts_[row] = ranges_[row];
        // The negation also catches a number that is none.
        amounts_[basis_[row]] = !(basic_amounts_[row] > 0) ? 0 : basic_amounts_[row];
    }
    phase_ = Phase::optimal;
}

// Columns that turn out to depend on the others leave the basis, and slacks take their place.
void Simplex::factorise(WorkCounter& counter) {
    scratch_.clear();
    for (int32_t column = 0; column < columns(); ++column) {
        if (!is_basic(column)) continue;
        scratch_.push_back(column);
        set_place(column, Place::lower);
    }
    factor_work_ = factors_.factorise(matrix_, scratch_, basis_) + matrix_.entries();
    for (const int32_t column : basis_) {
        set_place(column, Place::basic);
    }
    fresh_work_ = factors_.solve_work();
    surplus_work_ = 0;
    counter.spend(factor_work_);
}

void Simplex::refresh(WorkCounter& counter) {
    factorise(counter);
    compute_amounts();
    compute_prices(counter);
    next_entering_ = -1;
}

void Simplex::compute_amounts() {
    basic_amounts_ = working_limits_;
    for (int32_t row = 0; row < rows(); ++row) {
        if (places_[row] == Place::upper) basic_amounts_[row] -= ranges_[row];
    }
    factors_.solve(basic_amounts_);
}

void Simplex::compute_prices(WorkCounter& counter) {
    for (int32_t row = 0; row < rows(); ++row) {
        prices_[row] = working_costs_[basis_[row]];
    }
    factors_.solve_transposed<double>(prices_);
    double largest = 1;
    for (double& price : prices_) {
        if (!std::isfinite(price)) price = 0;
        largest = std::max(largest, std::abs(price));
    }
    cost_tolerance_ = kCostTolerance * largest;
    for (int32_t column = 0; column < columns(); ++column) {
        reduced_[column] = is_basic(column) ? 0 : working_costs_[column] - matrix_.dot(column, prices_.data());
    }
    counter.spend(100 + 2 * factors_.solve_work() + 2 * matrix_.entries());
}

void Simplex::load_column(int32_t column) {
    column_.assign(rows(), 0);
    matrix_.add_multiple(column, 1, column_);
    factors_.solve(column_, true);
}

// Moves the entering column by `step`, and gives it the place of the column in `row`.
void Simplex::exchange(int32_t row, int32_t entering, double step, Place leaves_to, WorkCounter& counter) {
    for (int32_t other = 0; other < rows(); ++other) {
        basic_amounts_[other] -= step * column_[other];
    }
    basic_amounts_[row] = step + (places_[entering] == Place::upper ? ranges_[entering] : 0);
    set_place(basis_[row], leaves_to);
    set_place(entering, Place::basic);
    basis_[row] = entering;
    reduced_[entering] = 0;
    ++pivots_;
    counter.spend(100 + 3 * factors_.solve_work() + matrix_.entries() + int64_t{2} * columns() + int64_t{8} * rows());
    // Fresh factors pay once the updates have cost as much as those did.
    surplus_work_ += 3 * (factors_.solve_work() - fresh_work_);
    const bool accurate = factors_.replace(row, column_[row]);
    if (!accurate || surplus_work_ > factor_work_ || factors_.updates() >= kMostUpdates) refresh(counter);
}

}  // namespace kss
