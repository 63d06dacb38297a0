// With a target of whole * scale + rest, a group's *cost* is its distance less price * (sum - whole). That falls
// towards the target from both sides, and is never below -scale. Where a cost saturates it only gets lower, which keeps
// the bound true.
#include "search/state/distance_bound.hpp"

namespace kss {

DistanceBound::DistanceBound(const Instance& instance, const OpenGroups& open, bool priced)
    : instance_(instance), open_(open) {
    WideSum sum;
    WideSum cost;
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        if (open.counts[kind] == 0) continue;
        const Choice nearest = cheapest(kind, 0);
        if (nearest.cost == kHuge) return;
        sum.add(nearest.sum, open.counts[kind]);
        cost.add(nearest.cost, open.counts[kind]);
    }
    least_ = cost.clamped();
    const int64_t scale = instance.problem.scale;
    // With a larger scale, the priced total could overflow.
    const bool fits = saturating_mul(scale, instance.groups()) <= kMaxMagnitude / 2;
    if (!priced || !fits || open.total.contains(sum.clamped())) return;

    // The bound is concave in the price, which is positive if the groups must hold more than they would like.
    const int64_t sign = sum.clamped() < open.total.low ? 1 : -1;
    const auto has_peaked = [&](int64_t size) { return bound_at(sign * (size + 1)) <= bound_at(sign * size); };
    const int64_t price = sign * first_where(1, scale, has_peaked);
    if (const int64_t bound = bound_at(price); bound > least_) {
        price_ = price;
        least_ = bound;
    }
}

DistanceBound::Choice DistanceBound::cheapest(int32_t kind, int64_t price) const {
    const auto [whole, rest] = instance_.kind_targets[kind];
    const int64_t scale = instance_.problem.scale;
    const Window sums = open_.sums[kind];
    const int64_t below = std::min(hole_of(kind).low, sums.high);
    const int64_t above = std::max(hole_of(kind).high, sums.low);
    const auto held = [](int64_t cost) { return std::min(cost, kHuge - 1); };
    Choice best;
    if (below >= sums.low) {
        best = {below, held(saturating_add(saturating_mul(scale + price, saturating_add(whole, -below)), rest))};
    }
    if (above <= sums.high) {
        const int64_t cost = held(saturating_mul(scale - price, saturating_add(above, -whole)) - rest);
        if (cost < best.cost) best = {above, cost};
    }
    return best;
}

int64_t DistanceBound::bound_at(int64_t price) const {
    WideSum bound;
    int64_t beyond_wholes = price > 0 ? open_.total.low : open_.total.high;
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        if (open_.counts[kind] == 0) continue;
        bound.add(cheapest(kind, price).cost, open_.counts[kind]);
        beyond_wholes -= instance_.kind_targets[kind].whole * open_.counts[kind];
    }
    bound.add(price * beyond_wholes);
    return bound.clamped();
}

Window DistanceBound::sums_within(int32_t kind, int64_t slack) const {
    const auto [whole, rest] = instance_.kind_targets[kind];
    const int64_t scale = instance_.problem.scale;
    const int64_t most = saturating_add(cheapest(kind, price_).cost, slack);
    Window sums = open_.sums[kind];
    if (saturating_add(most, rest) >= kHuge - 1) return sums;
    const auto steps = [](int64_t cost, int64_t each) { return each == 1 ? cost : each == 0 ? kHuge : cost / each; };
    const int64_t lowest = most < rest ? whole + 1 : saturating_add(whole, -steps(most - rest, scale + price_));
    sums = intersect(sums, {lowest, saturating_add(whole, steps(most + rest, scale - price_))});
    const Window hole = hole_of(kind);
    return {sums.low > hole.low ? std::max(sums.low, hole.high) : sums.low,
            sums.high < hole.high ? std::min(sums.high, hole.low) : sums.high};
}

Window DistanceBound::total_within(int64_t slack) const {
    const Window total = open_.total;
    if (price_ > 0) return intersect(total, {total.low, saturating_add(total.low, slack / price_)});
    return price_ == 0 ? total : intersect(total, {saturating_add(total.high, slack / price_), total.high});
}

}  // namespace kss
