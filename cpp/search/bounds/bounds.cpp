#include "search/bounds/bounds.hpp"

#include <algorithm>
#include <utility>

namespace kss {
namespace {

// Windows can shrink by one unit a pass for a long time; nearly all the gain comes first.
constexpr int kMostPasses = 6;

// One end of a window of each group that can be filled, in ascending order.
template <class End>
std::vector<int64_t> sorted_ends(const GoalWindows& windows, End end) {
    std::vector<int64_t> ends;
    for (int32_t kind = 0; kind < windows.instance->kinds(); ++kind) {
        if (windows.kinds[kind].sum.empty()) continue;
        ends.insert(ends.end(), windows.instance->kind_count(kind), end(windows.kinds[kind]));
    }
    if (!std::ranges::is_sorted(ends)) std::ranges::sort(ends);
    return ends;
}

}  // namespace

Bounds::Bounds(const Instance& instance) : instance_(instance) {
    if (instance.values.negatives() > 0 || instance.problem.objective == Objective::most_groups) return;
    smallest_at_most_ = instance.values.total() / instance.groups();
    if (instance.problem.place_all) weigh_heaviest_groups();
}

// Of the q * k + r largest items, the r groups that get the most get r * (q + 1) at least, and those weigh no less
// than the smallest among them.
void Bounds::weigh_heaviest_groups() {
    const SortedValues& values = instance_.values;
    const int64_t groups = instance_.groups();
    heaviest_.assign(groups + 1, 0);
    for (int64_t rounds = 0; rounds * groups < values.size(); ++rounds) {
        for (int64_t crowded = 1; crowded <= std::min(groups, values.size() - rounds * groups); ++crowded) {
            const int64_t weight = values.sum(rounds * (groups - crowded), crowded * (rounds + 1));
            heaviest_[crowded] = std::max(heaviest_[crowded], weight);
        }
    }
    heaviest_[groups] = values.total();
    for (int64_t count = 1; count <= groups; ++count) {
        heaviest_[count] = std::max(heaviest_[count], heaviest_[count - 1]);
        largest_at_least_ = std::max(largest_at_least_, ceil_div(heaviest_[count], count));
        if (count == groups) break;
        smallest_at_most_ = std::min(smallest_at_most_, (values.total() - heaviest_[count]) / (groups - count));
    }
}

int64_t Bounds::windows_work() const {
    return 200 + 300 * int64_t{instance_.kinds()} + 10 * instance_.groups() +
           (uses_residues_ ? residues_->work() / 4 : 0);
}

GoalWindows Bounds::initial_windows(Goal goal) const {
    const SortedValues& values = instance_.values;
    const Objective objective = instance_.problem.objective;
    GoalWindows windows{.instance = &instance_, .goal = goal, .kinds = {}};
    windows.items = {instance_.problem.place_all ? values.size() : 0, values.size()};
    windows.total = {values.least(windows.items), values.most(windows.items)};
    windows.largest_at_least = largest_at_least_;
    windows.smallest_at_most = smallest_at_most_;
    if (objective == Objective::min_ratio) windows.each.low = 1;
    if (objective == Objective::most_groups) windows.misses = instance_.groups() - (goal ? goal->numerator + 1 : 0);
    if (goal && objective == Objective::min_max) windows.each.high = goal->numerator - 1;
    if (goal && objective == Objective::max_min) windows.each.low = goal->numerator + 1;
    if (goal && objective == Objective::max_total) windows.total.low = std::max(windows.total.low, goal->numerator + 1);
    windows.kinds.reserve(instance_.kinds());
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        windows.kinds.push_back(instance_.kind_group(kind));
    }
    return windows;
}

// Sizes bound sums and sums bound sizes, through the largest and the smallest items.
Group Bounds::narrowed(Group group) const {
    const SortedValues& values = instance_.values;
    const Group impossible{kNoSum, kNoSum};
    Window size = intersect(group.size, {0, values.size()});
    if (size.empty() || group.sum.empty()) return impossible;
    size.low = first_where(size.low, size.high + 1,
                           [&](int64_t count) { return values.most({size.low, count}) >= group.sum.low; });
    size.high = first_where(size.low, size.high + 1,
                            [&](int64_t count) { return values.least({count, size.high}) > group.sum.high; }) -
                1;
    if (size.empty()) return impossible;
    group = {intersect(group.sum, {values.least(size), values.most(size)}), size};
    if (bitset_.built() && group.sum.high <= bitset_envelope_.sum.high && size.high <= bitset_envelope_.size.high) {
        group.sum = bitset_.snap(group);
    }
    return group.sum.empty() ? impossible : group;
}

bool Bounds::narrow_each(GoalWindows& windows) const {
    int64_t impossible = 0;
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        Group& group = windows.kinds[kind];
        group = narrowed({intersect(group.sum, windows.each), group.size});
        if (group.sum.empty()) impossible += instance_.kind_count(kind);
    }
    return impossible <= windows.misses;
}

