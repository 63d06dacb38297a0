// Brings a problem into the form that the search wants, and its answers back out.
#pragma once

#include <span>
#include <vector>

#include "core/budget.hpp"
#include "search/state/search_state.hpp"

namespace kss {

// Sorts items and groups and sets aside the items that fit no group. Unless every answer is wanted, it also divides by
// the values' common divisor, and sets zeros aside where sizes do not count.
class Presolved {
public:
    Presolved(const Problem& problem, bool every_answer, Budget& budget);
    // For a caller that has the items by ascending value already.
    Presolved(const Problem& problem, std::span<const int32_t> order, bool every_answer, Budget& budget);

    [[nodiscard]] const Instance& instance() const { return instance_; }

    [[nodiscard]] Assignment restore(const Assignment& assignment) const;
    [[nodiscard]] Score restore(Score score) const;
    [[nodiscard]] int64_t restore_sum(int64_t sum) const { return saturating_mul(sum, unit_); }

private:
    Problem reduce(const Problem& problem, std::span<const int32_t> order, bool every_answer, Budget& budget);

    int64_t items_ = 0;
    int64_t unit_ = 1;
    std::vector<int32_t> item_origins_;
    std::vector<int32_t> group_origins_;
    Instance instance_;
};

}  // namespace kss
