// The lists that meeting in the middle works on.
#pragma once

#include <algorithm>
#include <span>

#include "join/tuning.hpp"

namespace kss {

// A choice of some items. The codes of two choices from different items add up to the code of both together.
struct SumEntry {
    static constexpr int kItemBits = 56;
    static constexpr int64_t kMostItems = 255;

    int64_t sum;
    uint64_t code;  // which items, in a form that the list's owner chooses, and in the top byte how many

    [[nodiscard]] int64_t size() const { return static_cast<int64_t>(code >> kItemBits); }
};

// The choices from one half of the items: every entry of one list together with every entry of the other. Both are in
// ascending order of sum, and neither is empty. The sums of all four lists together stay within 2^62 either way.
struct SumHalf {
    std::span<const SumEntry> inner;
    std::span<const SumEntry> outer;  // it holds the empty choice

    // Whether the inner list is all of it.
    [[nodiscard]] bool plain() const { return outer.size() == 1; }

    // Whether an item that makes a list `growth` times as long should go to the inner one.
    [[nodiscard]] bool grows_inner(int64_t growth, int64_t longest_plain) const {
        const int64_t ratio = std::min(join::kInnerPerOuter, longest_plain);
        return inner.size() <= outer.size() ||
               std::ssize(inner) * growth <= std::max(longest_plain, ratio * std::ssize(outer));
    }
};

}  // namespace kss
