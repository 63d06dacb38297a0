#include "solver/preference/stock.hpp"

#include <algorithm>

#include "solver/preference/tuning.hpp"

namespace kss::cutting {

Bar bar_of(const Problem& problem, int32_t kind, int64_t trim) {
    const auto& [sum, size] = problem.groups[kind];
    const auto& [cost, stock] = problem.supplies[kind];
    return {kind,
            saturating_add(sum.high, problem.kerf),
            saturating_add(sum.high, trim),
            cost,
            std::min<int64_t>(stock, std::ssize(problem.values)),
            size};
}

Stock::Stock(std::vector<Bar> bars, int64_t weight, int64_t unit) : bars_(std::move(bars)), weight_(weight) {
    for (Bar& bar : bars_) {
        bar.reach = std::min(bar.room, weight) / unit * unit;
        if (bar.cost == 0) ++first_priced_;
    }
    std::ranges::sort(bars_, [](const Bar& a, const Bar& b) {
        if ((a.cost == 0) != (b.cost == 0)) return a.cost == 0;
        const auto order = wide_product(a.reach, b.cost) <=> wide_product(b.reach, a.cost);
        return std::is_neq(order) ? std::is_gt(order) : std::pair(a.length, a.kind) < std::pair(b.length, b.kind);
    });
    divisors_.resize(bars_.size() + 1);
    for (size_t at = bars_.size(); at-- > 0;) {
        divisors_[at] = std::gcd(divisors_[at + 1], bars_[at].cost);
    }
    for (size_t at = 1; at < bars_.size(); ++at) {
        const Bar& densest = bars_[densest_];
        if (densest.reach == 0 ||
            wide_product(bars_[at].reach, densest.length) > wide_product(densest.reach, bars_[at].length)) {
            densest_ = at;
        }
    }
}

int64_t Stock::most_reach(int64_t cost, int64_t length, int64_t least, int64_t steps, WorkCounter& counter) {
    free_reach_ = 0;
    for (const Bar& bar : std::span(bars_).first(first_priced_)) {
        if (bar.length <= length) free_reach_ = saturating_add(free_reach_, saturating_mul(bar.reach, bar.stock));
    }
    best_ = least - 1;
    steps_ = steps;
    choose(first_priced_, cost, length, 0);
    counter.spend(20 * (steps - steps_ + 1) + 2 * std::ssize(bars_));
    if (steps_ < 0) best_ = std::min(relaxed_reach(cost), reach_within(length));
    return std::min(best_, weight_);
}

// The most reach of the free bars from this one on, within a length. It is kHuge once the steps are used up.
int64_t Stock::choose_free(size_t from, int64_t length, int64_t& steps) const {
    int64_t most = 0;
    for (size_t at = from; at < first_priced_ && most < weight_; ++at) {
        const Bar& bar = bars_[at];
        if (bar.length == 0) return kHuge;
        for (int64_t count = std::min(bar.stock, length / bar.length); count > 0 && most < weight_; --count) {
            if (--steps < 0) return kHuge;
            const int64_t later = choose_free(at + 1, length - count * bar.length, steps);
            most = std::max(most, saturating_add(saturating_mul(count, bar.reach), later));
        }
    }
    return most < weight_ ? most : kHuge;
}

// Tries each number of each priced bar. Where there are many ways to add free bars, those count as if they could be cut
// to any length.
void Stock::choose(size_t from, int64_t cost, int64_t length, int64_t reach) {
    if (cost == 0) {
        int64_t free = std::min(free_reach_, reach_within(length));
        if (saturating_add(reach, free) > best_ && first_priced_ <= kMostFreeBarsToChoose) {
            int64_t steps = kFreeChoiceSteps;
            free = std::min(free, choose_free(0, length, steps));
        }
        best_ = std::max(best_, saturating_add(reach, free));
        return;
    }
    for (size_t at = from; at < bars_.size() && cost % divisors_[at] == 0; ++at) {
        const Bar& bar = bars_[at];
        int64_t count = std::min({bar.stock, cost / bar.cost, bar.length == 0 ? kHuge : length / bar.length});
        for (; count >= 0; --count) {
            if (best_ >= weight_ || --steps_ < 0) return;
            const int64_t rest = cost - count * bar.cost;
            if (rest > 0 && at + 1 == bars_.size()) return;
            const int64_t own = saturating_add(reach, saturating_mul(count, bar.reach));
            const int64_t later = rest == 0 ? 0 : mul_div(rest, bars_[at + 1].reach, bars_[at + 1].cost);
            if (saturating_add(saturating_add(own, later), free_reach_) <= best_) return;
            if (count > 0) choose(at + 1, rest, length - count * bar.length, own);
        }
    }
}

int64_t Stock::reach_within(int64_t length) const {
    const Bar& bar = bars_[densest_];
    return bar.length == 0 ? kHuge : mul_div(length, bar.reach, bar.length);
}

int64_t Stock::relaxed_reach(int64_t cost) const {
    int64_t reach = free_reach_;
    for (const Bar& bar : std::span(bars_).subspan(first_priced_)) {
        const int64_t spent = std::min(cost, saturating_mul(bar.cost, bar.stock));
        reach = saturating_add(reach, mul_div(spent, bar.reach, bar.cost));
        cost -= spent;
    }
    return reach;
}

}  // namespace kss::cutting
