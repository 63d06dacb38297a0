// A lower bound on the total distance of some groups from their targets, and the sums that keep within a given slack of
// that bound.
//
// Each group is at best at the sum nearest to its target. But those sums may add up to more or less than the groups can
// hold together, as when every item must be placed. So the limit on the total is priced (a Lagrangian relaxation): for
// any price, the distance is the sum over the groups of distance - price * sum, plus price * total. Each of those terms
// is at least its own minimum. A distance is convex in the sum, so the best price gives the exact minimum over the
// windows.
#pragma once

#include <span>

#include "core/window_arithmetic.hpp"
#include "search/state/instance.hpp"

namespace kss {

// The groups that are still to be filled. Each span has an entry for each kind.
struct OpenGroups {
    std::span<const int32_t> counts;
    std::span<const Window> sums;
    // The *hole* around each target: no group of the kind has a sum strictly between its ends. The lower end is not
    // above the target, and the upper end is. If the span is empty, the ends are neighbours.
    std::span<const Window> holes;
    Window total;  // of them all; it must lie within what the items can add up to
};

class DistanceBound {
public:
    // With `priced` false it ignores the total. The spans must outlive it. Only sums_within() may be called once the
    // windows have changed, and only for a kind whose own has not.
    DistanceBound(const Instance& instance, const OpenGroups& open, bool priced);

    // kHuge if some window holds no sum outside its hole.
    [[nodiscard]] int64_t least() const { return least_; }
    [[nodiscard]] bool is_priced() const { return price_ != 0; }
    // What one group of the kind, and all of them together, can hold if the distance is at most least() + slack.
    [[nodiscard]] Window sums_within(int32_t kind, int64_t slack) const;
    [[nodiscard]] Window total_within(int64_t slack) const;

private:
    struct Choice {
        int64_t sum = 0;
        int64_t cost = kHuge;
    };

    [[nodiscard]] Window hole_of(int32_t kind) const {
        const int64_t whole = instance_.kind_targets[kind].whole;
        return open_.holes.empty() ? Window{whole, whole + 1} : open_.holes[kind];
    }
    [[nodiscard]] Choice cheapest(int32_t kind, int64_t price) const;
    [[nodiscard]] int64_t bound_at(int64_t price) const;

    const Instance& instance_;
    OpenGroups open_;
    int64_t price_ = 0;  // from -scale to scale
    int64_t least_ = kHuge;
};

}  // namespace kss
