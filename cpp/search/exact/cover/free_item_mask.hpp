// The items that no group on a search's path has taken, both as counts and as a mask.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "search/exact/cover/item_mask.hpp"
#include "search/state/instance.hpp"

namespace kss {

template <int kWords>
class FreeItemMask {
public:
    using Mask = ItemMask<kWords>;

    explicit FreeItemMask(const Instance& instance) : instance_(&instance), counts_(instance.run_lengths()) {
        for (int32_t run = 0; run < instance.runs(); ++run) {
            heads_.flip(instance.run_start[run]);
            run_of_.insert(run_of_.end(), counts_[run], run);
        }
        for (int item = 0; item < instance.items(); ++item) {
            mask_.flip(item);
        }
    }

    [[nodiscard]] const Mask& mask() const { return mask_; }
    // The first bit of each run that has a free item.
    [[nodiscard]] Mask heads() const { return mask_ & heads_; }
    [[nodiscard]] const std::vector<int32_t>& counts() const { return counts_; }
    [[nodiscard]] int32_t run_of(int item) const { return run_of_[item]; }
    // The bit of a pattern that needs one more item of this run than is free.
    [[nodiscard]] int first_taken(int32_t run) const { return instance_->run_start[run] + counts_[run]; }

    void take(std::span<const int32_t> pattern) {
        for (const int32_t run : pattern) {
            --counts_[run];
            mask_.flip(first_taken(run));
        }
    }
    void put_back(std::span<const int32_t> pattern) {
        for (const int32_t run : pattern) {
            mask_.flip(first_taken(run));
            ++counts_[run];
        }
    }

    [[nodiscard]] Mask encode(std::span<const int32_t> pattern) const {
        Mask items{};
        int item = -1;
        for (const int32_t run : pattern) {
            item = std::max(item + 1, instance_->run_start[run]);
            items.flip(item);
        }
        return items;
    }
    void decode(const Mask& items, Pattern& pattern) const {
        pattern.clear();
        items.for_each([&](int item) { pattern.push_back(run_of_[item]); });
    }

private:
    const Instance* instance_;
    std::vector<int32_t> counts_;
    std::vector<int32_t> run_of_;
    Mask heads_{};
    Mask mask_{};
};

}  // namespace kss
