// FreeItems, with an ItemMask kept in step, so that one AND tells whether a pattern's items are all free.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "search/exact/cover/item_mask.hpp"
#include "search/state/free_items.hpp"

namespace kss {

template <int kWords>
class FreeItemMask {
public:
    using Mask = ItemMask<kWords>;

    explicit FreeItemMask(const Instance& instance) : instance_(&instance), items_(instance) {
        for (int32_t run = 0; run < instance.runs(); ++run) {
            heads_.flip(instance.run_start[run]);
            run_of_.insert(run_of_.end(), items_[run], run);
        }
        for (int item = 0; item < instance.items(); ++item) {
            mask_.flip(item);
        }
    }

    [[nodiscard]] const FreeItems& items() const { return items_; }
    [[nodiscard]] const Mask& mask() const { return mask_; }
    // The first bit of each run that has a free item.
    [[nodiscard]] Mask heads() const { return mask_ & heads_; }
    [[nodiscard]] int32_t run_of(int item) const { return run_of_[item]; }
    // The run's first bit that is not free. A pattern has it exactly if it needs more items of the run than are free.
    [[nodiscard]] int first_taken(int32_t run) const { return instance_->run_start[run] + items_[run]; }

    void take(std::span<const int32_t> pattern) {
        for (const int32_t run : pattern) {
            items_.take(run);
            mask_.flip(first_taken(run));
        }
    }
    void put_back(std::span<const int32_t> pattern) {
        for (const int32_t run : pattern) {
            mask_.flip(first_taken(run));
            items_.put_back(run);
        }
    }

    [[nodiscard]] Mask encode(std::span<const int32_t> pattern) const {
        Mask bits{};
        int item = -1;
        for (const int32_t run : pattern) {
            item = std::max(item + 1, instance_->run_start[run]);
            bits.flip(item);
        }
        return bits;
    }
    void decode(const Mask& bits, Pattern& pattern) const {
        pattern.clear();
        bits.for_each([&](int item) { pattern.push_back(run_of_[item]); });
    }

private:
    const Instance* instance_;
    FreeItems items_;
    std::vector<int32_t> run_of_;
    Mask heads_{};
    Mask mask_{};
};

}  // namespace kss
