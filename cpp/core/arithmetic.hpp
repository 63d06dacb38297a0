// Integer arithmetic that cannot overflow.
#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <numeric>

namespace kss {

using std::int32_t;
using std::int64_t;
using std::uint64_t;

inline constexpr int64_t kHuge = std::numeric_limits<int64_t>::max();

// a + b, held within [-kHuge, kHuge].
constexpr int64_t saturating_add(int64_t a, int64_t b) {
    if (b > 0 && a > kHuge - b) return kHuge;
    if (b < 0 && a < -kHuge - b) return -kHuge;
    return a + b;
}

// min(a * b, kHuge) for a, b >= 0.
constexpr int64_t saturating_mul(int64_t a, int64_t b) {
    if (((a | b) >> 31) == 0) return a * b;
    return b != 0 && a > kHuge / b ? kHuge : a * b;
}

// Both round as named for any sign of `a`; b > 0.
constexpr int64_t floor_div(int64_t a, int64_t b) {
    return a / b - (a % b < 0 ? 1 : 0);
}

constexpr int64_t ceil_div(int64_t a, int64_t b) {
    return a / b + (a % b > 0 ? 1 : 0);
}

constexpr int64_t fraction_of(int64_t whole, double part) {
    return static_cast<int64_t>(static_cast<double>(whole) * part);
}

// The gcd of a running divisor, at first 0, and one more value. It seldom changes, so that is tried first.
constexpr int64_t common_divisor(int64_t divisor, int64_t value) {
    return divisor == 1 || (divisor != 0 && value % divisor == 0) ? divisor : std::gcd(divisor, value);
}

// Binary search: the first integer of [from, to) at which `holds` turns true, or `to`.
template <class Predicate>
int64_t first_where(int64_t from, int64_t to, Predicate holds) {
    while (from < to) {
        const int64_t halfway = from + (to - from) / 2;
        if (holds(halfway)) {
            to = halfway;
        } else {
            from = halfway + 1;
        }
    }
    return from;
}

// Galloping search: the last of 0, 1, ..., most at which `holds`, which is true at 0 and turns false at most once. It
// is quickest if that is early.
template <class Predicate>
int64_t last_where(int64_t most, Predicate holds) {
    int64_t last = 0;
    for (int64_t next = 1; last<most; next = next> most / 2 ? most : 2 * next) {
        if (!holds(next)) return first_where(last + 1, next, [&](int64_t at) { return !holds(at); }) - 1;
        last = next;
    }
    return last;
}

struct WideProduct {
    uint64_t high = 0;
    uint64_t low = 0;
    auto operator<=>(const WideProduct&) const = default;
};

constexpr WideProduct wide_product(uint64_t a, uint64_t b) {
    constexpr uint64_t half = 0xffffffff;
    const uint64_t lowest = (a & half) * (b & half);
    const uint64_t first = (a >> 32) * (b & half) + (lowest >> 32);
    const uint64_t second = (a & half) * (b >> 32) + (first & half);
    return {(a >> 32) * (b >> 32) + (first >> 32) + (second >> 32), a * b};
}

// min(floor(a * b / divisor), kHuge) for a, b >= 0 and divisor > 0.
constexpr int64_t mul_div(int64_t a, int64_t b, int64_t divisor) {
    const WideProduct product = wide_product(a, b);
    const auto by = static_cast<uint64_t>(divisor);
    if (product.high >= by) return kHuge;
    uint64_t quotient = 0;
    if (product.high == 0) {
        quotient = product.low / by;
    } else {
        uint64_t remainder = product.high;
        for (int bit = 63; bit >= 0; --bit) {
            remainder = remainder << 1 | (product.low >> bit & 1);
            quotient = quotient << 1 | (remainder >= by ? 1 : 0);
            if (remainder >= by) remainder -= by;
        }
    }
    return quotient > static_cast<uint64_t>(kHuge) ? kHuge : static_cast<int64_t>(quotient);
}

}  // namespace kss
