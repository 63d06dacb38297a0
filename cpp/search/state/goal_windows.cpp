#include "search/state/goal_windows.hpp"

#include "search/state/distance_bound.hpp"

namespace kss {
namespace {

// What is known of the heights in any answer that extends the path. Some open group is at most as high as their mean,
// and some at least.
Heights heights_beyond(const GoalWindows& windows, const PathTotals& path, std::span<const int32_t> open) {
    const Instance& instance = *windows.instance;
    Heights heights = windows.heights;
    if (path.filled > 0) {
        const auto [lowest, highest] = path.heights(instance.problem);
        heights = {std::min(heights.lowest, lowest), std::max(heights.highest, highest)};
    }
    Height mean{instance.problem.scale * (instance.values.total() - path.sum), 0};
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        const auto [load, share] = instance.problem.weights[instance.kind_start[kind]];
        mean = {mean.numerator + load * open[kind], mean.denominator + share * open[kind]};
    }
    if (mean.denominator > 0) heights.include(mean);
    return heights;
}

// The rules for goals that limit each kind differently, given the others. False if the path cannot be completed.
bool narrow_kinds(const GoalWindows& windows, const PathTotals& path, std::span<const int32_t> open,
                  std::span<Window> sums, std::span<const Window> holes) {
    const Instance& instance = *windows.instance;
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        sums[kind] = intersect(sums[kind], windows.kinds[kind].sum);
    }
    if (instance.shares_distance()) {
        const int64_t allowed = windows.distance.high - path.distance;
        const Window need = intersect(minus(windows.total, path.sum), instance.values.sums_for({0, instance.items()}));
        return !need.empty() && windows.narrow_by_distance(open, sums, holes, need, allowed) <= allowed;
    }
    const Heights heights = heights_beyond(windows, path, open);
    if (!heights_meet(instance.problem, windows.goal, heights)) return false;
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        if (open[kind] > 0) sums[kind] = intersect(sums[kind], windows.sums_beside(kind, heights));
    }
    return true;
}

bool has_items_for(const GoalWindows& windows, const PathTotals& path, std::span<const int32_t> open) {
    int64_t items = path.items;
    for (size_t kind = 0; kind < open.size(); ++kind) {
        items += open[kind] * windows.kinds[kind].size.low;
    }
    return items <= windows.items.high;
}

}  // namespace

void PathTotals::add_score(const PathTotals& before, const Instance& instance, int32_t kind, int64_t group_sum) {
    const int32_t group = instance.kind_start[kind];
    if (!instance.weighted()) {
        distance += distance_of(instance.problem, group, group_sum);
        return;
    }
    const Height height = height_of(instance.problem, group, group_sum);
    const bool is_lowest = before.filled == 0 || height < before.heights(instance.problem).lowest;
    const bool is_highest = before.filled == 0 || height > before.heights(instance.problem).highest;
    seen = {is_lowest ? group_sum : before.seen.low, is_highest ? group_sum : before.seen.high};
    lowest = is_lowest ? group : before.lowest;
    highest = is_highest ? group : before.highest;
}

Window GoalWindows::open_window(const PathTotals& path) const {
    if (instance->weighted()) {
        return path.filled == 0 || heights_meet(instance->problem, goal, path.heights(instance->problem)) ? each
                                                                                                          : kNoSum;
    }
    if (path.distance > distance.high) return kNoSum;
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

int64_t GoalWindows::narrow_open(const PathTotals& path, std::span<const int32_t> open, std::span<Window> sums,
                                 std::span<const Window> holes) const {
    const Window any_open = open_window(path);
    if (any_open.empty() || (instance->traits().goal_caps_items && !has_items_for(*this, path, open))) return -1;
    if (instance->couples_kinds() && !narrow_kinds(*this, path, open, sums, holes)) return -1;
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

// A priced bound is higher, but says nothing of how far a group may go in the direction that the total pushes it.
int64_t GoalWindows::narrow_by_distance(std::span<const int32_t> open, std::span<Window> sums,
                                        std::span<const Window> open_holes, Window need, int64_t allowed) const {
    int64_t least = 0;
    for (bool priced = true;; priced = false) {
        const DistanceBound bound(*instance, {open, sums, open_holes, need}, priced);
        if (bound.least() > allowed || bound.least() == kHuge) return kHuge;
        for (int32_t kind = 0; kind < instance->kinds(); ++kind) {
            if (open[kind] > 0) sums[kind] = bound.sums_within(kind, allowed - bound.least());
        }
        least = std::max(least, bound.least());
        if (!bound.is_priced()) return least;
    }
}

std::optional<Height> GoalWindows::next_top(const std::optional<Height>& top) const {
    if (!instance->weighted()) {
        const Window sums = envelope().sum;
        if (!top) return Height{std::max(largest_at_least, sums.low)};
        return top->numerator < sums.high ? std::optional(Height{top->numerator + 1}) : std::nullopt;
    }
    if (!top) return heights.highest;
    std::optional<Height> next;
    for (int32_t kind = 0; kind < instance->kinds(); ++kind) {
        const int32_t group = instance->kind_start[kind];
        const int64_t reached = sum_up_to(instance->problem, group, *top);
        if (reached >= kinds[kind].sum.high) continue;
        const Height height = height_of(instance->problem, group, std::max(reached + 1, kinds[kind].sum.low));
        if (!next || height < *next) next = height;
    }
    return next;
}

Window GoalWindows::sums_under(int32_t kind, Height top) const {
    if (!instance->weighted())
        return intersect(kinds[kind].sum, {sums_beside({top.numerator, top.numerator}).low, top.numerator});
    const int64_t most = sum_up_to(instance->problem, instance->kind_start[kind], top);
    return intersect(kinds[kind].sum, {sums_beside(kind, {top, top}).low, most});
}

std::vector<Group> GoalWindows::groups() const {
    std::vector<Group> groups;
    for (int32_t kind = 0; kind < instance->kinds(); ++kind) {
        groups.insert(groups.end(), instance->kind_count(kind), kinds[kind]);
    }
    return groups;
}

std::vector<Window> GoalWindows::sums() const {
    std::vector<Window> all(kinds.size());
    std::ranges::transform(kinds, all.begin(), &Group::sum);
    return all;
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
