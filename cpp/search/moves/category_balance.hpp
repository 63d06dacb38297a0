// A bound on the number of moves, from tallies with floors that share no item, such as those of categories.
//
// The items of one such tally must leave each group that has too many of them, and enter each that has too few. A move
// does at most one of each, so the tally needs as many moves as the greater of those two totals. No move serves two.
#pragma once

#include <vector>

#include "core/rules.hpp"

namespace kss {

class CategoryBalance {
public:
    // At first every group is empty. The rules must outlive it. It takes as many tallies as linear memory allows.
    CategoryBalance(const Rules& rules, int64_t groups);

    // With a sign of -1, the item leaves.
    void add(int32_t item, int32_t group, int32_t sign);

    // Placing an item that is in no group counts as a move.
    [[nodiscard]] int64_t fewest_moves() const { return moves_; }
    [[nodiscard]] int64_t fewest_arrivals(int32_t group) const { return arrivals_[group]; }

private:
    struct Category {
        int32_t tally;
        int64_t largest = 1;          // amount
        std::vector<int64_t> totals;  // of each group
        int64_t departures = 0;       // that all groups need
        int64_t arrivals = 0;
    };

    void count_needs(Category& category, int32_t group, int32_t sign);

    const Rules* rules_;
    std::vector<Category> categories_;
    std::vector<Term> terms_;  // of each profile: its category or -1, and its amount
    std::vector<int64_t> arrivals_;
    int64_t moves_ = 0;
};

}  // namespace kss
