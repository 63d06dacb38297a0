#include "solver/presolve.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <tuple>

#include "search/big_vector.hpp"
#include "search/windows.hpp"

namespace kss {
namespace {

struct Item {
    int64_t value;
    int32_t origin;
};

// Below this many items, clearing the radix sort's counters costs more than comparing.
constexpr size_t kFewItems = 200;
constexpr int kDigitBits = 11;

// Largest first, equal values in their order.
void sort_items(BigVector<Item>& items, Meter& meter) {
    if (items.size() < kFewItems) {
        std::ranges::sort(items,
                          [](Item a, Item b) { return std::tie(b.value, a.origin) < std::tie(a.value, b.origin); });
        return;
    }
    const auto [smallest, largest] = std::ranges::minmax(items, {}, &Item::value);
    const int64_t top = largest.value;
    const auto bits = static_cast<int>(std::bit_width(static_cast<uint64_t>(top - smallest.value)));
    BigVector<Item> sorted(items.size());
    for (int shift = 0; shift < bits; shift += kDigitBits) {
        const auto digit = [&](Item item) { return (top - item.value) >> shift & ((1 << kDigitBits) - 1); };
        std::array<int32_t, 1 << kDigitBits> starts{};
        for (const Item item : items) {
            ++starts[digit(item)];
        }
        std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0);
        for (const Item item : items) {
            sorted[starts[digit(item)]++] = item;
            meter.spend(8);
        }
        items.swap(sorted);
    }
}

}  // namespace

Presolved::Presolved(const Problem& problem, bool every_answer, Meter& meter)
    : instance_(reduce(problem, every_answer, meter)) {}

Problem Presolved::reduce(const Problem& problem, bool every_answer, Meter& meter) {
    items_ = std::ssize(problem.values);
    // A zero must have a place if all items must, and a group that is missed or full has none.
    bool zeros_count = every_answer || (problem.place_all && problem.objective == Objective::most_groups);
    int64_t highest = -kHuge;
    for (const Group& group : problem.groups) {
        zeros_count = zeros_count || group.size.low > 0 || (problem.place_all && group.size.high < items_);
        highest = std::max(highest, group.sum.high);
    }
    for (const int64_t value : problem.values) {
        if (value < 0) highest = saturating_add(highest, -value);
    }
    BigVector<Item> items;
    items.reserve(items_);
    int64_t divisor = 0;
    for (int32_t item = 0; item < items_; ++item) {
        const int64_t value = problem.values[item];
        meter.spend(5);
        if ((value == 0 && !zeros_count) || (value > std::max<int64_t>(highest, 0) && !problem.place_all)) continue;
        items.push_back({value, item});
        if (divisor != 1 && (divisor == 0 || value % divisor != 0)) divisor = std::gcd(divisor, value);
    }
    // Dividing could make different groups identical, and their answers one.
    unit_ = every_answer ? 1 : std::max<int64_t>(divisor, 1);
    sort_items(items, meter);

    Problem reduced{{}, {}, problem.place_all, problem.objective};
    reduced.values.reserve(items.size());
    item_origins_.reserve(items.size());
    for (const Item item : items) {
        reduced.values.push_back(unit_ == 1 ? item.value : item.value / unit_);
        item_origins_.push_back(item.origin);
        meter.spend(5);
    }
    // The groups with the lowest sums have the fewest patterns, so they come first.
    group_origins_.resize(problem.groups.size());
    std::iota(group_origins_.begin(), group_origins_.end(), 0);
    std::ranges::sort(group_origins_, [&](int32_t a, int32_t b) {
        const Group& ours = problem.groups[a];
        const Group& theirs = problem.groups[b];
        return std::tie(ours.sum.high, ours, a) < std::tie(theirs.sum.high, theirs, b);
    });
    reduced.groups.reserve(problem.groups.size());
    for (const int32_t origin : group_origins_) {
        const auto& [sum, size] = problem.groups[origin];
        reduced.groups.push_back(
            {intersect({ceil_div(sum.low, unit_), floor_div(sum.high, unit_)}, kAnySum), intersect(size, kAnySum)});
    }
    return reduced;
}

Assignment Presolved::restore(const Assignment& assignment) const {
    Assignment restored(items_, instance_.problem.place_all ? 0 : kUnused);
    for (size_t item = 0; item < assignment.size(); ++item) {
        restored[item_origins_[item]] = assignment[item] == kUnused ? kUnused : group_origins_[assignment[item]];
    }
    return restored;
}

Score Presolved::restore(Score score) const {
    const Objective objective = instance_.problem.objective;
    if (objective == Objective::min_ratio || objective == Objective::most_groups) return score;
    return {restore_sum(score.numerator)};
}

}  // namespace kss
