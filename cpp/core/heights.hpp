// Partitions whose groups have loads and shares. The *height* of a group is (load + sum) / share, and the objective is
// taken over the heights in place of the sums. Heights are exact fractions; validate() keeps their products in 64 bits.
//
// Every function here needs a problem with weights.
#pragma once

#include "core/model.hpp"

namespace kss {

using Height = Score;

struct Heights {
    Height lowest;
    Height highest;

    void include(Height height) {
        if (height < lowest) lowest = height;
        if (height > highest) highest = height;
    }
};

// `sum` must lie between 0 and the total of the values.
inline Height height_of(const Problem& problem, int64_t group, int64_t sum) {
    return {problem.weights[group].load + problem.scale * sum, problem.weights[group].share};
}

// The height that all groups would have if the items, whose sum is `total`, could be poured. No answer lies wholly
// above or below it.
Height mean_height(const Problem& problem, int64_t total);

// The greatest sum that keeps the group's height at most, or below, a limit. It is negative if the load is too much.
int64_t sum_up_to(const Problem& problem, int64_t group, Height limit);
int64_t sum_below(const Problem& problem, int64_t group, Height limit);

// The least height of any group from `height` up, and the greatest from there down, with a sum of at most `total`. If
// there is none, it is `height` itself.
Height round_up_to_height(const Problem& problem, int64_t total, Height height);
Height round_down_to_height(const Problem& problem, int64_t total, Height height);

// A height that no group passes.
Height greatest_height(const Problem& problem, int64_t total);

// The steps per unit of a grid that has a point between any two heights, or as many as 64 bits allow.
int64_t height_grid(const Problem& problem, int64_t total);

// Whether groups with these heights meet the goal.
bool heights_meet(const Problem& problem, const Goal& goal, Heights heights);

// The sums that the group may have in an answer that meets the goal, and has one group at most as high as
// `others.lowest` and one at least as high as `others.highest`. Only a difference or a ratio depends on those.
Window sums_beside(const Problem& problem, const Goal& goal, int64_t group, Heights others);

}  // namespace kss
