// The tallies of an instance, looked up by tally and not by item.
#pragma once

#include <span>
#include <vector>

#include "search/state/instance.hpp"

namespace kss {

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
