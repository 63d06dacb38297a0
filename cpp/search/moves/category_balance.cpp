#include "search/moves/category_balance.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/model.hpp"

namespace kss {

CategoryBalance::CategoryBalance(const Rules& rules, int64_t groups) : rules_(&rules), arrivals_(groups) {
    std::vector<bool> is_taken(rules.tallies.size());
    std::transform(rules.tallies.begin(), rules.tallies.end(), is_taken.begin(), std::mem_fn(&Tally::has_floor));
    if (std::ranges::count(is_taken, true) == 0) return;
    for (const Profile& profile : rules.profiles) {
        bool is_claimed = false;
        for (const Term term : profile.amounts) {
            if (is_taken[term.index] && std::exchange(is_claimed, true)) is_taken[term.index] = false;
        }
    }
    std::vector<int32_t> numbers(rules.tallies.size(), -1);
    for (int32_t tally = 0; tally < std::ssize(numbers); ++tally) {
        if (!is_taken[tally] || std::ssize(categories_) * groups > 2 * std::ssize(rules.profile_of)) continue;
        numbers[tally] = static_cast<int32_t>(categories_.size());
        categories_.push_back({.tally = tally, .totals = std::vector<int64_t>(groups)});
    }
    for (const Profile& profile : rules.profiles) {
        Term& own = terms_.emplace_back(Term{-1, 0});
        for (const auto [tally, amount] : profile.amounts) {
            if (numbers[tally] < 0) continue;
            own = {numbers[tally], amount};
            categories_[own.index].largest = std::max(categories_[own.index].largest, amount);
        }
    }
    for (Category& category : categories_) {
        for (int32_t group = 0; group < groups; ++group) {
            count_needs(category, group, 1);
        }
    }
}

void CategoryBalance::add(int32_t item, int32_t group, int32_t sign) {
    if (terms_.empty()) return;
    const auto [index, amount] = terms_[rules_->profile_of[item]];
    if (index < 0) return;
    count_needs(categories_[index], group, -1);
    categories_[index].totals[group] += sign * amount;
    count_needs(categories_[index], group, 1);
}

void CategoryBalance::count_needs(Category& category, int32_t group, int32_t sign) {
    const Window window = rules_->tallies[category.tally].window(group);
    const int64_t total = category.totals[group];
    const auto items_for = [&](int64_t amount) {
        return amount <= 0 ? 0 : sign * std::min(ceil_div(amount, category.largest), kMaxItems);
    };
    const int64_t arrivals = items_for(window.low - total);
    moves_ -= std::max(category.departures, category.arrivals);
    category.departures += items_for(total - window.high);
    category.arrivals += arrivals;
    arrivals_[group] += arrivals;
    moves_ += std::max(category.departures, category.arrivals);
}

}  // namespace kss
