#include "search/bounds.hpp"

#include <algorithm>
#include <utility>

namespace kss {
namespace {

// Windows can shrink by one unit a pass for a long time; nearly all the gain comes first.
constexpr int kMostPasses = 6;

// One end of a window of each group that can be filled, in ascending order.
template <class End>
std::vector<int64_t> sorted_ends(const Frame& frame, End end) {
    std::vector<int64_t> ends;
    for (int32_t kind = 0; kind < frame.instance->kinds(); ++kind) {
        if (frame.kinds[kind].sum.empty()) continue;
        ends.insert(ends.end(), frame.instance->kind_count(kind), end(frame.kinds[kind]));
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

int64_t Bounds::frame_work() const {
    return 200 + 300 * int64_t{instance_.kinds()} + 10 * instance_.groups() +
           (uses_residues_ ? residues_->work() / 4 : 0);
}

Frame Bounds::first_frame(Goal goal) const {
    const SortedValues& values = instance_.values;
    const Objective objective = instance_.problem.objective;
    Frame frame{.instance = &instance_, .goal = goal, .kinds = {}};
    frame.items = {instance_.problem.place_all ? values.size() : 0, values.size()};
    frame.total = {values.least(frame.items), values.most(frame.items)};
    frame.largest_at_least = largest_at_least_;
    frame.smallest_at_most = smallest_at_most_;
    if (objective == Objective::min_ratio) frame.each.low = 1;
    if (objective == Objective::most_groups) frame.misses = instance_.groups() - (goal ? goal->numerator + 1 : 0);
    if (goal && objective == Objective::min_max) frame.each.high = goal->numerator - 1;
    if (goal && objective == Objective::max_min) frame.each.low = goal->numerator + 1;
    if (goal && objective == Objective::max_total) frame.total.low = std::max(frame.total.low, goal->numerator + 1);
    frame.kinds.reserve(instance_.kinds());
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        frame.kinds.push_back(instance_.kind_group(kind));
    }
    return frame;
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
    if (reach_.built() && group.sum.high <= reach_envelope_.sum.high && size.high <= reach_envelope_.size.high) {
        group.sum = reach_.snap(group);
    }
    return group.sum.empty() ? impossible : group;
}

bool Bounds::narrow_each(Frame& frame) const {
    int64_t impossible = 0;
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        Group& group = frame.kinds[kind];
        group = narrowed({intersect(group.sum, frame.each), group.size});
        if (group.sum.empty()) impossible += instance_.kind_count(kind);
    }
    return impossible <= frame.misses;
}

// The groups with the highest windows share the largest items that their sizes allow; the rest are full at best.
int64_t Bounds::most_by_sizes(const Frame& frame) const {
    if (instance_.values.negatives() > 0) return kHuge;
    WideSum rest;
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        if (!frame.kinds[kind].sum.empty()) rest.add(frame.kinds[kind].sum.high, instance_.kind_count(kind));
    }
    int64_t most = kHuge;
    int64_t places = 0;
    for (int32_t kind = instance_.kinds() - 1; kind >= 0; --kind) {
        const Group& group = frame.kinds[kind];
        if (group.sum.empty()) continue;
        rest.add(group.sum.high, -instance_.kind_count(kind));
        places = std::min(places + group.size.high * instance_.kind_count(kind), instance_.items());
        most = std::min(most, saturating_add(rest.clamped(), instance_.values.sum(0, places)));
    }
    return most;
}

// A group holds what the others leave of the total, in sum and in size.
bool Bounds::narrow_together(Frame& frame) const {
    Extent sums;
    Extent sizes;
    int64_t spare_misses = frame.misses;
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        if (frame.kinds[kind].sum.empty()) spare_misses -= instance_.kind_count(kind);
    }
    const auto counted = [&](Window window) { return spare_misses > 0 ? hull(window, 0) : window; };
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        if (frame.kinds[kind].sum.empty()) continue;
        sums.add(counted(frame.kinds[kind].sum), instance_.kind_count(kind));
        sizes.add(counted(frame.kinds[kind].size), instance_.kind_count(kind));
    }
    frame.items = intersect(frame.items, sizes.window());
    if (frame.items.empty()) return false;
    const Window by_items{instance_.values.least(frame.items), instance_.values.most(frame.items)};
    frame.total = intersect(intersect(frame.total, by_items), sums.window());
    if (spare_misses == 0 && instance_.has_max_sizes) {
        frame.total.high = std::min(frame.total.high, most_by_sizes(frame));
    }
    if (frame.total.empty()) return false;
    for (Group& group : frame.kinds) {
        if (group.sum.empty()) continue;
        group.sum = intersect(group.sum, minus(frame.total, sums.with(counted(group.sum), -1).window()));
        group.size = intersect(group.size, minus(frame.items, sizes.with(counted(group.size), -1).window()));
    }
    return true;
}

