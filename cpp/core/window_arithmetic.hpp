// Arithmetic on windows, and the steps that narrow them. The search and the table layout share these.
#pragma once

#include <algorithm>
#include <span>

#include "core/window.hpp"

namespace kss {

inline constexpr Window kAnySum{-kHuge, kHuge};
inline constexpr Window kNoSum{kHuge, -kHuge};

inline Window intersect(Window a, Window b) {
    return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

// The smallest window that holds both.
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

// How far the value lies outside the window; 0 inside it.
inline int64_t distance(Window window, int64_t value) {
    if (value < window.low) return saturating_add(window.low, -value);
    return value > window.high ? saturating_add(value, -window.high) : 0;
}

inline int64_t middle(Window window) {
    return window.low / 2 + window.high / 2 + (window.low % 2 + window.high % 2) / 2;
}

// The window for the same sums once every value is divided by `unit`, which must divide them all.
inline Window in_units(Window sum, int64_t unit) {
    return {ceil_div(sum.low, unit), floor_div(sum.high, unit)};
}

inline void narrow_sums(std::span<Group> groups, Window to) {
    for (Group& group : groups) {
        group.sum = intersect(group.sum, to);
    }
}

// The highest low and the lowest high of the groups' sum windows.
inline Window common_sums(std::span<const Group> groups) {
    Window common = kAnySum;
    for (const Group& group : groups) {
        common = intersect(common, group.sum);
    }
    return common;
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

// The sum of several windows: the least and the most that those groups can hold together. It is exact until it is read,
// and then held within [-kHuge, kHuge]. That is harmless, as it is compared only with sums of items, within 2^62.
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
    // What one of the groups, whose window is `member`, must hold for all of them to have a total within `total`.
    [[nodiscard]] Window left_for(Window member, Window total) const { return minus(total, with(member, -1).window()); }

private:
    WideSum low_;
    WideSum high_;
};

}  // namespace kss
