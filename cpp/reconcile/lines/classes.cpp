#include "reconcile/lines/classes.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/assert.hpp"
#include "core/order.hpp"
#include "reconcile/attempt.hpp"

namespace kss::reconciling {

Classes::Classes(const Ledger& ledger, bool merges, Budget& budget) : ledger_(ledger) {
    ChargedCounter counter("counting", budget);
    const std::vector<int32_t> by_value = ascending_order(ledger.values, budget);
    std::vector<int64_t> days;
    int64_t magnitude = 0;
    for (const int32_t line : by_value) {
        counter.spend(10);
        days.push_back(ledger.days[line]);
        magnitude += std::abs(ledger.values[line]);
    }
    for (const int32_t place : ascending_order(days, budget)) {
        counter.spend(30);
        const int32_t line = by_value[place];
        const int64_t value = ledger.values[line];
        const bool is_left = ledger.two_sided ? line < ledger.left_lines : value > 0;
        if (!merges || classes_.empty() || classes_.back().value != value || classes_.back().day != days[place] ||
            classes_.back().is_left != is_left) {
            classes_.push_back({value, days[place], static_cast<int32_t>(lines_.size()), is_left});
            counts_.push_back(0);
        }
        ++counts_.back();
        lines_.push_back(line);
        position_sums_.push_back(position_sums_.back() + line);
    }
    for (int32_t first = 0, last = 0; last < size(); ++last) {
        while (classes_[last].day - classes_[first].day > ledger.max_days) {
            ++first;
        }
        const int64_t within_reach = classes_[last].first + counts_[last] - classes_[first].first;
        largest_match_ = std::max(largest_match_, std::min(within_reach, ledger.max_size));
    }
    const int64_t total_difference = std::min(magnitude, saturating_mul(ledger.tolerance, std::ssize(lines_)));
    while (total_difference >> difference_shift_ > kMaxMagnitude / 16) {
        ++difference_shift_;
    }
}

Window Classes::nearby(int32_t index, int64_t before) const {
    const int64_t day = classes_[index].day;
    return {first_where(0, index, [&](int64_t at) { return day - classes_[at].day <= before; }),
            first_where(index, size(), [&](int64_t at) { return classes_[at].day - day > ledger_.max_days; }) - 1};
}

Cost Classes::cost_of_match(std::span<const int32_t> members) const {
    int64_t sum = 0;
    for (const int32_t member : members) {
        sum += classes_[member].value;
    }
    return {-1, std::ssize(members), std::abs(sum) >> difference_shift_,
            classes_[members.back()].day - classes_[members.front()].day};
}

Cost Classes::cost_of(const Answer& answer) const {
    Cost cost;
    for (const ClassMatch& match : answer) {
        cost = cost + cost_of_match(match.classes) * match.times;
    }
    const std::vector<int32_t> left = left_by(answer);
    for (int32_t index = 0; index < size(); ++index) {
        KSS_CHECK(left[index] >= 0);
        cost.positions += position_sums(index)[counts_[index] - left[index]] - *position_sums(index);
    }
    return cost;
}

std::vector<int32_t> Classes::left_by(const Answer& answer) const {
    std::vector<int32_t> left = counts_;
    for (const ClassMatch& match : answer) {
        for (const int32_t member : match.classes) {
            left[member] -= match.times;
        }
    }
    return left;
}

}  // namespace kss::reconciling
