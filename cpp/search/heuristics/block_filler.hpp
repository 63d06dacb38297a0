// Fills one group with a given number of free items whose values lie close together.
//
// Of all sets of m items with one sum, the one whose values lie closest together leaves the most extreme items to the
// other groups. So a *block* of m neighbours in the sorted items slides to where its sum is about right. A listing of
// the items near its ends then makes the sum exact. If that fails, more and more items are listed, in the end all.
#pragma once

#include <optional>
#include <vector>

#include "search/subsets/subset_enumerator.hpp"

namespace kss {

class BlockFiller {
public:
    using Items = std::vector<int32_t>;  // of the instance, in ascending order, which is by descending value

    BlockFiller(const Instance& instance, int64_t memory_bytes)
        : values_(instance.problem.values), memory_bytes_(memory_bytes) {}

    // Takes `size` items with a sum in the window out of `free`. Each listing may spend `effort`.
    std::optional<Items> take(Items& free, Window sum, int64_t size, int64_t effort, WorkCounter& counter);

private:
    bool slide(const Items& free, Window sum, int64_t size, WorkCounter& counter);
    bool adjust(const Items& free, Window sum, int64_t reach, WorkCounter& counter);

    const std::vector<int64_t>& values_;
    int64_t memory_bytes_;
    // These four hold positions among the free items.
    std::vector<int64_t> block_;
    std::vector<int64_t> edges_;  // where a member of the block is next to an item outside it
    std::vector<int64_t> near_;   // those that are listed
    std::vector<int64_t> chosen_;
    std::vector<int64_t> near_values_;
    AvailableItems available_;
    SubsetEnumerator enumerator_;
    Pattern pattern_;
};

}  // namespace kss
