// Where each item is at one node of a MoveTree, and what it must still cost to make that valid.
//
// An item starts at its *home*, the group in which it costs least, or in the *pool* if it has none. It moves at most
// once. It is *free* while it is at home and no branch has decided that it stays.
//
// Each move leaves one group and enters one. So there are two bounds on the cost of the moves to come: the sum over the
// groups of what each must shed, and the sum of what each must receive.
#pragma once

#include <span>
#include <vector>

#include "core/model.hpp"
#include "core/work_counter.hpp"
#include "search/moves/category_balance.hpp"
#include "search/moves/cover_bound.hpp"

namespace kss {

// Something that is wrong with a group, or the pool. Every valid answer below the node moves some item that helps.
struct Breach {
    enum class Kind : std::uint8_t {
        none,
        pool,      // it is not empty
        excess,    // of sum or size
        shortage,  // likewise
        tally_excess,
        tally_shortage,
        keys,
    };

    Kind kind = Kind::none;
    int32_t group = kUnused;
    int32_t subject = 0;  // the tally, or for keys an item that is in the way
    int32_t rival = 0;    // for keys, a free item of another key, or the same item if the group's key is decided

    [[nodiscard]] bool pushes_out() const { return kind != Kind::none && !draws_in(); }
    [[nodiscard]] bool draws_in() const { return kind == Kind::shortage || kind == Kind::tally_shortage; }
};

class Arrangement {
public:
    // The problem must outlive it, place every item, and have its values in descending order, with none negative. Every
    // answer must be within the `windows`, one for each group. For `width`, see CoverBound.
    Arrangement(const Problem& problem, std::vector<Group> windows, int64_t width, WorkCounter& counter);

    [[nodiscard]] const Assignment& assignment() const { return where_; }
    // Of the items where they are. One in the pool has its full cost.
    [[nodiscard]] int64_t cost() const { return totals_.cost; }
    [[nodiscard]] int32_t home(int32_t item) const { return items_[item].home; }
    [[nodiscard]] bool is_free(int32_t item) const;
    [[nodiscard]] bool has_equal_costs() const { return housed_cover_.has_equal_costs(); }
    // Whether `width` made a difference.
    [[nodiscard]] bool has_fronts() const { return has_fronts_; }

    // The one that looks hardest to mend.
    [[nodiscard]] Breach worst_breach(WorkCounter& counter) const;
    // The items that may mend it, among others, from the largest down.
    [[nodiscard]] std::span<const int32_t> candidates(const Breach& breach) const;
    [[nodiscard]] bool helps(const Breach& breach, int32_t item) const;

    // All groups, by ascending room below the cap on their sum.
    struct Room {
        int64_t room;
        int32_t group;

        auto operator<=>(const Room&) const = default;
    };
    [[nodiscard]] std::span<const Room> rooms() const { return rooms_; }
    // Whether some group is below a floor of the problem's own.
    [[nodiscard]] bool has_shortage() const { return totals_.short_groups > 0; }
    [[nodiscard]] bool may_enter(int32_t item, int32_t group) const;
    // Whether exchanging the two groups changes nothing about the moves to come.
    [[nodiscard]] bool are_alike(int32_t group, int32_t other) const;

    // Each of these is a bound on the whole cost of an answer below this node, and kHuge if there is none.

    [[nodiscard]] int64_t bound_by_shedding() const;
    [[nodiscard]] int64_t bound_by_receiving(WorkCounter& counter) const;
    // If none of the first `skipped` candidates mends the breach.
    [[nodiscard]] int64_t bound_without(const Breach& breach, int32_t skipped) const;
    // If this item is the first that does.
    [[nodiscard]] int64_t bound_on_leaving(const Breach& breach, int32_t item) const;
    // And what it adds to that, at least, by going to this group.
    [[nodiscard]] int64_t rise_on_entering(int32_t item, int32_t group) const;
    // A bound on the cost of the moves out of one group.
    [[nodiscard]] int64_t shedding_cost(int32_t group) const { return groups_[group].shedding_cost; }

