#include "lp/basis_factors.hpp"

#include <algorithm>
#include <cmath>

namespace kss {
namespace {

// A smaller number is a zero but for rounding.
constexpr double kSolveZero = 1e-13;
// The update finds its pivot in two ways, which may differ by this fraction.
constexpr double kUpdateTolerance = 1e-7;

template <class Number>
inline Number gather(const EtaFile& file, const EtaFile::Eta& eta, const Number* x) {
    Number even{};
    Number odd{};
    int32_t at = eta.begin;
    for (; at + 1 < eta.end; at += 2) {
        even = even + x[file.rows[at]] * file.values[at];
        odd = odd + x[file.rows[at + 1]] * file.values[at + 1];
    }
    if (at < eta.end) even = even + x[file.rows[at]] * file.values[at];
    return even + odd;
}

template <class Number>
inline void scatter(const EtaFile& file, const EtaFile::Eta& eta, Number factor, Number* x) {
    for (int32_t at = eta.begin; at < eta.end; ++at) {
        x[file.rows[at]] = x[file.rows[at]] - factor * file.values[at];
    }
}

}  // namespace

int64_t BasisFactors::factorise(const SparseMatrix& matrix, std::span<const int32_t> candidates,
                                std::span<int32_t> basis) {
    row_operations_.clear();
    multipliers_.assign(basis.size(), 0);
    updates_ = 0;
    return elimination_.run(matrix, candidates, basis, lower_, upper_);
}

void BasisFactors::solve(std::span<double> x, bool entering) {
    for (const EtaFile::Eta& eta : lower_.etas) {
        if (std::abs(x[eta.row]) > kSolveZero) scatter(lower_, eta, x[eta.row], x.data());
    }
    for (const EtaFile::Eta& eta : row_operations_.etas) {
        x[eta.row] -= gather(row_operations_, eta, x.data());
    }
    if (entering) spike_.assign(x.begin(), x.end());
    for (size_t index = upper_.etas.size(); index-- > 0;) {
        const EtaFile::Eta& eta = upper_.etas[index];
        if (std::abs(x[eta.row]) > kSolveZero) {
            x[eta.row] *= eta.inverse;
            scatter(upper_, eta, x[eta.row], x.data());
        } else {
            x[eta.row] = 0;
        }
    }
}

template <class Number>
void BasisFactors::solve_transposed(std::span<Number> x) const {
    for (const EtaFile::Eta& eta : upper_.etas) {
        x[eta.row] = (x[eta.row] - gather(upper_, eta, x.data())) * eta.inverse;
    }
    for (size_t index = row_operations_.etas.size(); index-- > 0;) {
        const EtaFile::Eta& eta = row_operations_.etas[index];
        scatter(row_operations_, eta, x[eta.row], x.data());
    }
    for (size_t index = lower_.etas.size(); index-- > 0;) {
        const EtaFile::Eta& eta = lower_.etas[index];
        x[eta.row] = x[eta.row] - gather(lower_, eta, x.data());
    }
}

template void BasisFactors::solve_transposed(std::span<double>) const;
template void BasisFactors::solve_transposed(std::span<Twin>) const;

bool BasisFactors::replace(int32_t row, double pivot) {
    ++updates_;
    const auto leaving = std::ranges::find(upper_.etas, row, &EtaFile::Eta::row);
    const double expected = pivot / leaving->inverse;
    // The row's entries in the later columns of U are cleared by subtracting multiples of those columns' rows.
    double diagonal = spike_[row];
    row_operations_.open(row);
    for (auto eta = upper_.etas.erase(leaving); eta != upper_.etas.end(); ++eta) {
        double rest = -gather(upper_, *eta, multipliers_.data());
        for (int32_t at = eta->begin; at < eta->end; ++at) {
            if (upper_.rows[at] != row) continue;
            rest += upper_.values[at];
            --eta->end;
            upper_.rows[at] = upper_.rows[eta->end];
            upper_.values[at] = upper_.values[eta->end];
            break;
        }
        if (std::abs(rest) <= kSolveZero) continue;
        multipliers_[eta->row] = rest * eta->inverse;
        row_operations_.add(eta->row, multipliers_[eta->row]);
        diagonal -= multipliers_[eta->row] * spike_[eta->row];
    }
    row_operations_.drop_if_empty();
    std::ranges::fill(multipliers_, 0);
    upper_.open(row, 1 / diagonal);
    for (int32_t other = 0; other < std::ssize(spike_); ++other) {
        if (other != row && std::abs(spike_[other]) > kSolveZero) upper_.add(other, spike_[other]);
    }
    return std::abs(diagonal - expected) <= kUpdateTolerance * std::abs(expected);
}

}  // namespace kss
