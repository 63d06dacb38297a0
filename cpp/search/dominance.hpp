// Rules that discard a group's pattern because, in any answer, an exchange would give the group a better one.
#pragma once

#include <span>

#include "search/frame.hpp"

namespace kss {

// Each exchange raises the pattern in lexicographic order and keeps the answer within the goal, so among the answers
// the lexicographically greatest survives them all.
class Dominance {
public:
    explicit Dominance(const Instance& instance);

    // `free` counts the items of each run outside the pattern and the groups before it. One item of the run `kept`
    // stays where it is. `spare` is how much more the group may hold.
    bool discards(std::span<const int32_t> pattern, std::span<const int32_t> free, int32_t kept, int64_t spare);

    // Whether a discard so far counted on room that a harder goal takes away.
    [[nodiscard]] bool tied_to_goal() const { return used_room_ && instance_->problem.objective == Objective::min_max; }

    static constexpr int32_t kNoRun = -1;

private:
    // Whether a free item of a run before `end` weighs from `weight` to `weight + spare`.
    bool free_item_near(std::span<const int32_t> free, int32_t end, int64_t weight, int64_t spare);

    const Instance* instance_;
    bool others_may_shrink_;
    bool used_room_ = false;
};

}  // namespace kss
