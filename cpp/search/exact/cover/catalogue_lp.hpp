// Gilmore and Gomory's linear relaxation over a catalogue: groups take fractions of its patterns. It refutes a goal, or
// gives the cover search reduced costs to prune with. Where the patterns are not listed, see search/patterns/.
//
// Items and filled groups earn profits, chosen so that every answer that meets the goal earns at least some known
// amount. The LP looks for the most profitable fractions, and gives each item a dual price. For any prices that are not
// negative, no answer earns more than the price of all the items plus, for each group, the most that one pattern earns
// above the price of its items. That is a DualBound, so no proof rests on floating point.
//
// The *gap* is what that bound has to spare. A pattern's *reduced cost* is how much less than the most it earns. Those
// of an answer's groups add up to at most the gap.
#pragma once

#include <vector>

#include "lp/simplex.hpp"
#include "search/state/goal_windows.hpp"
#include "search/state/pattern_list.hpp"

namespace kss {

// Whether the LP's bound is likely to be tight: groups are small, or there are few distinct values.
inline bool lp_is_likely_strong(const Instance& instance) {
    return instance.has_small_groups() || instance.runs() <= instance.groups();
}

class CatalogueLp {
public:
    enum class Status : std::uint8_t { running, refuted, solved };

    // The catalogue must outlive it, and hold every pattern that an answer can use. No value may be negative.
    CatalogueLp(const GoalWindows& windows, const PatternList& catalogue, WorkCounter& counter);

    // Does one round of column generation, or part of one.
    Status advance(WorkCounter& counter);

    // Once solved.
    [[nodiscard]] int64_t gap() const { return gap_; }
    [[nodiscard]] int64_t reduced_cost(int32_t kind, std::span<const int32_t> pattern) const {
        return greatest_[kind] - weight_of(pattern);
    }
    // Whether a fair part of the patterns have high reduced costs.
    [[nodiscard]] bool prunes() const;

private:
    void set_profits(const GoalWindows& windows, Group envelope, int64_t spare_misses);
    void add_column(const PatternList::Entry& entry);
    [[nodiscard]] int64_t weight_of(std::span<const int32_t> pattern) const;

    const Instance& instance_;
    const PatternList& catalogue_;
    Goal goal_;
    std::vector<int32_t> open_;    // the groups of each kind that can be filled
    std::vector<int32_t> usable_;  // the positions of the patterns that fit the windows
    Simplex simplex_;              // its rows are the kinds, and then the runs
    int idle_rounds_ = 0;          // in a row, whose new columns led to no pivot

    // Profits are integers, scaled so that the items of a full group earn about 2^24.
    std::vector<int64_t> run_profits_;
    int64_t group_profit_ = 0;
    int64_t least_profit_ = 0;       // of an answer that meets the goal
    std::vector<int64_t> weights_;   // per run: an item's profit less its price
    std::vector<int64_t> greatest_;  // per kind: no pattern weighs more
    int64_t gap_ = 0;
};

}  // namespace kss
