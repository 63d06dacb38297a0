// The rules of an instance, as the engines look them up.
#pragma once

#include <span>
#include <vector>

#include "search/state/instance.hpp"

namespace kss {

// No item costs less, in any group.
int64_t least_item_cost(const Rules& rules);

// The items by tally.
class TallyIndex {
public:
    explicit TallyIndex(const Instance& instance);

    [[nodiscard]] int32_t size() const { return static_cast<int32_t>(starts_.size()) - 1; }
    // Its items with their amounts, from the greatest amount down.
    [[nodiscard]] std::span<const Term> members(int32_t tally) const {
        return {members_.data() + starts_[tally], members_.data() + starts_[tally + 1]};
    }
    // The item's amounts in the tallies of `floored`, by their positions there.
    [[nodiscard]] std::span<const Term> floored_amounts(int32_t item) const {
        return floored.empty() ? std::span<const Term>() : floored_amounts_[rules_.profile_of[item]];
    }

    std::vector<int32_t> floored;  // the tallies that have a floor

private:
    const Rules& rules_;
    std::vector<Term> members_;
    std::vector<int64_t> starts_;
    std::vector<std::vector<Term>> floored_amounts_;  // by profile
};

}  // namespace kss
