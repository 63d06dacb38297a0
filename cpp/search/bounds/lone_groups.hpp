// What one group can do alone, with all the items to choose from. It can do no better beside the others.
//
// Where the score is the number of items, a search would otherwise find out that its last group needs many, again and
// again, under every way of filling the earlier ones. So for each kind this lists subsets until it knows the fewest
// items that reach the window. A listing that runs out of work proves nothing, and is tried again later.
//
// Where the score is the total, the unused items are such a group. They hold at least what the groups have no room for,
// and so at least the next sum that some subset has. That matters when nearly all the items fit.
#pragma once

#include <vector>

#include "core/work_counter.hpp"
#include "search/state/goal_windows.hpp"
#include "search/state/search_state.hpp"

namespace kss {

class LoneGroups {
public:
    explicit LoneGroups(const Instance& instance);

    // Whether it could still learn something.
    [[nodiscard]] bool is_open() const { return open_ > 0 || seeks_unused_; }
    // Spends about `work` at most, and returns whether it has learnt anything. `windows` are those of beating the best
    // answer.
    bool learn(const GoalWindows& windows, const SearchState& state, int64_t work, int64_t memory_bytes,
               WorkCounter& counter);
    // Raises the least sizes, or lowers the total.
    void apply_to(GoalWindows& windows) const;

private:
    class Listing;

    struct Facts {
        int64_t fewest = 0;
        bool is_final = false;
    };

    bool raise_unused(const GoalWindows& windows, int64_t work, int64_t memory_bytes, WorkCounter& counter);
    bool raise_fewest(int32_t kind, const Group& group, Listing& listing);

    const Instance& instance_;
    std::vector<Facts> kinds_;
    int64_t open_ = 0;
    bool seeks_unused_;
    int64_t least_unused_ = 0;
    Goal goal_;  // the facts hold for the answers that meet it
};

}  // namespace kss
