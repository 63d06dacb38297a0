#include "core/order.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace kss {
namespace {

constexpr int kDigitBits = 11;
constexpr size_t kFewKeys = 256;  // below this, comparing beats clearing the counters
constexpr size_t kKeysPerCheck = 1 << 16;
constexpr int kDigitsPerWord = 3;
constexpr int kPositionBits = 64 - kDigitsPerWord * kDigitBits;

// A stable counting sort on the digit at `shift`.
void distribute(std::span<const uint64_t> words, std::span<uint64_t> sorted, int shift, Budget& budget) {
    const auto digit = [&](uint64_t word) { return word >> shift & ((1 << kDigitBits) - 1); };
    std::vector<int32_t> starts(1 << kDigitBits);
    for (const uint64_t word : words) {
        ++starts[digit(word)];
    }
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0);
    for (size_t index = 0; index < words.size(); ++index) {
        if (index % kKeysPerCheck == 0) budget.check();
        sorted[starts[digit(words[index])]++] = words[index];
    }
}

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
    const auto base = static_cast<uint64_t>(smallest);
    const auto bits = static_cast<int>(std::bit_width(largest - base));
    // A position travels in one word with the next three digits of its key, so that few passes fetch keys at random.
    std::vector<uint64_t> words(keys.size());
    std::vector<uint64_t> spare(keys.size());
    for (int done = 0; done < bits; done += kDigitsPerWord * kDigitBits) {
        for (size_t index = 0; index < order.size(); ++index) {
            if (index % kKeysPerCheck == 0) budget.check();
            words[index] = (keys[order[index]] - base) >> done << kPositionBits | order[index];
        }
        for (int digit = 0; digit < kDigitsPerWord && done + digit * kDigitBits < bits; ++digit) {
            distribute(words, spare, kPositionBits + digit * kDigitBits, budget);
            words.swap(spare);
        }
        for (size_t index = 0; index < order.size(); ++index) {
            order[index] = static_cast<int32_t>(words[index] & ((uint64_t{1} << kPositionBits) - 1));
        }
    }
    return order;
}

std::vector<int32_t> ascending_items(const Problem& problem, Budget& budget) {
    if (problem.rules.empty()) return ascending_order(problem.values, budget);
    std::vector<int64_t> keys(problem.rules.profile_of.begin(), problem.rules.profile_of.end());
    const std::vector<int32_t> by_profile = ascending_order(keys, budget);
    std::ranges::transform(by_profile, keys.begin(), [&](int32_t item) { return problem.values[item]; });
    std::vector<int32_t> order = ascending_order(keys, budget);
    std::ranges::transform(order, order.begin(), [&](int32_t rank) { return by_profile[rank]; });
    return order;
}

}  // namespace kss
