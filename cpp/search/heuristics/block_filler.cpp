#include "search/heuristics/block_filler.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace kss {

std::optional<BlockFiller::Items> BlockFiller::take(Items& free, Window sum, int64_t size, int64_t effort,
                                                    WorkCounter& counter) {
    if (!slide(free, sum, size, counter)) return std::nullopt;
    for (int64_t reach = 0;; reach += reach == 0 ? 2 : std::max<int64_t>(reach / 3, 1)) {
        WorkCounter quota = counter.for_step(effort);
        const bool found = adjust(free, sum, reach, quota);
        counter.spend(quota.spent());
        if (found) break;
        if (near_.size() == free.size()) return std::nullopt;
    }
    Items items;
    items.reserve(size);
    std::ranges::sort(chosen_);
    for (const int64_t position : chosen_) {
        items.push_back(std::exchange(free[position], kUnused));
    }
    if (size > 0) {
        const auto end = free.begin() + chosen_.back() + 1;
        free.erase(std::remove(free.begin() + chosen_.front(), end, kUnused), end);
        counter.spend(10 * size + chosen_.back() - chosen_.front() + std::ssize(free) / 8);
    }
    return items;
}

// Makes a block whose sum is only just not below the window. False if no items of that number can lie within it.
bool BlockFiller::slide(const Items& free, Window sum, int64_t size, WorkCounter& counter) {
    const auto value_at = [&](int64_t position) { return values_[free[position]]; };
    const auto sum_from = [&](int64_t first) {
        counter.spend(10 + size);
        int64_t total = 0;
        for (int64_t at = first; at < first + size; ++at) {
            total += value_at(at);
        }
        return total;
    };
    const int64_t last_start = std::ssize(free) - size;
    if (last_start < 0 || sum_from(0) < sum.low || sum_from(last_start) > sum.high) return false;
    const int64_t first = first_where(0, last_start, [&](int64_t at) { return sum_from(at + 1) < sum.low; });
    const int64_t end = first + size;
    block_.resize(size);
    std::iota(block_.begin(), block_.end(), first);
    edges_ = {first, end};
    if (first == last_start || size == 0) return true;

    // Finer steps: the next item comes in for one of the block, and then the lightest makes way for a lighter one.
    int64_t excess = sum_from(first) - sum.low;
    const int64_t leaving = first_where(first, end, [&](int64_t at) { return value_at(at) - value_at(end) <= excess; });
    if (leaving == end) return true;
    excess -= value_at(leaving) - value_at(end);
    const auto too_light = [&](int64_t at) { return value_at(end) - value_at(at) > excess; };
    const int64_t entering = first_where(end, std::ssize(free), too_light) - 1;
    block_.erase(block_.begin() + (leaving - first));
    block_.push_back(entering);
    edges_ = {first, leaving, end, entering};
    return true;
}

// Looks for the group among the items within `reach` of the block's edges, while the rest of the block stays.
bool BlockFiller::adjust(const Items& free, Window sum, int64_t reach, WorkCounter& counter) {
    near_.clear();
    near_values_.clear();
    int64_t next = 0;
    for (const int64_t edge : edges_) {
        for (next = std::max(next, edge - reach); next < std::min(edge + reach, std::ssize(free)); ++next) {
            near_.push_back(next);
            near_values_.push_back(values_[free[next]]);
        }
    }
    chosen_.clear();
    std::ranges::set_difference(block_, near_, std::back_inserter(chosen_));
    const int64_t size = std::ssize(block_) - std::ssize(chosen_);
    Group want{sum, {size, size}};
    for (const int64_t position : chosen_) {
        want.sum = minus(want.sum, values_[free[position]]);
    }
    counter.spend(100 + 4 * std::ssize(block_) + 12 * std::ssize(near_));
    available_.assign_values(near_values_);
    const Window listed_eagerly{tuning::kFewestItemsToList, tuning::kMostBlockItemsToList};
    enumerator_.prepare(want, true, size > 3 && listed_eagerly.contains(available_.size()));
    enumerator_.start(want);
    if (enumerator_.next(available_, memory_bytes_, counter) != Step::found) return false;
    pattern_.clear();
    enumerator_.append_pattern(available_, pattern_);
    int32_t place = -1;
    for (const int32_t run : pattern_) {
        place = std::max(place + 1, run);
        chosen_.push_back(near_[place]);
    }
    return true;
}

}  // namespace kss
