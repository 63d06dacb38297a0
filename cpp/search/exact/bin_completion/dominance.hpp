// Dominance: a group's pattern is discarded if an exchange with the free items would turn any answer that has it into
// another that meets the goal. The idea is Martello and Toth's, and is central to Korf's bin completion. There are
// three rules:
// - Two items make way for one free item of the same weight. No sum changes, so this needs only that sizes are free.
// - Where a fuller group is no worse, the group takes in a free item, or swaps one or two items for a heavier one, as
//   long as it stays within its window. The item comes from a later group, which only gets lighter, or was unused.
// - Where every sum must pass a floor, the group gives up an item, or swaps it for a lighter one, as long as it stays
//   above the floor. A later group gets heavier.
//
// Exchanges cannot go on for ever, so some answer is never discarded. The first two rules raise the pattern in
// lexicographic order. The greatest answer therefore survives, and a search may put identical groups in that order.
// Under a floor, the first and the third rule each lower the group's sum or, at the same sum, its size. That ends too,
// but a search may not then impose the order.
#pragma once

#include <optional>
#include <span>

#include "search/state/free_items.hpp"

namespace kss {

class Dominance {
public:
    explicit Dominance(const Instance& instance);

    // The exchange that dominates the pattern, if there is one. `free` holds the items outside the pattern and the
    // groups before it. One item of the run `kept`, which may be kNoRun, must stay. `window` is that of the group's sum
    // under the goal. Another group must still be open.
    std::optional<Exchange> find_exchange(std::span<const int32_t> pattern, const FreeItems& free, int32_t kept,
                                          Window window);

    // Whether the search may put identical groups in lexicographic order.
    [[nodiscard]] bool keeps_order() const { return !others_may_grow_; }

    // Whether some exchange so far moved a sum towards the cap or the floor that the goal sets. Under a harder goal
    // that exchange might not be allowed.
    [[nodiscard]] bool depends_on_goal() const {
        return used_slack_ && (others_may_grow_ || instance_->traits().goal_caps_sums);
    }

private:
    // The run of the lightest free item among the runs [begin, end) that weighs from `weight` to `weight + slack`.
    int32_t heavier_free_item(const FreeItems& free, int32_t begin, int32_t end, int64_t weight, int64_t slack);

    [[nodiscard]] std::optional<Exchange> lighten(int32_t run, int32_t end, const FreeItems& free,
                                                  int64_t excess) const;

    const Instance* instance_;
    bool others_may_shrink_;  // the second rule applies
    bool others_may_grow_;    // the third rule applies
    bool used_slack_ = false;
};

}  // namespace kss
