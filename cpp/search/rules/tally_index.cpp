#include "search/rules/tally_index.hpp"

#include <algorithm>
#include <functional>

namespace kss {

int64_t least_item_cost(const Rules& rules) {
    const auto least_of = [](const Profile& profile) { return profile.homes.empty() ? profile.cost : 0; };
    return rules.empty() ? 0 : least_of(std::ranges::min(rules.profiles, {}, least_of));
}

TallyIndex::TallyIndex(const Instance& instance) : rules_(instance.problem.rules), starts_(rules_.tallies.size() + 1) {
    for (int32_t item = 0; item < instance.items(); ++item) {
        std::ranges::for_each(rules_.of(item).amounts, [&](Term term) { ++starts_[term.index]; });
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    members_.resize(starts_.back());
    for (auto item = static_cast<int32_t>(instance.items()); item-- > 0;) {
        std::ranges::for_each(rules_.of(item).amounts,
                              [&](Term term) { members_[--starts_[term.index]] = {item, term.amount}; });
    }
    std::vector<int32_t> positions(size(), -1);
    for (int32_t tally = 0; tally < size(); ++tally) {
        const std::span own(members_.begin() + starts_[tally], members_.begin() + starts_[tally + 1]);
        const auto rank = [](Term term) { return std::pair(-term.amount, term.index); };
        if (!std::ranges::is_sorted(own, {}, rank)) std::ranges::sort(own, {}, rank);
        if (!rules_.tallies[tally].has_floor()) continue;
        positions[tally] = static_cast<int32_t>(floored.size());
        floored.push_back(tally);
    }
    for (size_t profile = 0; profile < rules_.profiles.size() && !floored.empty(); ++profile) {
        std::vector<Term>& amounts = floored_amounts_.emplace_back();
        for (const auto [tally, amount] : rules_.profiles[profile].amounts) {
            if (positions[tally] >= 0) amounts.push_back({positions[tally], amount});
        }
    }
}

}  // namespace kss
