// Fills one group with a given number of free items whose values lie close together.
//
// Of all sets of m items with one sum, the one whose values lie closest together leaves the most extreme items to the
// other groups. So a *block* of m neighbours in the sorted items slides to where its sum is about right. Two methods
// then make the sum exact:
// - The block's lighter end is spread over *cells* of neighbours, with one member in each. Any choice within the cells
//   keeps the size and changes the sum only a little, so meeting in the middle wastes no subset.
// - The items near the block's ends are listed, more and more of them, and in the end all. This needs no room to
//   spread, and so serves the groups that only the very largest items can fill.
#pragma once

#include <array>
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
    // One member from each of some cells.
    struct Choice {
        int64_t sum;
        int64_t code;  // the members' places in their cells, in mixed radix
    };

    // Positions count from the heaviest free item, or for a negative sum from the lightest, with the signs changed.
    [[nodiscard]] int64_t index_of(int64_t position) const {
        return is_mirrored_ ? std::ssize(*free_) - 1 - position : position;
    }
    [[nodiscard]] int64_t value_at(int64_t position) const {
        return (is_mirrored_ ? -1 : 1) * values_[(*free_)[index_of(position)]];
    }

    bool find(int64_t size, int64_t effort, WorkCounter& counter);
    bool slide(std::vector<int64_t>& block, int64_t room, WorkCounter& counter) const;
    bool choose_in_cells(int64_t size, int bits, WorkCounter& counter);
    bool list_near(const std::vector<int64_t>& block, int64_t reach, WorkCounter& counter);

    const std::vector<int64_t>& values_;
    int64_t memory_bytes_;
    const Items* free_ = nullptr;
    bool is_mirrored_ = false;
    Window sum_;
    std::vector<int64_t> chosen_;  // positions, as are the next
    std::vector<int64_t> near_;
    std::vector<int64_t> near_values_;
    AvailableItems available_;
    SubsetEnumerator enumerator_;
    Pattern pattern_;
    std::array<std::vector<Choice>, 2> halves_;
    std::vector<Choice> scratch_;
};

}  // namespace kss
