#include "search/lp/simplex.hpp"

#include <algorithm>
#include <cmath>

#include "core/random.hpp"
#include "search/tuning.hpp"

namespace kss {
namespace {

constexpr int32_t kNone = -1;
constexpr double kLeastReducedCost = 1e-9;
constexpr double kLeastPivot = 1e-6;
constexpr double kNegligible = 1e-12;
// Limits are raised by up to this much, each differently, so that pivots do not tie and cycle.
constexpr double kPerturbation = 1e-7;

}  // namespace

Simplex::Simplex(std::span<const int32_t> limits)
    : rows_(static_cast<int32_t>(limits.size())),
      inverse_(limits.size() * limits.size()),
      prices_(rows_),
      direction_(rows_) {
    Random random(limits.size());
    for (int32_t row = 0; row < rows_; ++row) {
        add_column(0, std::span(&row, 1));
        inverse_[row * (rows_ + size_t{1})] = 1;
        basis_.push_back(row);
        amounts_.push_back(limits[row] + kPerturbation * static_cast<double>(random.between(512, 1024)) / 1024);
    }
}

void Simplex::add_column(double profit, std::span<const int32_t> rows) {
    profits_.push_back(profit);
    entries_.insert(entries_.end(), rows.begin(), rows.end());
    starts_.push_back(static_cast<int32_t>(entries_.size()));
}

// Partial pricing: the column with the greatest gain per unit among the next few, or further on if none of those gains.
int32_t Simplex::entering_column(double& gain, WorkCounter& counter) {
    const auto columns = static_cast<int32_t>(profits_.size());
    int32_t best = kNone;
    int32_t seen = 0;
    gain = kLeastReducedCost;
    for (; seen < columns && (best == kNone || seen < tuning::kPricedColumnsPerRow * rows_); ++seen) {
        cursor_ = cursor_ + 1 < columns ? cursor_ + 1 : 0;
        double margin = profits_[cursor_];
        for (const int32_t row : rows_of(cursor_)) {
            margin -= prices_[row];
        }
        if (margin > gain) {
            gain = margin;
            best = cursor_;
        }
    }
    counter.spend(int64_t{8} * seen);
    return best;
}

// Brings the column into the basis. False if no row limits it, which only rounding can cause.
bool Simplex::pivot(int32_t column, double gain, WorkCounter& counter) {
    const size_t size = rows_;
    double* direction = direction_.data();
    std::ranges::fill(direction_, 0);
    for (const int32_t row : rows_of(column)) {
        for (size_t at = 0; at < size; ++at) {
            direction[at] += inverse_[row * size + at];
        }
    }
    int32_t leaving = kNone;
    double step = 0;
    for (int32_t row = 0; row < rows_; ++row) {
        if (direction[row] > kLeastPivot && (leaving == kNone || amounts_[row] < step * direction[row])) {
            leaving = row;
            step = amounts_[row] / direction[row];
        }
    }
    if (leaving == kNone) return false;
    int64_t touched = 10;
    for (size_t row = 0; row < size; ++row) {
        amounts_[row] = std::max(amounts_[row] - step * direction[row], 0.0);
        double* line = &inverse_[row * size];
        if (std::abs(line[leaving]) < kNegligible) continue;
        const double factor = line[leaving] / direction[leaving];
        for (size_t at = 0; at < size; ++at) {
            line[at] -= factor * direction[at];
        }
        line[leaving] = factor;
        prices_[row] += gain * factor;
        ++touched;
    }
    amounts_[leaving] = step;
    basis_[leaving] = column;
    profit_ += gain * step;
    ++pivots_;
    counter.spend(touched * (rows_ + 8) / 2);
    return true;
}

bool Simplex::optimise(WorkCounter& counter) {
    while (!counter.turn_over()) {
        double gain = 0;
        const int32_t column = entering_column(gain, counter);
        if (column == kNone || !pivot(column, gain, counter)) return true;
    }
    return false;
}

std::vector<Simplex::Use> Simplex::columns_in_use() const {
    std::vector<Use> uses;
    for (int32_t row = 0; row < rows_; ++row) {
        if (basis_[row] >= rows_ && amounts_[row] > 1000 * kPerturbation) {
            uses.push_back({basis_[row] - rows_, amounts_[row]});
        }
    }
    return uses;
}

}  // namespace kss
