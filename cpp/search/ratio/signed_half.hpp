// The signed sums of one half of the items: what they can add to the first of two groups, less what they add to the
// second. Like a SumList, it is one sorted list at first, and later every pair of an entry from each of two.
#pragma once

#include <array>
#include <bit>
#include <vector>

#include "core/big_vector.hpp"
#include "core/work_counter.hpp"
#include "join/sum_entry.hpp"

namespace kss {

class SignedHalf {
public:
    // A code has a bit for each item and group.
    static constexpr int kMostItems = SumEntry::kItemBits / 2;

    explicit SignedHalf(int64_t longest_plain) : longest_plain_(longest_plain) {}

    // Adds an item, whose value is not negative. Choices that give a group more than its cap need not be listed. False
    // if it has no bit for the item, or if `memory_bytes` would not then hold it and its part of a scan.
    bool add(int64_t value, std::array<int64_t, 2> caps, int64_t memory_bytes, WorkCounter& counter);

    [[nodiscard]] SumHalf half() const { return {inner_, outer_}; }
    [[nodiscard]] int64_t bytes() const { return bytes_of(inner_) + bytes_of(outer_); }

    // The items that a choice gives to group 0 or 1. Bit j stands for the j-th that was added.
    static uint32_t items_of(const SumEntry& choice, int group) {
        return static_cast<uint32_t>(choice.code >> group * kMostItems) & ((uint32_t{1} << kMostItems) - 1);
    }
    [[nodiscard]] int64_t first_sum(const SumEntry& choice) const {
        int64_t sum = 0;
        for (uint32_t items = items_of(choice, 0); items != 0; items &= items - 1) {
            sum += values_[std::countr_zero(items)];
        }
        return sum;
    }

private:
    bool add_to(BigVector<SumEntry>& list, int64_t value, std::array<int64_t, 2> caps, int64_t memory_bytes,
                WorkCounter& counter);

    int64_t longest_plain_;
    BigVector<SumEntry> inner_{SumEntry{0, 0}};
    BigVector<SumEntry> outer_{SumEntry{0, 0}};
    std::vector<int64_t> values_;
    int64_t total_ = 0;
    bool thinned_ = false;  // the caps left out much of the last list that was made
};

}  // namespace kss
