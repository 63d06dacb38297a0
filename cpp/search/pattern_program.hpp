// Gilmore and Gomory's relaxation: each group takes a fractional mix of patterns.
#pragma once

#include <optional>
#include <vector>

#include "search/frame.hpp"
#include "search/knapsack.hpp"
#include "search/losses.hpp"
#include "search/pattern_list.hpp"
#include "search/simplex.hpp"

namespace kss {

// What is still to be decided after some groups.
struct Remainder {
    Tally tally;
    std::vector<int32_t> free;  // items per run
    std::vector<int32_t> left;  // groups per kind

    static Remainder whole(const Instance& instance) { return {{}, instance.run_lengths(), instance.kind_counts()}; }
    // False, with nothing changed, if the items or the group are not there.
    bool take(const PatternList::Entry& entry, std::span<const int32_t> pattern);
    [[nodiscard]] bool holds(std::span<const int32_t> pattern) const;
};

// A pattern earns a profit that is linear in its sum, and any answer earns some known amount. The program looks for the
// most profitable mix; prices on the items then bound what any answer can earn.
class PatternProgram {
public:
    enum class State : std::uint8_t { running, refuted, solved };

    [[nodiscard]] static bool applies(const Instance& instance);
    [[nodiscard]] static int64_t bytes(const Instance& instance);

    // It starts from the patterns in `pool` that fit.
    PatternProgram(const Frame& frame, const Remainder& remainder, const PatternList& pool, Meter& meter);

    // The pool must hold every pattern that an answer can use.
    State solve_over(const PatternList& pool, Meter& meter);
    // Adds to the pool what the knapsack finds, while it stays within `room`.
    State solve_with(Knapsack& knapsack, PatternList& pool, int64_t room, Meter& meter);

    // Once solved.
    [[nodiscard]] const Losses& losses() const { return losses_; }
    // Whether the losses rule out a fair part of the patterns that it started from.
    [[nodiscard]] bool prunes(const PatternList& pool) const;
    // With positions in the pool for columns, the greatest amount first.
    [[nodiscard]] std::vector<Simplex::Use> mix() const;

private:
    void set_profits(const Frame& frame, int64_t spare_misses);

    void add_column(const PatternList& pool, int64_t index);

    [[nodiscard]] bool gains(int32_t kind, int64_t weight) const;
    bool reprice(Meter& meter);
    [[nodiscard]] bool stuck() const;
    State judge(bool grown);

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
    Losses losses_;
    int idle_rounds_ = 0;  // in a row, whose new columns the simplex did not want
};

}  // namespace kss
