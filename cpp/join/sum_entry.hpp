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
};

// Where a half may put its next item, and the memory that its two lists may then take. It tries the inner list first. A
// limit of 0 rules a list out.
struct HalfGrowth {
    int64_t inner_bytes;
    int64_t outer_bytes;
};

// For an item that makes a list `factor` times as long. `memory_bytes` must also hold the half's part of a join.
inline HalfGrowth growth_of(SumHalf half, int64_t factor, int64_t longest_plain, int64_t memory_bytes) {
    const int64_t inner = std::ssize(half.inner);
    const int64_t outer = std::ssize(half.outer);
    if (memory_bytes < join::kLeastJoinBytes) return {half.plain() ? memory_bytes : 0, 0};
    const int64_t split_bytes = memory_bytes / join::kMemoryPerSplitHalf;
    const int64_t plain = std::min(longest_plain, split_bytes / join::kBytesPerPlainEntry);
    const int64_t ratio = std::min(join::kInnerPerOuter, longest_plain);
    if (inner > outer && inner * factor > std::max(plain, ratio * outer)) return {0, split_bytes};
    return {half.plain() ? memory_bytes : split_bytes,
            outer * factor * join::kFewestInnerPerOuter <= inner ? split_bytes : 0};
}

}  // namespace kss
