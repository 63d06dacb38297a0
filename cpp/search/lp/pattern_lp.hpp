// Gilmore and Gomory's relaxation: each group takes a fractional mix of patterns.
#pragma once

#include <optional>
#include <vector>

#include "search/lp/knapsack.hpp"
#include "search/lp/reduced_costs.hpp"
#include "search/lp/simplex.hpp"
#include "search/state/goal_windows.hpp"
#include "search/state/pattern_list.hpp"

namespace kss {

// What is still to be decided after some groups.
struct Remainder {
    PathTotals path;
    std::vector<int32_t> free;  // items per run
    std::vector<int32_t> left;  // groups per kind

    static Remainder whole(const Instance& instance) { return {{}, instance.run_lengths(), instance.kind_counts()}; }
    // False, with nothing changed, if the items or the group are not there.
    bool take(const PatternList::Entry& entry, std::span<const int32_t> pattern);
    [[nodiscard]] bool holds(std::span<const int32_t> pattern) const;
};

// A pattern earns a profit that is linear in its sum, and any answer earns some known amount. The program looks for the
// most profitable mix; prices on the items then bound what any answer can earn.
class PatternLp {
public:
    enum class Status : std::uint8_t { running, refuted, solved };

    [[nodiscard]] static bool applies(const Instance& instance);
    [[nodiscard]] static int64_t bytes(const Instance& instance);

    // It starts from the patterns in `pool` that fit.
    PatternLp(const GoalWindows& windows, const Remainder& remainder, const PatternList& pool, WorkCounter& counter);

    // The pool must hold every pattern that an answer can use.
    Status solve_over(const PatternList& pool, WorkCounter& counter);
    // Adds to the pool what the knapsack finds, while it stays within `memory_bytes`.
    Status solve_with(Knapsack& knapsack, PatternList& pool, int64_t memory_bytes, WorkCounter& counter);

    // Once solved.
    [[nodiscard]] const ReducedCosts& costs() const { return costs_; }
    // Whether the losses rule out a fair part of the patterns that it started from.
    [[nodiscard]] bool prunes(const PatternList& pool) const;
    // With positions in the pool for columns, the greatest amount first.
    [[nodiscard]] std::vector<Simplex::Use> solution() const;

private:
    void set_profits(const GoalWindows& windows, int64_t spare_misses);

    void add_column(const PatternList& pool, int64_t index);

    [[nodiscard]] bool gains(int32_t kind, int64_t weight) const;
    bool reprice(WorkCounter& counter);
    [[nodiscard]] bool stuck() const;
    Status judge(bool grown);

    const Instance& instance_;
    Remainder remainder_;
    std::vector<Group> kinds_;
    Group envelope_{kNoSum, kNoSum};
    // In units of 2^-24, of which a full group's sum earns about 1.
    std::vector<int64_t> run_profits_;
    int64_t group_profit_ = 0;
    int64_t least_profit_ = 0;

    std::vector<int32_t> run_rows_;
    std::vector<int32_t> kind_rows_;
    std::optional<Simplex> simplex_;  // none if the windows alone refute the remainder
    std::vector<int32_t> columns_;    // positions in the pool
    std::vector<int32_t> usable_;     // likewise: all that fitted at the start
    std::vector<int32_t> rows_;
    ReducedCosts costs_;
    int idle_rounds_ = 0;  // in a row, whose new columns the simplex did not want
};

}  // namespace kss
