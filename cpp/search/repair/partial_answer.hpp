// Some groups that lie within their aims, and the items that they leave. Such a group is *closed*. The others are
// *open* and empty, and the items in no group are *free*.
#pragma once

#include <span>
#include <vector>

#include "core/work_counter.hpp"
#include "search/heuristics/aims.hpp"

namespace kss {

// Positions among the instance's items, in ascending order. So the largest value comes first.
using ItemList = std::vector<int32_t>;

class PartialAnswer {
public:
    // The least and the most that all groups can hold together: the closed ones as they are, and the open ones within
    // their aims.
    struct Reach {
        WindowSum sums;
        WindowSum sizes;
        int64_t open = 0;
        int64_t closed_sum = 0;
        int64_t closed_size = 0;
    };

    // Every group is open.
    PartialAnswer(const GoalWindows& windows, const Aims& aims);

    // The items must be free, and fit the group's aim.
    void close(int32_t group, std::span<const int32_t> items);
    void reopen(int32_t group);

    [[nodiscard]] const Group& aim(int32_t group) const { return aims_[group]; }
    [[nodiscard]] bool is_open(int32_t group) const { return !is_closed_[group]; }
    [[nodiscard]] const ItemList& items_of(int32_t group) const { return members_[group]; }
    [[nodiscard]] const ItemList& free_items() const { return free_; }
    [[nodiscard]] const Assignment& assignment() const { return assignment_; }
    [[nodiscard]] const Reach& reach() const { return reach_; }

    // Changes a reach as if a closed group were reopened, or an open one closed with this sum and size.
    void count_as_open(Reach& reach, int32_t group) const;
    void count_as_closed(Reach& reach, int32_t group, int64_t sum, int64_t size) const;
    // Whether the totals that the goal asks for lie within it.
    [[nodiscard]] bool allows(const Reach& reach) const;
    // The windows that the other groups leave to an open one. Where they have room to spare, it may use up `shares`
    // times an even share of that.
    [[nodiscard]] Group wanted(const Reach& reach, int32_t group, int64_t shares) const;
    // Where size limits leave the open groups fewer places than there are `items`, the total needs large items in those
    // places. This drops the items that are too small for one, and may ask the wanted group to use all of its places.
    void ration_places(const Reach& reach, int64_t shares, std::span<const int32_t>& items, Group& want,
                       WorkCounter& counter) const;
    // Whether the goal leaves too little unused for this item to stay free.
    [[nodiscard]] bool must_place(int32_t item) const;
    // Whether the closed groups have the totals that the goal asks for.
    [[nodiscard]] bool has_totals() const { return total_.accepts(reach_.closed_sum, reach_.closed_size); }
    // How many groups may stay open.
    [[nodiscard]] int64_t misses() const { return misses_; }

private:
    [[nodiscard]] Group open_range(int32_t group) const;
    void shift(Reach& reach, int32_t group, int64_t sum, int64_t size, int64_t closing) const;

    const Instance* instance_;
    std::vector<Group> aims_;
    Group total_;
    int64_t misses_;
    std::vector<ItemList> members_;
    std::vector<int64_t> sums_;
    std::vector<bool> is_closed_;
    ItemList free_;
    Assignment assignment_;
    Reach reach_;
};

}  // namespace kss
