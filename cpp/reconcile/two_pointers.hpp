// The innermost loop of both strategies' searches for groups.
#pragma once

#include "core/window.hpp"

namespace kss::reconciling {

// Moves two places among ascending values towards each other, until they meet or their sum is in `needed`, which must
// not be empty. Returns the steps that it took.
template <class ValueAt>
int64_t close_in(int64_t& low, int64_t& high, Window needed, ValueAt value_at) {
    const auto width = static_cast<uint64_t>(needed.high) - static_cast<uint64_t>(needed.low);
    const int64_t span = high - low;
    while (low < high) {
        const int64_t sum = value_at(low) + value_at(high);
        if (static_cast<uint64_t>(sum) - static_cast<uint64_t>(needed.low) <= width) break;
        // Without a branch, which the processor could not predict.
        const auto too_small = static_cast<int64_t>(sum < needed.low);
        low += too_small;
        high += too_small - 1;
    }
    return span - (high - low);
}

}  // namespace kss::reconciling
