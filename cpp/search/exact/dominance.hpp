// Rules that discard a group's pattern because, in any answer, an exchange would give the group a better one.
#pragma once

#include <span>

#include "search/state/goal_windows.hpp"

namespace kss {

// Each exchange keeps the answer within the goal. Where groups must stay under a cap, it makes the pattern fuller and
// raises it in lexicographic order, so the lexicographically greatest answer survives them all. Where they must reach
// a floor, it makes the pattern leaner, and a search may not also impose that order.
class Dominance {
public:
    explicit Dominance(const Instance& instance);

    // `free` counts the items of each run outside the pattern and the groups before it. One item of the run `kept`
    // stays where it is. `window` is that of the group's sum, and another group must still be open.
    bool discards(std::span<const int32_t> pattern, std::span<const int32_t> free, int32_t kept, Window window);
    [[nodiscard]] bool keeps_order() const { return !others_may_grow_; }

    // Whether a discard so far counted on room that a harder goal takes away.
    [[nodiscard]] bool depends_on_goal() const {
        return used_slack_ && (others_may_grow_ || instance_->problem.objective == Objective::min_max);
    }

    static constexpr int32_t kNoRun = -1;

private:
    // Whether a free item of the runs [begin, end) weighs from `weight` to `weight + spare`.
    bool free_item_near(std::span<const int32_t> free, int32_t begin, int32_t end, int64_t weight, int64_t spare);

    [[nodiscard]] bool can_spare(int32_t run, int32_t end, std::span<const int32_t> free, int64_t excess) const;

    const Instance* instance_;
    bool others_may_shrink_;
    bool others_may_grow_;
    bool used_slack_ = false;
};

}  // namespace kss
