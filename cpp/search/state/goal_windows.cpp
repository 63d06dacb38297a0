#include "search/state/goal_windows.hpp"

namespace kss {

Window GoalWindows::sums_beside(Window sums) const {
    const Objective objective = instance->problem.objective;
    if (objective == Objective::equal_sums) return {sums.high, sums.low};
    if (!goal || sums.empty()) return kAnySum;
    if (objective == Objective::min_difference) {
        const int64_t spread = goal->numerator - 1;
        return {saturating_add(sums.high, -spread), saturating_add(sums.low, spread)};
    }
    if (objective != Objective::min_ratio) return kAnySum;
    if (sums.low <= 0) return kNoSum;
    const int64_t highest = mul_div(sums.low, goal->numerator, goal->denominator);
    return {mul_div(sums.high, goal->denominator, goal->numerator) + 1,
            Score{highest, sums.low} == *goal ? highest - 1 : highest};
}

bool GoalWindows::allows_sums(int64_t smaller, int64_t larger) const {
    if (instance->problem.objective != Objective::min_ratio) return sums_beside({smaller, smaller}).high >= larger;
    return smaller > 0 && (!goal || Score{larger, smaller} < *goal);
}

Window GoalWindows::open_window(const PathTotals& path) const {
    Window span = path.seen;
    Window window = each;
    if (instance->compares_groups()) {
        const int64_t open = instance->groups() - path.filled;
        const int64_t rest = instance->values.total() - path.sum;
        if (open > 0) span.low = std::min(span.low, floor_div(rest, open));
        if (open > 0 && instance->problem.place_all) span.high = std::max(span.high, ceil_div(rest, open));
        if (!span.empty()) window = intersect(window, sums_beside(span));
    }
    const bool fits = path.seen.empty() || (window.contains(path.seen.low) && window.contains(path.seen.high));
    return fits && path.missed <= misses ? window : kNoSum;
}

int64_t GoalWindows::narrow_open(const PathTotals& path, std::span<const int32_t> left, std::span<Window> sums) const {
    const Window open = open_window(path);
    if (open.empty()) return -1;
    int64_t spare = misses - path.missed;
    WindowSum extent;
    for (size_t kind = 0; kind < sums.size(); ++kind) {
        sums[kind] = left[kind] == 0 ? kNoSum : intersect(intersect(sums[kind], kinds[kind].sum), open);
        if (sums[kind].empty()) {
            spare -= left[kind];
        } else {
            extent.add(sums[kind], left[kind]);
        }
    }
    if (spare != 0) return spare;
    const Window need = minus(total, path.sum);
    if (intersect(need, extent.window()).empty()) return -1;
    for (Window& sum : sums) {
        if (!sum.empty()) sum = intersect(sum, minus(need, extent.with(sum, -1).window()));
    }
    return 0;
}

Group envelope_of(std::span<const Group> kinds) {
    Group loosest{kNoSum, kNoSum};
    for (const Group& kind : kinds) {
        if (kind.sum.empty()) continue;
        loosest.sum = hull(hull(loosest.sum, kind.sum.low), kind.sum.high);
        loosest.size = hull(hull(loosest.size, kind.size.low), kind.size.high);
    }
    return loosest;
}

}  // namespace kss
