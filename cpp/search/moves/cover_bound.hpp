// A lower bound on the covering knapsack: the least cost of items whose values reach a given sum. The items are in
// descending order of value, and the bound is for any suffix of them.
//
// It is the best of three. No fewer items will do than of the largest, which is exact if all cost the same. The
// Lagrangian bound puts a price on value, and for one sum it equals the linear relaxation. And the Pareto front of each
// suffix (Nemhauser and Ullmann) is exact for as far as it is kept.
#pragma once

#include <vector>

#include "core/arithmetic.hpp"

namespace kss {

class CoverBound {
public:
    struct Entry {
        int64_t value;
        int64_t cost;
    };

    CoverBound() = default;
    // The price suits a sum of `usual`. Each front keeps its `width` cheapest entries.
    CoverBound(const std::vector<Entry>& items, int64_t usual, int64_t width);

    // For at least `count` of the items from position `from` on, with a sum of at least `sum`. kHuge if there are none.
    [[nodiscard]] int64_t least(int32_t from, int64_t sum, int64_t count) const {
        return sum <= 0 && count <= 0 ? 0 : least_of_some(from, sum, count);
    }
    // How many of those items it takes to reach a sum, which they must be able to.
    [[nodiscard]] int64_t fewest(int32_t from, int64_t sum) const;

    [[nodiscard]] bool has_equal_costs() const { return cheapest_totals_.empty(); }
    [[nodiscard]] int64_t front_entries() const { return std::ssize(fronts_); }

private:
    // Of the items from one position on.
    struct Suffix {
        int64_t sum = 0;
        int64_t cheapest = kHuge;
        int64_t gain = 0;  // by how much their prices pass their costs, times the denominator
        int64_t front_begin = 0;
        int64_t front_end = 0;
    };

    void choose_price(std::vector<Entry> items, int64_t usual);
    void list_fronts(const std::vector<Entry>& items, int64_t width);
    [[nodiscard]] int64_t least_of_some(int32_t from, int64_t sum, int64_t count) const;

    std::vector<Suffix> suffixes_;
    // The rest is only for items of different costs.
    std::vector<int64_t> cheapest_totals_;  // of the 0, 1, 2, ... cheapest items
    int64_t price_ = 0;                     // of `denominator_` units of value
    int64_t denominator_ = 1;
    std::vector<Entry> fronts_;
};

}  // namespace kss
