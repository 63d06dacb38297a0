// One pass of a beam search. It fills one group after another, each from a list of fills. Of all the ways to fill the
// groups so far, it keeps only a fixed number, its *width*: those whose items cost least.
#pragma once

#include <span>
#include <vector>

#include "core/work_counter.hpp"
#include "search/exact/cover/item_mask.hpp"
#include "search/repair/tuning.hpp"
#include "search/state/instance.hpp"

namespace kss {

class BeamPass {
public:
    using Mask = ItemMask<tuning::kMostBeamItems / 64>;

    struct Fill {
        Mask items;
        int64_t cost;
    };

    static int64_t bytes_for(int64_t width, int64_t groups);

    BeamPass(const Instance& instance, const Mask& free, int64_t width);

    // Fills the next group in every state, and returns false if the turn was over first. It must then be called again
    // with the same fills, which are in ascending order of cost.
    bool extend(std::span<const Fill> fills, WorkCounter& counter);

    // The groups that have been filled, and the ways that it has kept.
    [[nodiscard]] int64_t depth() const { return std::ssize(levels_) - 1; }
    [[nodiscard]] int64_t states() const { return std::ssize(levels_.back()); }
    // The runs of the items that a state leaves.
    [[nodiscard]] Pattern rest_of(int64_t state) const { return pattern_of(levels_.back()[state].free); }
    // The contents of its groups, in the order in which they were filled.
    [[nodiscard]] std::vector<Pattern> patterns_of(int64_t state) const;

private:
    struct State {
        Mask free;
        int32_t cost;
        int32_t parent;  // in the level before
    };

    [[nodiscard]] Mask without(Mask free, const Mask& taken) const;
    [[nodiscard]] Pattern pattern_of(const Mask& items) const;
    void keep_cheapest(WorkCounter& counter);

    const Instance* instance_;
    int64_t width_;
    std::vector<int32_t> run_of_;
    std::vector<std::vector<State>> levels_;  // each in ascending order of cost
    std::vector<State> next_;
    int32_t extended_ = 0;        // the states of the last level that `next_` has the children of
    int64_t too_costly_ = kHuge;  // `next_` has enough states that cost no more
};

}  // namespace kss
