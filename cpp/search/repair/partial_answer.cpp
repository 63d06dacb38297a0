#include "search/repair/partial_answer.hpp"

#include <algorithm>
#include <numeric>

namespace kss {

PartialAnswer::PartialAnswer(const GoalWindows& windows, const Aims& aims)
    : instance_(windows.instance),
      total_{intersect(windows.total, minus({instance_->values.total(), instance_->values.total()}, aims.unused)),
             windows.items},
      misses_(windows.misses),
      members_(instance_->groups()),
      sums_(instance_->groups()),
      is_closed_(instance_->groups()),
      free_(instance_->items()),
      assignment_(instance_->items(), kUnused) {
    std::iota(free_.begin(), free_.end(), 0);
    for (int32_t kind = 0; kind < instance_->kinds(); ++kind) {
        aims_.insert(aims_.end(), instance_->kind_count(kind), {aims.kinds[kind], windows.kinds[kind].size});
    }
    for (int32_t group = 0; group < instance_->groups(); ++group) {
        reach_.sums.add(open_range(group).sum, 1);
        reach_.sizes.add(open_range(group).size, 1);
    }
    reach_.open = instance_->groups();
}

// What an open group may come to hold. That includes nothing, if it may be missed.
Group PartialAnswer::open_range(int32_t group) const {
    const Group& aim = aims_[group];
    if (aim.has_empty_window()) return {{0, 0}, {0, 0}};
    return misses_ > 0 ? Group{hull(aim.sum, 0), hull(aim.size, 0)} : aim;
}

void PartialAnswer::shift(Reach& reach, int32_t group, int64_t sum, int64_t size, int64_t closing) const {
    const Group range = open_range(group);
    reach.sums.add(range.sum, -closing);
    reach.sums.add({sum, sum}, closing);
    reach.sizes.add(range.size, -closing);
    reach.sizes.add({size, size}, closing);
    reach.open -= closing;
    reach.closed_sum += closing * sum;
    reach.closed_size += closing * size;
}

void PartialAnswer::count_as_open(Reach& reach, int32_t group) const {
    shift(reach, group, sums_[group], std::ssize(members_[group]), -1);
}

void PartialAnswer::count_as_closed(Reach& reach, int32_t group, int64_t sum, int64_t size) const {
    shift(reach, group, sum, size, 1);
}

void PartialAnswer::close(int32_t group, std::span<const int32_t> items) {
    KSS_ASSERT(is_open(group) && std::ranges::is_sorted(items));
    members_[group].assign(items.begin(), items.end());
    sums_[group] = 0;
    // The free items between two that are taken move up together.
    auto kept = items.empty() ? free_.end() : std::ranges::lower_bound(free_, items.front());
    auto next = kept;
    for (const int32_t item : items) {
        KSS_ASSERT(assignment_[item] == kUnused);
        assignment_[item] = group;
        sums_[group] += instance_->problem.values[item];
        const auto taken = std::lower_bound(next, free_.end(), item);
        kept = kept == next ? taken : std::move(next, taken, kept);
        next = taken + 1;
    }
    free_.erase(kept, next);
    KSS_ASSERT(aims_[group].accepts(sums_[group], std::ssize(items)));
    is_closed_[group] = true;
    count_as_closed(reach_, group, sums_[group], std::ssize(items));
}

void PartialAnswer::reopen(int32_t group) {
    KSS_ASSERT(!is_open(group));
    count_as_open(reach_, group);
    is_closed_[group] = false;
    for (const int32_t item : members_[group]) {
        assignment_[item] = kUnused;
    }
    const auto added = free_.insert(free_.end(), members_[group].begin(), members_[group].end());
    std::inplace_merge(free_.begin(), added, free_.end());
    members_[group].clear();
}

bool PartialAnswer::allows(const Reach& reach) const {
    return !intersect(reach.sums.window(), total_.sum).empty() && !intersect(reach.sizes.window(), total_.size).empty();
}

Group PartialAnswer::wanted(const Reach& reach, int32_t group, int64_t shares) const {
    const Group range = open_range(group);
    Group want{intersect(aims_[group].sum, reach.sums.left_for(range.sum, total_.sum)),
               intersect(aims_[group].size, reach.sizes.left_for(range.size, total_.size))};
    if (want.has_empty_window() || shares >= reach.open || misses_ > 0) return want;
    // How far the groups together may stay below the tops of their aims, and above the bottoms.
    const Window spare = minus(reach.sums.window(), total_.sum);
    const int64_t below = mul_div(std::max<int64_t>(spare.high, 0), shares, reach.open);
    const int64_t above = mul_div(std::max<int64_t>(-spare.low, 0), shares, reach.open);
    const Window fair =
        intersect(want.sum, {saturating_add(range.sum.high, -below), saturating_add(range.sum.low, above)});
    if (!fair.empty()) want.sum = fair;
    return want;
}

void PartialAnswer::ration_places(const Reach& reach, int64_t shares, std::span<const int32_t>& items, Group& want,
                                  WorkCounter& counter) const {
    const std::vector<int64_t>& values = instance_->problem.values;
    const int64_t places = reach.sizes.window().high - reach.closed_size;
    if (places <= 0 || places >= std::ssize(items) || misses_ > 0 || instance_->values.negatives() > 0) return;
    // What the total has to spare if the largest items take all the places. A smaller item uses up some of that, and an
    // empty place more.
    int64_t spare = reach.closed_sum - total_.sum.low;
    for (const int32_t item : items.first(places)) {
        spare += values[item];
    }
    counter.spend(places);
    const int64_t share = mul_div(std::max<int64_t>(spare, 0), std::min(shares, reach.open), reach.open);
    const int64_t least = values[items[places - 1]] - share;
    items = {items.begin(), std::ranges::partition_point(items, [&](int32_t item) { return values[item] >= least; })};
    if (least > 0) want.size.low = std::max(want.size.low, want.size.high);
}

bool PartialAnswer::must_place(int32_t item) const {
    return instance_->problem.place_all ||
           instance_->problem.values[item] > saturating_add(instance_->values.total(), -total_.sum.low);
}

}  // namespace kss
