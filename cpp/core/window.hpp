// The limits on one group: a range for its sum, and a range for its number of items.
#pragma once

#include <compare>

#include "core/arithmetic.hpp"

namespace kss {

// The integers from `low` to `high`, both included.
struct Window {
    int64_t low = 0;
    int64_t high = kHuge;

    [[nodiscard]] bool contains(int64_t value) const { return low <= value && value <= high; }
    [[nodiscard]] bool empty() const { return low > high; }
    auto operator<=>(const Window&) const = default;
};

struct Group {
    Window sum;
    Window size{};

    [[nodiscard]] bool accepts(int64_t total, int64_t count) const {
        return sum.contains(total) && size.contains(count);
    }
    [[nodiscard]] bool has_empty_window() const { return sum.empty() || size.empty(); }
    auto operator<=>(const Group&) const = default;
};

}  // namespace kss
