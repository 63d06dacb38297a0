#include "core/order.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace kss {
namespace {

constexpr int kDigitBits = 11;
constexpr size_t kFewKeys = 256;  // below this, comparing beats clearing the counters
constexpr size_t kKeysPerCheck = 1 << 16;

}  // namespace

std::vector<int32_t> ascending_order(std::span<const int64_t> keys, Budget& budget) {
    std::vector<int32_t> order(keys.size());
    std::iota(order.begin(), order.end(), 0);
    if (keys.size() < kFewKeys) {
        std::ranges::sort(order, [&](int32_t a, int32_t b) { return keys[a] != keys[b] ? keys[a] < keys[b] : a < b; });
        return order;
    }
    if (std::ranges::is_sorted(keys)) return order;
    const auto [smallest, largest] = std::ranges::minmax(keys);
    const auto distance = [base = static_cast<uint64_t>(smallest)](int64_t key) { return key - base; };
    std::vector<int32_t> next(keys.size());
    for (int shift = 0; shift < static_cast<int>(std::bit_width(distance(largest))); shift += kDigitBits) {
        budget.check();
        const auto digit = [&](int64_t key) { return distance(key) >> shift & ((1 << kDigitBits) - 1); };
        std::vector<int32_t> starts(1 << kDigitBits);
        for (const int64_t key : keys) {
            ++starts[digit(key)];
        }
        std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0);
        for (size_t index = 0; index < order.size(); ++index) {
            if (index % kKeysPerCheck == 0) budget.check();
            next[starts[digit(keys[order[index]])]++] = order[index];
        }
        order.swap(next);
    }
    return order;
}

}  // namespace kss
