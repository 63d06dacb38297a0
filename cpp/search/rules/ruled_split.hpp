// The split that a local search is working on, as the rules see it.
//
// Places and keys always hold: each group is given a key at the start, and no item goes where it may not. Tallies and
// sizes may be broken for a while. mend() then moves items by the min-conflicts heuristic (Minton, Johnston, Philips
// and Laird, 1992), with a short memory against moving an item straight back. It proves nothing.
#pragma once

#include <array>
#include <unordered_map>
#include <vector>

#include "search/heuristics/resplitter.hpp"
#include "search/rules/tally_index.hpp"

namespace kss {

class RuledSplit {
public:
    using Touched = std::array<int32_t, 2>;  // the bins of a move
    struct Move {
        int32_t item = -1;
        int32_t to = 0;
        std::pair<int64_t, double> harm{kHuge, 0};  // to the rules, and then to the sums
    };

    // There is a bin for each group, and then one for the unused items if there may be any. From here on only this may
    // change them. `aims` are for their sums, and may change. Both must outlive it.
    RuledSplit(const Instance& instance, std::vector<Bin>& bins, const std::vector<Group>& aims);

    // Gives the groups keys, and takes every item out of a group that may not hold it. It comes first.
    void start(Random& random, WorkCounter& counter);
    // At a restart of the local search: lets mending try again, and now and then gives out other keys.
    void start_again(int64_t restarts, Random& random, WorkCounter& counter);
    // Whether a tally or a size is broken, and mending has lately helped.
    [[nodiscard]] bool is_worth_mending() const { return excess_ > 0 && !broken_.empty() && futile_moves_ < patience_; }
    Touched mend(Random& random, WorkCounter& counter);
    // A random item of the bin, and a random bin that may hold it. If it finds no other, that is the same bin.
    [[nodiscard]] Move outlet_of(int32_t bin, Random& random) const;
    // Makes such a move.
    Touched disturb(int32_t bin, Random& random);
    void move(int32_t item, int32_t to);

    // The size of a group is one more tally, after those of the rules.
    [[nodiscard]] int32_t size_tally() const { return index_.size(); }
    template <class Visit>
    void for_each_amount(int32_t item, Visit visit) const {
        for (const Term term : rules_.of(item).amounts) {
            visit(term);
        }
        if (instance_.sized()) visit(Term{size_tally(), 1});
    }
    // What the bin's total of the tally may gain, to be within its window.
    [[nodiscard]] Window leeway(int32_t tally, int32_t bin) const;
    [[nodiscard]] bool may_hold(int32_t bin, int32_t item) const;
    [[nodiscard]] int32_t bin_of(int32_t item) const { return bin_of_[item]; }
    [[nodiscard]] const Bin& bin(int32_t number) const { return bins_[number]; }
    // The groups that may hold the item, and perhaps others.
    [[nodiscard]] std::span<const int32_t> options(int32_t item) const;

    // A random item of the bin that counts in the tally and is accepted, or -1. It looks at only so many.
    template <class Accept>
    int32_t find_in(int32_t bin, int32_t tally, Random& random, WorkCounter& counter, Accept accept) const {
        const std::vector<int32_t>& items = bins_[bin].items;
        const bool by_tally = tally != size_tally() && index_.members(tally).size() < items.size();
        const int64_t count = by_tally ? std::ssize(index_.members(tally)) : std::ssize(items);
        int64_t at = random.below(count);
        int64_t tries = 0;
        int32_t found = -1;
        for (; tries < std::min(count, kMostTries) && found < 0; ++tries, at = at + 1 == count ? 0 : at + 1) {
            const int32_t item = by_tally ? index_.members(tally)[at].index : items[at];
            if ((by_tally ? bin_of_[item] == bin : counts_in(item, tally)) && accept(item)) found = item;
        }
        counter.spend(10 + 5 * tries);
        return found;
    }

private:
    static constexpr int64_t kMostTries = 2'000;

    struct Cell {
        int32_t tally;
        int32_t group;

        auto operator<=>(const Cell&) const = default;
    };

    [[nodiscard]] bool counts_in(int32_t item, int32_t tally) const;
    [[nodiscard]] int64_t total(int32_t tally, int32_t group) const;
    void add_to_total(Term term, int32_t bin, int64_t sign);
    void drop_mended_cells();
    void give_keys(Random& random);
    void list_broken_cells(WorkCounter& counter);
    void weigh(int32_t item, int32_t to, Move& best, WorkCounter& counter) const;
    void weigh_leaving(int32_t item, Move& best, Random& random, WorkCounter& counter) const;

    const Instance& instance_;
    const Rules& rules_;
    std::vector<Bin>& bins_;
    const std::vector<Group>& aims_;
    TallyIndex index_;
    int32_t groups_;
    std::vector<int32_t> bin_of_;
    std::vector<int32_t> position_;  // in its bin
    // A tally with many items has a row of totals, which starts here. The others have only the totals that are not
    // 0, in a hash table, so that the memory is linear in the input.
    std::vector<int64_t> rows_;
    std::vector<int64_t> totals_;
    std::unordered_map<int64_t, int64_t> sparse_totals_;
    bool has_keys_;
    std::vector<int32_t> key_of_;  // for each group; 0 without keys
    Lists groups_of_key_;

    std::vector<Cell> broken_;  // as many as fit in most_broken_, and some that no longer are
    size_t most_broken_;
    int64_t excess_ = 0;  // how far all totals are outside their windows
    int64_t least_excess_ = kHuge;
    int64_t futile_moves_ = 0;
    int64_t patience_;
    int64_t moves_ = 0;
    std::vector<int64_t> frozen_until_;  // for each item, in moves
};

// A split of all the items after one spell of mending, which may not have been enough. `aims` are by kind.
Assignment mended(const Instance& instance, Assignment split, std::span<const Window> aims, WorkCounter& counter);

}  // namespace kss
