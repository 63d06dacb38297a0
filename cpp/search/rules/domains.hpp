// A partial assignment under rules: where the decided items are, and the *domain* of each other item, which is the
// groups that it may still join. Those items are the group's *candidates*. Where items may stay unused, that is one
// more group, with no limits.
//
// Every change follows up what places, keys and the tops of tallies imply, and can be undone. Sums, sizes and floors
// are left to narrowing.hpp.
#pragma once

#include <bit>
#include <memory>
#include <vector>

#include "core/work_counter.hpp"
#include "search/rules/tally_index.hpp"

namespace kss {

class Domains {
public:
    static constexpr int32_t kUndecided = -2;

    // What one group holds, and what its candidates could add.
    struct Column {
        int64_t sum = 0;
        int64_t size = 0;
        Window spare{0, 0};  // the sums of the negative and of the positive candidates
        int64_t candidates = 0;
    };

    // The most that it takes.
    static int64_t bytes_for(const Instance& instance);

    explicit Domains(const Instance& instance);

    // These three return false at a contradiction, after which only undo_to() may follow.
    bool place(int32_t item, int32_t group);
    bool forbid(int32_t item, int32_t group);
    // Places the items that have one group left.
    bool settle();

    [[nodiscard]] size_t mark() const { return trail_.size(); }
    void undo_to(size_t mark);

    [[nodiscard]] const TallyIndex& tallies() const { return *tallies_; }
    [[nodiscard]] int32_t unused() const { return groups_; }
    [[nodiscard]] int32_t group_of(int32_t item) const { return group_of_[item]; }
    [[nodiscard]] int32_t choices(int32_t item) const { return choices_[item]; }
    [[nodiscard]] const Column& column(int32_t group) const { return columns_[group]; }
    // The undecided items, as the candidates of a group that holds all that are placed.
    [[nodiscard]] const Column& all() const { return all_; }
    [[nodiscard]] int64_t cost() const { return cost_; }
    [[nodiscard]] int64_t total(int32_t tally, int32_t group) const { return totals_[cell(tally, group)]; }
    // For the tally at this position of TallyIndex::floored: what the group's candidates, or all undecided items, have.
    [[nodiscard]] int64_t spare(int32_t floored, int32_t group) const { return spares_[cell(floored, group)]; }
    [[nodiscard]] int64_t undecided_amount(int32_t floored) const { return spares_[cell(floored, groups_)]; }

    [[nodiscard]] bool is_candidate(int32_t item, int32_t group) const {
        return (bits_[group * words_ + item / 64] >> item % 64 & 1) != 0;
    }
    // Visits the group's candidates from the largest down, or from the smallest up, while `visit` returns true. It may
    // change the domains, and may then be given some items that no longer are candidates.
    template <class Visit>
    void from_largest(int32_t group, Visit visit) const {
        for (int64_t word = 0; word < words_; ++word) {
            for (uint64_t bits = bits_[group * words_ + word]; bits != 0; bits &= bits - 1) {
                if (!visit(static_cast<int32_t>(64 * word + std::countr_zero(bits)))) return;
            }
        }
    }
    template <class Visit>
    void from_smallest(int32_t group, Visit visit) const {
        for (int64_t word = words_ - 1; word >= 0; --word) {
            for (uint64_t bits = bits_[group * words_ + word]; bits != 0; bits ^= std::bit_floor(bits)) {
                if (!visit(static_cast<int32_t>(64 * word + 63 - std::countl_zero(bits)))) return;
            }
        }
    }

    // The item whose domain the latest contradiction emptied.
    [[nodiscard]] int32_t stranded() const { return stranded_; }
    // The work done since this was last asked.
    int64_t take_work() { return std::exchange(work_, 0); }

private:
    // An item that has left a group's candidates, or with the group negated and less 1, one that was placed in it.
    struct Change {
        int32_t item;
        int32_t group;
    };

    [[nodiscard]] int64_t cell(int64_t row, int32_t group) const { return row * (groups_ + 1) + group; }
    [[nodiscard]] int32_t columns() const { return static_cast<int32_t>(columns_.size()); }
    void count_candidate(int32_t item, int32_t group, int64_t sign);
    void count_member(int32_t item, int32_t group, int64_t sign);
    bool forbid_overflow(int32_t tally, int32_t group);

    const Instance* instance_;
    std::shared_ptr<const TallyIndex> tallies_;
    int32_t groups_;
    int64_t words_;
    bool has_keys_;
    std::vector<uint64_t> bits_;  // for each group, its candidates
    std::vector<int32_t> group_of_;
    std::vector<int32_t> choices_;  // the size of each domain
    std::vector<Column> columns_;
    Column all_;
    int64_t cost_ = 0;
    std::vector<int64_t> totals_;
    std::vector<int64_t> spares_;
    std::vector<Change> trail_;
    std::vector<int32_t> pending_;  // items that may have one group left, or none
    int32_t stranded_ = 0;
    int64_t work_ = 0;
};

}  // namespace kss