// Bounds the largest and the smallest sum, which every other must stay close to when the objective compares groups.
bool Bounds::narrow_spread(Frame& frame) const {
    if (instance_.problem.objective == Objective::most_groups || instance_.values.negatives() > 0) return true;
    for (const Group& group : frame.kinds) {
        frame.largest_at_least = std::max(frame.largest_at_least, group.sum.low);
        frame.smallest_at_most = std::min(frame.smallest_at_most, group.sum.high);
    }
    const SortedValues& values = instance_.values;
    if (instance_.problem.place_all && values.size() > 0) {
        // The largest item has company, and so has the smallest.
        const Window size = frame.envelope().size;
        const int64_t last = values.size() - 1;
        const int64_t heavy = values[0] + values.smallest(std::clamp<int64_t>(size.low - 1, 0, last));
        const int64_t light = values[last] + values.sum(0, std::clamp<int64_t>(size.high - 1, 0, last));
        frame.largest_at_least = std::max(frame.largest_at_least, heavy);
        frame.smallest_at_most = std::min(frame.smallest_at_most, light);
        // With two items a group at most, nothing is more even than the largest with the smallest, and so on inwards.
        const auto padded = [&](int64_t position) { return position <= last ? values[position] : 0; };
        for (int64_t group = 0; group < instance_.groups() && size.high <= 2; ++group) {
            const int64_t pair = padded(group) + padded(2 * instance_.groups() - 1 - group);
            frame.largest_at_least = std::max(frame.largest_at_least, pair);
            frame.smallest_at_most = std::min(frame.smallest_at_most, pair);
        }
    }
    if (instance_.compares_groups()) {
        const Window above = frame.beside({frame.smallest_at_most, frame.smallest_at_most});
        frame.each.high = std::min(frame.each.high, above.high);
        frame.each.low = std::max(frame.each.low, frame.beside({frame.largest_at_least, frame.largest_at_least}).low);
    }
    const Window sums = intersect(frame.each, frame.envelope().sum);
    return sums.high >= frame.largest_at_least && sums.low <= frame.smallest_at_most;
}

bool Bounds::heaviest_groups_fit(const Frame& frame) const {
    const std::vector<int64_t> highs = sorted_ends(frame, [](const Group& group) { return group.sum.high; });
    const std::vector<int64_t> lows = sorted_ends(frame, [](const Group& group) { return group.sum.low; });
    const int64_t groups = instance_.groups();
    int64_t room = 0;
    int64_t need = 0;
    for (int64_t count = 1; count <= groups; ++count) {
        room = saturating_add(room, highs[groups - count]);
        need = saturating_add(need, lows[count - 1]);
        if (room < heaviest_[count] || need > instance_.values.total() - heaviest_[groups - count]) return false;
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
bool Bounds::enough_for_lightest_groups(const Frame& frame) const {
    const auto least_of = [&](auto end) {
        const std::vector<int64_t> ends = sorted_ends(frame, end);
        WideSum sum;
        for (int64_t group = 0; group < std::ssize(ends); ++group) {
            if (group < instance_.groups() - frame.misses || ends[group] < 0) sum.add(ends[group]);
        }
        return sum.clamped();
    };
    return least_of([](const Group& group) { return group.sum.low; }) <= frame.total.high &&
           least_of([](const Group& group) { return group.size.low; }) <= frame.items.high;
}

std::optional<Frame> Bounds::frame(Goal goal) const {
    if (goal && !has_score(instance_.problem.objective)) return std::nullopt;
    Frame frame = first_frame(goal);
    if (frame.misses < 0 || !narrow_each(frame)) return std::nullopt;
    for (int pass = 0; pass < kMostPasses; ++pass) {
        const std::vector<Group> before = frame.kinds;
        if (!narrow_spread(frame) || !narrow_together(frame)) return std::nullopt;
        if (!narrow_each(frame)) return std::nullopt;
        if (before == frame.kinds) break;
    }
    if (!heaviest_.empty() && !heaviest_groups_fit(frame)) return std::nullopt;
    if (uses_residues_ && !residues_->allow(frame)) return std::nullopt;
    if (frame.misses > 0 && !enough_for_lightest_groups(frame)) return std::nullopt;
    return frame;
}

std::optional<Frame> Bounds::frame(Goal goal, Standing& standing) const {
    std::optional<Frame> found = standing.refuted(goal) ? std::nullopt : frame(goal);
    if (!found) standing.refute(goal, kByPresolve);
    return found;
}

Goal Bounds::obvious_bound(const Frame& frame) const {
    const int64_t largest = std::max<int64_t>(frame.largest_at_least, 0);
    const int64_t smallest = frame.smallest_at_most;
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
            return Score{frame.total.high};
        default:
            return Score{instance_.groups()};
    }
}

void Bounds::tighten(Standing& standing, Meter& meter) const {
    const std::optional<Frame> loosest = frame(standing.best(), standing);
    meter.spend(frame_work());
    if (!loosest || !has_score(instance_.problem.objective)) return;
    // The frame speaks only of answers that beat the best one, so it cannot push the bound past that.
    const Goal obvious = obvious_bound(*loosest);
    standing.refute(standing.beats(obvious, standing.best()) ? obvious : standing.best(), kByPresolve);
    for (Bisection bisection; !standing.settled();) {
        meter.spend(frame_work());
        if (!frame(standing.goal_past_bound(bisection.stride()), standing)) {
            bisection.refuted();
        } else if (bisection.passed()) {
            return;
        }
    }
}

bool Bounds::learn_residues(int64_t work, Meter& meter) {
    if (!std::exchange(sought_residues_, true)) {
        residues_ = Residues::find(instance_);
        meter.spend(500);
    }
    if (uses_residues_ || !residues_ || residues_->work() > std::min(work, tuning::kMostResidueWork)) return false;
    uses_residues_ = true;
    return true;
}

bool Bounds::learn_reach(const Standing& standing, int64_t work, int64_t bytes, Meter& meter) {
    const std::optional<Frame> loosest = reach_.built() ? std::nullopt : frame(standing.best());
    if (!loosest) return false;
    const Group envelope = loosest->envelope();
    Reach::Shape shape = Reach::shape_for(instance_.values, envelope, instance_.sized(), false);
    if (shape.bytes() > bytes) shape.layers = 1;
    if (shape.bytes() > bytes || Reach::work_for(instance_.values, shape) > work) return false;
    reach_ = Reach(instance_.values, shape, meter);
    reach_envelope_ = envelope;
    return true;
}

}  // namespace kss
