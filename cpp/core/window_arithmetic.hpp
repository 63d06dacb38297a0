// Arithmetic on windows.
#pragma once

#include <algorithm>

#include "core/model.hpp"

namespace kss {

inline constexpr Window kAnySum{-kHuge, kHuge};
inline constexpr Window kNoSum{kHuge, -kHuge};

inline Window intersect(Window a, Window b) {
    return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

inline Window hull(Window window, int64_t value) {
    return {std::min(window.low, value), std::max(window.high, value)};
}

inline Window minus(Window window, int64_t amount) {
    return {saturating_add(window.low, -amount), saturating_add(window.high, -amount)};
}

// What is left of `total` after taking any amount in `taken`.
inline Window minus(Window total, Window taken) {
    return {saturating_add(total.low, -taken.high), saturating_add(total.high, -taken.low)};
}

inline int64_t distance(Window window, int64_t value) {
    if (value < window.low) return saturating_add(window.low, -value);
    return value > window.high ? saturating_add(value, -window.high) : 0;
}

inline int64_t middle(Window window) {
    return window.low / 2 + window.high / 2 + (window.low % 2 + window.high % 2) / 2;
}

// An exact sum of up to 2^30 numbers of 64 bits.
class WideSum {
public:
    void add(int64_t value, int64_t times = 1) {
        upper_ += (value >> 32) * times;
        lower_ += (value & kLowerBits) * times;
    }
    // Held within [-kHuge, kHuge].
    [[nodiscard]] int64_t clamped() const {
        const int64_t upper = upper_ + (lower_ >> 32);
        if (upper > kLowerBits / 2) return kHuge;
        if (upper < -kLowerBits / 2) return -kHuge;
        return upper * (kLowerBits + 1) + (lower_ & kLowerBits);
    }

private:
    static constexpr int64_t kLowerBits = 0xffffffff;
    int64_t upper_ = 0;
    int64_t lower_ = 0;
};

// What several groups may hold together. Callers compare it with sums of items, within 2^62, where clamping is
// harmless.
class WindowSum {
public:
    // A negative count takes groups out again.
    void add(Window window, int64_t count) {
        low_.add(window.low, count);
        high_.add(window.high, count);
    }
    [[nodiscard]] WindowSum with(Window window, int64_t count) const {
        WindowSum extent = *this;
        extent.add(window, count);
        return extent;
    }
    [[nodiscard]] Window window() const { return {low_.clamped(), high_.clamped()}; }

private:
    WideSum low_;
    WideSum high_;
};

}  // namespace kss
