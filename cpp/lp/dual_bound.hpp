// A lower bound on the cost of an integer program, proved in integers from prices that floating point only suggests.
//
// Give each row any price, and each column the reduced cost that follows. The cost of a solution is then a sum of
// terms, coefficient * uses: a price for each use of a row, and a reduced cost for each use of a column. If the uses of
// each term lie in a window, it is least at one end, and the sum of those least terms is a bound (weak duality). A
// program that maximises states its profits as negative costs.
//
// The numbers are scaled by a power of two and rounded down. A rounded price is still a price, and no rounded cost
// makes a solution seem dearer than it is. So errors in the prices can weaken the bound, but never make it false.
// Nor can an overflow: positive terms saturate, which lowers their sum, and negative ones that do leave no bound.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/assert.hpp"
#include "core/window.hpp"

namespace kss {

class DualBound {
public:
    // The scale is 2^exponent, for an exponent from -62 to 62.
    explicit DualBound(int exponent = 0) : exponent_(exponent), scale_(std::ldexp(1.0, exponent)) {}

    // The finest scale that keeps this much below 2^kTermBits. It is the sum of the magnitudes of all terms.
    static DualBound fitting(double magnitude) {
        return DualBound(std::clamp(kTermBits - 1 - std::ilogb(1 + magnitude), -62, kMostExponent));
    }
    static double magnitude_of(double price, int64_t cost, int64_t uses) {
        return (std::abs(tame(price)) + std::abs(static_cast<double>(cost))) * static_cast<double>(uses);
    }

    // Both are scaled. Any double gives a price, but the scaled cost must fit.
    [[nodiscard]] int64_t price(double price) const {
        return static_cast<int64_t>(std::clamp(std::floor(tame(price) * scale_), -0x1p61, 0x1p61));
    }
    [[nodiscard]] int64_t cost(int64_t cost) const {
        return exponent_ >= 0 ? cost * (int64_t{1} << exponent_) : cost >> -exponent_;
    }

    // Adds a term, whose coefficient is scaled.
    void add(int64_t coefficient, Window uses) {
        KSS_ASSERT(uses.low >= 0 && uses.high >= 0);
        if (coefficient > 0) gains_ = saturating_add(gains_, saturating_mul(coefficient, uses.low));
        if (coefficient < 0) losses_ = saturating_add(losses_, saturating_mul(-coefficient, uses.high));
    }

    // No solution costs less than `spent`, which is not scaled, plus the terms. It is -kHuge if there is no bound.
    [[nodiscard]] int64_t proved(int64_t spent = 0) const {
        const int64_t total = gains_ - losses_;
        const int64_t unit = int64_t{1} << std::abs(exponent_);
        const int64_t least =
            exponent_ >= 0 ? ceil_div(total, unit) : (total < 0 ? -1 : 1) * saturating_mul(std::abs(total), unit);
        return losses_ == kHuge || least == -kHuge ? -kHuge : saturating_add(spent, least);
    }
    [[nodiscard]] double unrounded() const {
        return losses_ == kHuge ? -HUGE_VAL : static_cast<double>(gains_ - losses_) / scale_;
    }

private:
    static constexpr int kTermBits = 58;
    // Prices have no more digits than this after the binary point.
    static constexpr int kMostExponent = 48;

    // Larger prices would leave no scale that fits.
    static double tame(double price) { return std::isfinite(price) ? std::clamp(price, -0x1p72, 0x1p72) : 0; }

    int exponent_;
    double scale_;
    int64_t gains_ = 0;   // the sum of the positive least terms
    int64_t losses_ = 0;  // that of the negative ones, negated
};

}  // namespace kss
