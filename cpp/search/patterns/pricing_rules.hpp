// The rules on items, as the Pricer needs them: which pieces may join a bin, and what its table can know of that.
//
// The table bounds a bin by a knapsack problem, and the more of the rules that leaves out, the longer the search.
// - Pieces go by BinRules::rank(), and each bars the run of conflicting pieces that follows it. For a threshold graph,
//   or lists of items that do not overlap, those are all the conflicts, so the table is exact. In any other graph it
//   still gives a bound.
// - A table can be *focused* on one kind of bin. It then leaves out the pieces that the kind cannot hold, and relaxes
//   tallies in the manner of Lagrange: each piece pays a *toll* for its amounts, and the bin gets back the toll for all
//   that its window has left. Any tolls give a true bound. These come from the knapsack's linear program.
#pragma once

#include <vector>

#include "search/patterns/subproblem.hpp"
#include "search/patterns/weight_table.hpp"

namespace kss {

class PricingRules {
public:
    // The subproblem must have rules, and outlive it. It puts the pieces in order, and says what follows each.
    PricingRules(const Subproblem& subproblem, std::vector<Piece>& pieces, WorkCounter& counter);

    // Starts a bin of the kind in this row. False if merges have given it items that it cannot hold.
    bool open(int32_t row);
    [[nodiscard]] bool may_join(const Piece& piece) {
        return piece.row < items_ ? bin_.room_for(kind_, piece.row) >= piece.copies
                                  : bin_.has_room(kind_, unmerged_[piece.row - items_].contents);
    }
    void add(const Piece& piece);
    // It must be the last that was added.
    void take_back(const Piece& piece);
    [[nodiscard]] bool has_enough() const { return bin_.has_enough(kind_); }
    // From this piece on, none counts towards some floor that the bin has yet to reach.
    [[nodiscard]] int32_t end_of_choices() const;

    // Changes the pieces into those of a table for the bin that has just been opened, which has these limits.
    void focus(std::vector<Piece>& pieces, const Group& limits, WorkCounter& counter);
    // Changes them back into those for any kind.
    void blur(std::vector<Piece>& pieces);
    [[nodiscard]] bool gains_by_focus() const { return !extents_.empty() || !rules_->tallied().places.empty(); }
    // No way to complete the bin with pieces from this one on pays more in tolls.
    [[nodiscard]] int64_t refund(int32_t from) const;

private:
    // The pieces that count towards a tally.
    struct Extent {
        int32_t begin = 0;
        int32_t end = 0;
        int32_t pieces = 0;
        int64_t total = 0;
    };
    struct Toll {
        int32_t tally;
        int64_t price;  // for each unit; negative where a floor binds
    };

    void for_each_entry(const Piece& piece, auto visit) const;
    void for_each_amount(const Piece& piece, auto visit) const;
    void arrange(std::vector<Piece>& pieces, WorkCounter& counter) const;
    [[nodiscard]] Window left_of(int32_t tally) const;
    [[nodiscard]] std::vector<int32_t> tightest_tallies() const;
    [[nodiscard]] std::vector<double> dual_prices(std::span<const Piece> pieces, const Group& limits,
                                                  std::span<const int32_t> tallies, WorkCounter& counter) const;

    const BinRules* rules_;
    int32_t items_;                     // of the problem
    std::vector<FilledBins> unmerged_;  // for each later row
    int32_t pieces_;
    std::vector<Extent> extents_;
    std::vector<Toll> tolls_;
    OpenBin bin_;
    int32_t kind_ = 0;
};

}  // namespace kss
