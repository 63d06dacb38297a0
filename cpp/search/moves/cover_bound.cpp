#include "search/moves/cover_bound.hpp"

#include <algorithm>

namespace kss {

CoverBound::CoverBound(const std::vector<Entry>& items, int64_t usual, int64_t width) : suffixes_(items.size() + 1) {
    for (auto at = std::ssize(items) - 1; at >= 0; --at) {
        suffixes_[at] = {suffixes_[at + 1].sum + items[at].value, std::min(suffixes_[at + 1].cheapest, items[at].cost)};
    }
    if (std::ranges::all_of(items, [&](Entry item) { return item.cost == items[0].cost; })) return;
    cheapest_totals_.resize(items.size() + 1);
    std::ranges::transform(items, cheapest_totals_.begin() + 1, &Entry::cost);
    std::ranges::sort(cheapest_totals_);
    std::partial_sum(cheapest_totals_.begin(), cheapest_totals_.end(), cheapest_totals_.begin());
    choose_price(items, usual);
    for (auto at = std::ssize(items) - 1; at >= 0; --at) {
        const int64_t gain = items[at].value * price_ - saturating_mul(items[at].cost, denominator_);
        suffixes_[at].gain = suffixes_[at + 1].gain + std::max<int64_t>(gain, 0);
    }
    if (width > 0) list_fronts(items, width);
}

// That of the item which completes the sum, if the cheapest for their value go first. Any price gives a true bound.
void CoverBound::choose_price(std::vector<Entry> items, int64_t usual) {
    std::erase_if(items, [](Entry item) { return item.value == 0; });
    std::ranges::sort(items,
                      [](Entry a, Entry b) { return wide_product(a.cost, b.value) < wide_product(b.cost, a.value); });
    for (const Entry item : items) {
        const int64_t divisor = std::gcd(item.cost, item.value);
        price_ = item.cost / divisor;
        denominator_ = item.value / divisor;
        usual -= item.value;
        if (usual <= 0) break;
    }
    while (saturating_mul(price_, suffixes_[0].sum) == kHuge) {
        price_ /= 2;
        denominator_ -= denominator_ / 2;
    }
}

// A front ascends in cost and in value. Its last entry has an endless value, and stands for all that were left out.
void CoverBound::list_fronts(const std::vector<Entry>& items, int64_t width) {
    fronts_ = {{0, 0}, {kHuge, kHuge}};
    suffixes_.back().front_end = 2;
    for (auto at = std::ssize(items) - 1; at >= 0; --at) {
        const int64_t begin = std::ssize(fronts_);
        int64_t without = suffixes_[at + 1].front_begin;
        int64_t with = without;
        for (int64_t reached = -1; reached < kHuge;) {
            Entry next{saturating_add(fronts_[with].value, items[at].value),
                       saturating_add(fronts_[with].cost, items[at].cost)};
            const Entry other = fronts_[without];
            if (other.cost < next.cost || (other.cost == next.cost && other.value >= next.value)) {
                next = other;
                ++without;
            } else {
                ++with;
            }
            if (next.value <= reached) continue;
            reached = std::ssize(fronts_) - begin < width ? next.value : kHuge;
            fronts_.push_back({reached, next.cost});
        }
        suffixes_[at].front_begin = begin;
        suffixes_[at].front_end = std::ssize(fronts_);
    }
}

int64_t CoverBound::fewest(int32_t from, int64_t sum) const {
    if (sum <= 0) return 0;
    const int64_t left = suffixes_[from].sum - sum;
    const auto falls_short = [&](int64_t count) { return suffixes_[from + count].sum > left; };
    return last_where(std::ssize(suffixes_) - 1 - from, falls_short) + 1;
}

int64_t CoverBound::least_of_some(int32_t from, int64_t sum, int64_t count) const {
    const Suffix& suffix = suffixes_[from];
    if (sum > suffix.sum || count >= std::ssize(suffixes_) - from) return kHuge;
    count = std::max(count, fewest(from, sum));
    int64_t cost = count * suffix.cheapest;
    if (has_equal_costs()) return cost;
    cost = std::max(cost, cheapest_totals_[count]);
    if (sum <= 0) return cost;
    cost = std::max(cost, ceil_div(sum * price_ - suffix.gain, denominator_));
    if (fronts_.empty()) return cost;
    const auto entry = std::partition_point(fronts_.begin() + suffix.front_begin, fronts_.begin() + suffix.front_end,
                                            [&](Entry own) { return own.value < sum; });
    return std::max(cost, entry->cost);
}

}  // namespace kss
