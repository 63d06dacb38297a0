#include "search/state/goal_windows.hpp"

namespace kss {

Window GoalWindows::open_window(const PathTotals& path) const {
    Window span = path.seen;
    Window window = each;
    if (instance->traits().compares_groups) {
        // Some open group gets at most the mean of what is left. If all of that must be placed, some gets at least it.
        const int64_t open = instance->groups() - path.filled;
        const int64_t rest = instance->values.total() - path.sum;
        if (open > 0) span.low = std::min(span.low, floor_div(rest, open));
        if (open > 0 && instance->problem.place_all) span.high = std::max(span.high, ceil_div(rest, open));
        if (!span.empty()) window = intersect(window, sums_beside(span));
    }
    const bool fits = path.seen.empty() || (window.contains(path.seen.low) && window.contains(path.seen.high));
    return fits && path.missed <= misses ? window : kNoSum;
}

int64_t GoalWindows::narrow_open(const PathTotals& path, std::span<const int32_t> open, std::span<Window> sums) const {
    const Window any_open = open_window(path);
    if (any_open.empty()) return -1;
    int64_t spare = misses - path.missed;
    WindowSum together;
    for (size_t kind = 0; kind < sums.size(); ++kind) {
        sums[kind] = open[kind] == 0 ? kNoSum : intersect(intersect(sums[kind], kinds[kind].sum), any_open);
        if (sums[kind].empty()) {
            spare -= open[kind];
        } else {
            together.add(sums[kind], open[kind]);
        }
    }
    if (spare != 0) return spare;
    // Every remaining group must be filled, so together they make up the rest of the total.
    const Window need = minus(total, path.sum);
    if (intersect(need, together.window()).empty()) return -1;
    for (Window& sum : sums) {
        if (!sum.empty()) sum = intersect(sum, together.left_for(sum, need));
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
