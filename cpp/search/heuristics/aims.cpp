#include "search/heuristics/aims.hpp"

#include <algorithm>

#include "search/state/distance_bound.hpp"

namespace kss {
namespace {

std::vector<Window> aims_by_sums(const GoalWindows& windows, double place) {
    const Instance& instance = *windows.instance;
    Window shared = kAnySum;
    if (instance.traits().compares_groups) {
        int64_t low = windows.smallest_at_most;
        if (instance.is_ratio_like()) {
            const int64_t least = std::min(low, windows.largest_at_least);
            low -= static_cast<int64_t>(static_cast<double>(low - least) * (1 - place) * tuning::kAimRange);
        } else if (windows.goal) {
            low = middle({std::min(windows.each.low, low), low});
        }
        shared = {low, windows.goal ? windows.sums_beside({low, low}).high : low};
    }
    std::vector<Window> aims;
    aims.reserve(windows.kinds.size());
    for (const Group& kind : windows.kinds) {
        const Window both = intersect(kind.sum, shared);
        const int64_t nearest = shared.low > kind.sum.high ? kind.sum.high : kind.sum.low;
        aims.push_back(both.empty() && !kind.sum.empty() ? Window{nearest, nearest} : both);
    }
    return aims;
}

// For a difference or a ratio of heights: every group is at most as high as the highest must be, and close enough to
// that. If such sums cannot hold the items, the aims are the windows.
std::vector<Window> aims_by_heights(const GoalWindows& windows) {
    const Instance& instance = *windows.instance;
    std::vector<Window> aims = windows.sums();
    WindowSum together;
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        aims[kind] = windows.sums_under(kind, windows.heights.highest);
        if (aims[kind].empty()) return windows.sums();
        together.add(aims[kind], instance.kind_count(kind));
    }
    return together.window().contains(instance.values.total()) ? aims : windows.sums();
}

// The groups share evenly the distance that the goal allows beyond their least.
Aims aims_by_distance(const GoalWindows& windows) {
    const Instance& instance = *windows.instance;
    const std::vector<int32_t> counts = instance.kind_counts();
    const std::vector<Window> sums = windows.sums();
    const DistanceBound bound(instance, {counts, sums, {}, windows.total}, true);
    if (bound.least() > windows.distance.high || bound.least() == kHuge) return {sums};
    const bool total_may_vary = bound.is_priced() && !instance.problem.place_all;
    const int64_t slack = (windows.distance.high - bound.least()) / (instance.groups() + (total_may_vary ? 1 : 0));
    Aims aims;
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        aims.kinds.push_back(bound.sums_within(kind, slack));
    }
    const int64_t total = instance.values.total();
    if (total_may_vary) aims.unused = minus({total, total}, bound.total_within(slack));
    return aims;
}

}  // namespace

Aims aims_for(const GoalWindows& windows, double place) {
    const Instance& instance = *windows.instance;
    const ObjectiveTraits& traits = instance.traits();
    if (traits.goal_floors_total) return {windows.sums(), {0, instance.values.total() - windows.total.low}};
    if (traits.adds_distances) return aims_by_distance(windows);
    return {instance.weighted() && traits.compares_groups ? aims_by_heights(windows) : aims_by_sums(windows, place)};
}

}  // namespace kss
