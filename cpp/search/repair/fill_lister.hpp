// Lists a few good *fills* for one group, which are subsets of some items that fit its windows, with bounded work.
//
// Among few items it lists them all. Among many, a Preference says which come first.
#pragma once

#include <span>
#include <vector>

#include "search/repair/partial_answer.hpp"
#include "search/subsets/subset_enumerator.hpp"

namespace kss {

// Which fills leave the items that let the last groups come out even.
enum class Preference : std::uint8_t {
    // Those of the fewest items, and of values near their mean. They leave many small items, which have many sums.
    fewest,
    // Those of the largest items with the smallest. Where size limits fix how many items are left, they leave the
    // middle values, whose sums lie closest together.
    extremes,
};

// What it costs to take an item away from the last groups. An answer uses at most the first `used` >= 1 items.
int64_t cost_of_taking(Preference preference, int64_t item, int64_t used);

class FillLister {
public:
    FillLister(const Instance& instance, Preference preference, int64_t memory_bytes)
        : instance_(&instance), preference_(preference), memory_bytes_(memory_bytes) {}

    // The `items` are in descending order of value, and of equal values a fill takes the first. The fills are valid
    // until the next call. It gives up on a listing that has taken `effort`, and does so at most twice.
    std::span<const ItemList> list(std::span<const int32_t> items, Group want, int64_t effort, WorkCounter& counter);
    // Whether the last call has shown that no subset fits.
    [[nodiscard]] bool found_impossible() const { return found_ == 0 && !was_cut_short_; }

private:
    [[nodiscard]] int64_t value(int32_t item) const { return instance_->problem.values[item]; }
    [[nodiscard]] int64_t fewest_items(std::span<const int32_t> items, const Group& want) const;
    void list_in_bands(std::span<const int32_t> items, Window sum, int64_t size, WorkCounter& counter);
    void list_among(std::span<const int32_t> items, const Group& want, int64_t most, WorkCounter& counter);

    const Instance* instance_;
    Preference preference_;
    int64_t memory_bytes_;
    int64_t effort_ = 0;
    SubsetEnumerator enumerator_;
    AvailableItems available_;
    std::vector<int64_t> values_;
    std::vector<ItemList> fills_;  // the first `found_` are in use, and the others keep their storage
    int64_t found_ = 0;
    bool was_cut_short_ = false;
};

}  // namespace kss