    // Moves an item that helps, and decides that no earlier candidate does.
    void move(const Breach& breach, int32_t item, int32_t group, WorkCounter& counter);
    // Takes back the latest move that stands.
    void undo();
    // For a heuristic: leaves the group as it is, valid or not. An item of the pool goes where there is most room. No
    // earlier move can be taken back after this. False if no group at all can hold that item.
    bool waive(const Breach& breach, WorkCounter& counter);

private:
    struct Item {
        int32_t home = kUnused;
        int32_t position = 0;       // among the items of that home
        int32_t rank = 0;           // among all that have a home
        int32_t next_arrival = -1;  // in the group that it has moved to
        int64_t least_cost = 0;     // what a move adds
        bool has_one_cost = true;   // wherever it goes
        bool is_pinned = false;     // it stays
    };

    struct GroupState {
        int64_t sum = 0;
        int64_t size = 0;
        int32_t first_free = 0;     // its own items stay before this position, unless they have moved
        int32_t first_welcome = 0;  // no further item before this rank comes in
        int32_t last_arrival = -1;
        int32_t filled_tally = -1;  // the latest whose shortage was branched on
        int32_t first_filler = 0;   // as first_welcome, for the items of that tally
        bool is_waived = false;
        // These follow from the rest.
        bool is_short = false;
        int64_t shedding_cost = 0;
        int64_t arrivals_needed = 0;    // by its tallies
        int64_t departures_needed = 0;  // by its sum
        int64_t hardness = -1;          // with any excess, how large the items that must leave are
        Breach broken_rule{};
    };

    struct Overall {
        int64_t cost = 0;
        int64_t shedding_cost = 0;
        int64_t pool_sum = 0;
        int32_t first_pooled = 0;
        int32_t short_groups = 0;
        int32_t stuck_groups = 0;  // that cannot shed enough, and are left out of shedding_cost
    };

    struct Change {
        int32_t item;
        size_t pins;
        Overall totals;
        GroupState source;
        GroupState target;
    };

    // What one group holds of a tally.
    struct Count {
        int64_t total = 0;
        int64_t free = 0;
        int64_t largest = 0;       // amount of a free item
        int64_t cheapest = kHuge;  // of the free items
        int64_t must_leave = 0;    // how many of those
    };

    void choose_home(int32_t item);
    [[nodiscard]] CoverBound cover_of(std::span<const int32_t> items, int64_t usual, int64_t width,
                                      WorkCounter& counter);
    [[nodiscard]] int64_t value(int32_t item) const { return problem_.values[item]; }
    [[nodiscard]] bool is_allowed(int32_t item, int32_t group) const;
    [[nodiscard]] int64_t added_cost(int32_t item, int32_t group) const;
    [[nodiscard]] int64_t cost_to_shed(int32_t group, int32_t from, int64_t sum, int64_t size) const;
    [[nodiscard]] int64_t fewest_arrivals(int64_t largest) const;

    void shift(int32_t group, int64_t sum);
    void review(int32_t group, WorkCounter& counter);
    int64_t review_tallies(int32_t group);
    int64_t cost_of_excesses(int32_t group);
    int64_t review_keys(int32_t group);

    const Problem& problem_;
    std::vector<Group> windows_;
    Features features_;
    bool has_fronts_ = false;
    std::vector<Item> items_;
    Lists own_;  // the items of each home
    std::vector<int32_t> housed_;
    std::vector<int32_t> pool_;
    std::vector<CoverBound> own_covers_;
    CoverBound housed_cover_;
    std::vector<int32_t> classes_;  // see group_classes(); empty if no two groups can be alike
    std::vector<int32_t> floored_tallies_;
    std::vector<int64_t> largest_amounts_;  // of each tally

    Assignment where_;
    std::vector<GroupState> groups_;
    std::vector<Room> rooms_;
    CategoryBalance categories_;
    Overall totals_;
    std::vector<Change> changes_;
    std::vector<int32_t> pins_;

    // Scratch space.
    std::vector<int32_t> members_;
    std::vector<Count> counts_;
    std::vector<int32_t> counted_;
    std::vector<Term> key_costs_;
    mutable std::vector<int64_t> remainders_;
};

}  // namespace kss