// The groups with the highest windows share the largest items that their sizes allow; the rest are full at best.
int64_t Bounds::most_by_sizes(const GoalWindows& windows) const {
    if (instance_.values.negatives() > 0) return kHuge;
    WideSum rest;
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        if (!windows.kinds[kind].sum.empty()) rest.add(windows.kinds[kind].sum.high, instance_.kind_count(kind));
    }
    int64_t most = kHuge;
    int64_t places = 0;
    for (int32_t kind = instance_.kinds() - 1; kind >= 0; --kind) {
        const Group& group = windows.kinds[kind];
        if (group.sum.empty()) continue;
        rest.add(group.sum.high, -instance_.kind_count(kind));
        places = std::min(places + group.size.high * instance_.kind_count(kind), instance_.items());
        most = std::min(most, saturating_add(rest.clamped(), instance_.values.sum(0, places)));
    }
    return most;
}

// A group holds what the others leave of the total, in sum and in size.
bool Bounds::narrow_together(GoalWindows& windows) const {
    WindowSum sums;
    WindowSum sizes;
    int64_t spare_misses = windows.misses;
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        if (windows.kinds[kind].sum.empty()) spare_misses -= instance_.kind_count(kind);
    }
    const auto counted = [&](Window window) { return spare_misses > 0 ? hull(window, 0) : window; };
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        if (windows.kinds[kind].sum.empty()) continue;
        sums.add(counted(windows.kinds[kind].sum), instance_.kind_count(kind));
        sizes.add(counted(windows.kinds[kind].size), instance_.kind_count(kind));
    }
    windows.items = intersect(windows.items, sizes.window());
    if (windows.items.empty()) return false;
    const Window by_items{instance_.values.least(windows.items), instance_.values.most(windows.items)};
    windows.total = intersect(intersect(windows.total, by_items), sums.window());
    if (spare_misses == 0 && instance_.has_max_sizes) {
        windows.total.high = std::min(windows.total.high, most_by_sizes(windows));
    }
    if (windows.total.empty()) return false;
    for (Group& group : windows.kinds) {
        if (group.sum.empty()) continue;
        group.sum = intersect(group.sum, minus(windows.total, sums.with(counted(group.sum), -1).window()));
        group.size = intersect(group.size, minus(windows.items, sizes.with(counted(group.size), -1).window()));
    }
    return true;
}

// Bounds the largest and the smallest sum, which every other must stay close to when the objective compares groups.
bool Bounds::narrow_spread(GoalWindows& windows) const {
    if (instance_.problem.objective == Objective::most_groups || instance_.values.negatives() > 0) return true;
    for (const Group& group : windows.kinds) {
        windows.largest_at_least = std::max(windows.largest_at_least, group.sum.low);
        windows.smallest_at_most = std::min(windows.smallest_at_most, group.sum.high);
    }
    const SortedValues& values = instance_.values;
    if (instance_.problem.place_all && values.size() > 0) {
        // The largest item has company, and so has the smallest.
        const Window size = windows.envelope().size;
        const int64_t last = values.size() - 1;
        const int64_t heavy = values[0] + values.smallest(std::clamp<int64_t>(size.low - 1, 0, last));
        const int64_t light = values[last] + values.sum(0, std::clamp<int64_t>(size.high - 1, 0, last));
        windows.largest_at_least = std::max(windows.largest_at_least, heavy);
        windows.smallest_at_most = std::min(windows.smallest_at_most, light);
        // With two items a group at most, nothing is more even than the largest with the smallest, and so on inwards.
        const auto padded = [&](int64_t position) { return position <= last ? values[position] : 0; };
        for (int64_t group = 0; group < instance_.groups() && size.high <= 2; ++group) {
            const int64_t pair = padded(group) + padded(2 * instance_.groups() - 1 - group);
            windows.largest_at_least = std::max(windows.largest_at_least, pair);
            windows.smallest_at_most = std::min(windows.smallest_at_most, pair);
        }
    }
    if (instance_.compares_groups()) {
        const Window above = windows.sums_beside({windows.smallest_at_most, windows.smallest_at_most});
        windows.each.high = std::min(windows.each.high, above.high);
        windows.each.low =
            std::max(windows.each.low, windows.sums_beside({windows.largest_at_least, windows.largest_at_least}).low);
    }
    const Window sums = intersect(windows.each, windows.envelope().sum);
    return sums.high >= windows.largest_at_least && sums.low <= windows.smallest_at_most;
}

bool Bounds::heaviest_groups_fit(const GoalWindows& windows) const {
    const std::vector<int64_t> highs = sorted_ends(windows, [](const Group& group) { return group.sum.high; });
    const std::vector<int64_t> lows = sorted_ends(windows, [](const Group& group) { return group.sum.low; });
    const int64_t groups = instance_.groups();
    int64_t capacity = 0;
    int64_t need = 0;
    for (int64_t count = 1; count <= groups; ++count) {
        capacity = saturating_add(capacity, highs[groups - count]);
        need = saturating_add(need, lows[count - 1]);
        if (capacity < heaviest_[count] || need > instance_.values.total() - heaviest_[groups - count]) return false;
    }
    return items_fit_bins(highs.back());
}

