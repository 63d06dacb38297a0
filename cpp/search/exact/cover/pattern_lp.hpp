// The pattern LP of the cover search: Gilmore and Gomory's linear relaxation, in which groups take fractions of the
// patterns in a catalogue. It gives each of them a reduced cost. Where the patterns are not listed, see
// search/patterns/.
//
// Items and filled groups earn profits, chosen so that every answer that meets the goal earns at least some known
// amount. The LP looks for the most profitable fractions, and gives each item a dual price. For any prices that are not
// negative, no answer earns more than the price of all the items plus, for each group, the most that one pattern earns
// above the price of its items. If that is less than the known amount, the goal is refuted. It is a DualBound, so no
// proof rests on floating point.
#pragma once

#include <optional>
#include <vector>

#include "lp/dual_bound.hpp"
#include "lp/simplex.hpp"
#include "search/exact/cover/reduced_costs.hpp"
#include "search/state/goal_windows.hpp"
#include "search/state/pattern_list.hpp"
#include "search/state/remainder.hpp"

namespace kss {

// Whether the LP's bound is likely to be tight: groups are small, or there are few distinct values.
inline bool lp_is_likely_strong(const Instance& instance) {
    return instance.has_small_groups() || instance.runs() <= instance.groups();
}

class PatternLp {
public:
    enum class Status : std::uint8_t { running, refuted, solved };

    // It may run, and the instance is not ratio-like, and has three groups or more and few enough rows.
    [[nodiscard]] static bool applies(const Instance& instance);
    // One for each run and each kind.
    [[nodiscard]] static int64_t rows(const Instance& instance) { return instance.runs() + instance.kinds(); }
    [[nodiscard]] static int64_t bytes(const Instance& instance);

    // The LP of the remainder. Its first columns are the patterns in `pool` that fit.
    PatternLp(const GoalWindows& windows, const Remainder& remainder, const PatternList& pool, WorkCounter& counter);

    // Does one round of column generation, or part of one. The pool must hold every pattern that an answer can use.
    Status solve_over(const PatternList& pool, WorkCounter& counter);

    // Once solved.
    [[nodiscard]] const ReducedCosts& costs() const { return costs_; }
    // Whether a fair part of the patterns that it started from have high reduced costs.
    [[nodiscard]] bool prunes(const PatternList& pool) const;

private:
    // What the present prices say of some patterns.
    struct Gains {
        std::vector<int64_t> greatest;                  // the weight, per kind
        std::vector<std::pair<int64_t, int64_t>> best;  // the weights and positions of those that would gain most
    };

    void set_profits(const GoalWindows& windows, int64_t spare_misses);

    void add_column(const PatternList& pool, int64_t index);

    [[nodiscard]] bool gains(int32_t kind, int64_t weight) const;
    [[nodiscard]] Gains price(const PatternList& pool, std::span<const int32_t> indices) const;
    bool reprice(WorkCounter& counter);
    Status judge(bool grown);
    [[nodiscard]] bool costs_allow_known_answer() const;

    const Instance& instance_;
    Goal goal_;
    Remainder remainder_;
    std::vector<Group> kinds_;
    Group envelope_{kNoSum, kNoSum};
    // Profits are integers, scaled so that the items of a full group earn about 2^24.
    std::vector<int64_t> run_profits_;
    int64_t group_profit_ = 0;
    int64_t least_profit_ = 0;  // of an answer that meets the goal

    std::vector<int32_t> run_rows_;
    std::vector<int32_t> kind_rows_;
    std::optional<Simplex> simplex_;  // none if the windows alone refute the remainder
    std::vector<int32_t> usable_;     // positions in the pool: all that fitted at the start
    std::vector<Simplex::Entry> entries_;
    DualBound loss_;  // the profit negated, which is scaled already
    ReducedCosts costs_;
    int idle_rounds_ = 0;  // rounds in a row whose new columns led to no pivot
};

}  // namespace kss
