// The kinds of bin, and a bound on how much can be packed into bins of a given cost.
#pragma once

#include <vector>

#include "core/work_counter.hpp"

namespace kss::cutting {

// A kind of bin. The kerf is added to its room and to the weight of every item, which removes it.
struct Bar {
    int32_t kind;  // in the problem
    int64_t room;
    int64_t length;  // its capacity before the trim
    int64_t cost;
    int64_t stock;
    Window size;
    int64_t reach = 0;  // the most that the items at hand could fill of its room
};

Bar bar_of(const Problem& problem, int32_t kind, int64_t trim);

class Stock {
public:
    Stock() = default;
    // The items weigh `weight` together, and each a multiple of `unit`.
    Stock(std::vector<Bar> bars, int64_t weight, int64_t unit);

    // From the most reach for the cost, so the free ones come first. The caller keeps each `stock` up to date.
    [[nodiscard]] std::vector<Bar>& bars() { return bars_; }

    // At least the reach of any bins in stock that cost exactly `cost` and are at most `length` long together, or the
    // weight of the items if that is less. It is below `least` if there are no such bins with that much. This is a
    // knapsack problem, and after `steps` steps its linear relaxation stands in.
    int64_t most_reach(int64_t cost, int64_t length, int64_t least, int64_t steps, WorkCounter& counter);

private:
    void choose(size_t from, int64_t cost, int64_t length, int64_t reach);
    int64_t choose_free(size_t from, int64_t length, int64_t& steps) const;
    [[nodiscard]] int64_t reach_within(int64_t length) const;
    [[nodiscard]] int64_t relaxed_reach(int64_t cost) const;

    std::vector<Bar> bars_;
    std::vector<int64_t> divisors_;  // of the costs from each bar on
    size_t first_priced_ = 0;
    size_t densest_ = 0;  // the bar with the most reach for its length
    int64_t weight_ = 0;
    // Of the present call.
    int64_t free_reach_ = 0;
    int64_t best_ = 0;
    int64_t steps_ = 0;
};

}  // namespace kss::cutting