// Martello and Toth's L2: an item that leaves less than `small` beside it wastes its bin for all items from `small` up.
bool Bounds::items_fit_bins(int64_t capacity) const {
    const SortedValues& values = instance_.values;
    const int64_t large = first_where(0, values.size(), [&](int64_t at) { return values[at] <= capacity / 2; });
    if (large > instance_.groups()) return false;
    for (int64_t alone = 1; alone <= large; ++alone) {
        const int64_t gap = capacity - values[alone - 1];
        const int64_t shut_out = first_where(alone, values.size(), [&](int64_t at) { return values[at] <= gap; });
        if (values.sum(alone, shut_out - alone) > saturating_mul(capacity, instance_.groups() - alone)) return false;
    }
    return true;
}

// Even the groups that ask for least must find the sum and the items that they ask for.
bool Bounds::enough_for_lightest_groups(const GoalWindows& windows) const {
    const auto least_of = [&](auto end) {
        const std::vector<int64_t> ends = sorted_ends(windows, end);
        WideSum sum;
        for (int64_t group = 0; group < std::ssize(ends); ++group) {
            if (group < instance_.groups() - windows.misses || ends[group] < 0) sum.add(ends[group]);
        }
        return sum.clamped();
    };
    return least_of([](const Group& group) { return group.sum.low; }) <= windows.total.high &&
           least_of([](const Group& group) { return group.size.low; }) <= windows.items.high;
}

std::optional<GoalWindows> Bounds::windows_for(Goal goal) const {
    if (goal && !has_score(instance_.problem.objective)) return std::nullopt;
    GoalWindows windows = initial_windows(goal);
    if (windows.misses < 0 || !narrow_each(windows)) return std::nullopt;
    for (int pass = 0; pass < kMostPasses; ++pass) {
        const std::vector<Group> before = windows.kinds;
        if (!narrow_spread(windows) || !narrow_together(windows)) return std::nullopt;
        if (!narrow_each(windows)) return std::nullopt;
        if (before == windows.kinds) break;
    }
    if (!heaviest_.empty() && !heaviest_groups_fit(windows)) return std::nullopt;
    if (uses_residues_ && !residues_->allow(windows)) return std::nullopt;
    if (windows.misses > 0 && !enough_for_lightest_groups(windows)) return std::nullopt;
    return windows;
}

std::optional<GoalWindows> Bounds::windows_for(Goal goal, SearchState& state) const {
    std::optional<GoalWindows> found = state.refuted(goal) ? std::nullopt : windows_for(goal);
    if (!found) state.refute(goal, kByPresolve);
    return found;
}

Goal Bounds::obvious_bound(const GoalWindows& windows) const {
    const int64_t largest = std::max<int64_t>(windows.largest_at_least, 0);
    const int64_t smallest = windows.smallest_at_most;
    switch (instance_.problem.objective) {
        case Objective::min_max:
            return Score{largest};
        case Objective::max_min:
            return Score{smallest};
        case Objective::min_difference:
            return Score{std::max<int64_t>(largest - smallest, 0)};
        case Objective::min_ratio:
            return Score{std::max(largest, smallest), smallest};
        case Objective::max_total:
            return Score{windows.total.high};
        default:
            return Score{instance_.groups()};
    }
}

void Bounds::tighten(SearchState& state, WorkCounter& counter) const {
    const std::optional<GoalWindows> loosest = windows_for(state.best(), state);
    counter.spend(windows_work());
    if (!loosest || !has_score(instance_.problem.objective)) return;
    // The frame speaks only of answers that beat the best one, so it cannot push the bound past that.
    const Goal obvious = obvious_bound(*loosest);
    state.refute(state.beats(obvious, state.best()) ? obvious : state.best(), kByPresolve);
    for (GallopingSearch gallop; !state.settled();) {
        counter.spend(windows_work());
        if (!windows_for(state.goal_past_bound(gallop.stride()), state)) {
            gallop.refuted();
        } else if (gallop.passed()) {
            return;
        }
    }
}

bool Bounds::enable_residues(int64_t work, WorkCounter& counter) {
    if (!std::exchange(sought_residues_, true)) {
        residues_ = Residues::find(instance_);
        counter.spend(500);
    }
    if (uses_residues_ || !residues_ || residues_->work() > std::min(work, tuning::kMostResidueWork)) return false;
    uses_residues_ = true;
    return true;
}

bool Bounds::enable_bitset(const SearchState& state, int64_t work, int64_t bytes, WorkCounter& counter) {
    const std::optional<GoalWindows> loosest = bitset_.built() ? std::nullopt : windows_for(state.best());
    if (!loosest) return false;
    const Group envelope = loosest->envelope();
    SumBitset::Shape shape = SumBitset::shape_for(instance_.values, envelope, instance_.sized(), false);
    if (shape.bytes() > bytes) shape.layers = 1;
    if (shape.bytes() > bytes || SumBitset::work_for(instance_.values, shape) > work) return false;
    bitset_ = SumBitset(instance_.values, shape, counter);
    bitset_envelope_ = envelope;
    return true;
}

}  // namespace kss
