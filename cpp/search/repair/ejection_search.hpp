// One run of a local search over partial answers. Each step closes an open group, from the free items if it can.
// Otherwise it also takes items from closed groups, its *donors*, which are then reopened, or *ejected*. It tries one
// donor at a time at first, and then twice as many until it finds a fill.
//
// Of the fills that it sees it takes the cheapest. The cost counts against a fill:
// - the items that it takes, less those that it sets free, by how useful they are to the last groups;
// - each group that it ejects, and more for one that has often needed donors, so that scarce targets keep their items;
// - how often it has been taken before, which keeps the search from going round in circles.
//
// A large item that fits few groups can stay free for ever in this way. If it must be placed, it becomes the *anchor*
// of a step: some group that can hold it is filled again around it.
//
// The penalties are those of guided ejection search (Nagata and Braysy). The exchanges that make the free items finer
// are Falkenauer's, and Buljubasic and Vasquez's.
#pragma once

#include <vector>

#include "core/random.hpp"
#include "search/repair/fill_lister.hpp"

namespace kss {

class EjectionSearch {
public:
    struct Style {
        Preference preference = Preference::fewest;
        bool largest_first = false;  // the order of the groups, by their sums
    };

    // What it takes beside the `memory_bytes` of its listings.
    static int64_t bytes_for(const Instance& instance);

    EjectionSearch(const GoalWindows& windows, const Aims& aims, Style style, Random random, int64_t memory_bytes);

    // False if no group is left to work on.
    bool step(WorkCounter& counter);

    [[nodiscard]] const PartialAnswer& answer() const { return answer_; }
    // The steps that the free items were not enough for.
    [[nodiscard]] int64_t repairs() const { return repairs_; }
    // The groups whose aims no subset of all the items fits, as far as it has found out.
    [[nodiscard]] int64_t impossible() const { return impossible_; }

private:
    static constexpr int32_t kNone = -1;

    // The cheapest fill for a group so far.
    struct Move {
        int32_t group;
        int32_t anchor = kNone;
        ItemList items{};
        int64_t cost = kHuge;
        bool is_repeat = false;

        [[nodiscard]] bool found() const { return cost < kHuge; }
    };

    void set_impossible(int32_t group);
    int32_t next_open_group(WorkCounter& counter);
    void favour_free_items(WorkCounter& counter);
    void mind_largest_item(WorkCounter& counter);
    void place_anchor(int32_t anchor, WorkCounter& counter);
    void try_free_items(Move& move, WorkCounter& counter);
    void try_donors(Move& move, WorkCounter& counter);
    void draw_donors(int64_t count);
    std::span<const int32_t> candidates(WorkCounter& counter);
    void try_fills(Move& move, int64_t most_effort, WorkCounter& counter);
    void weigh(Move& move, const ItemList& fill, WorkCounter& counter);
    void make(const Move& move, WorkCounter& counter);
    std::uint8_t& uses_of(int32_t group, const ItemList& items);

    const Instance* instance_;
    Style style_;
    PartialAnswer answer_;
    FillLister lister_;
    Random random_;
    std::vector<int64_t> item_costs_;
    std::vector<int64_t> failures_;  // how often each group has needed donors
    std::vector<bool> is_impossible_;
    std::vector<std::uint8_t> uses_;  // of fills, by their hash
    std::vector<int32_t> ascending_;  // the groups, by the top of their aims
    std::vector<int32_t> queue_;      // those left in this pass over the open groups; the last is next
    int64_t repairs_ = 0;
    int64_t impossible_ = 0;
    int32_t largest_free_ = kNone;
    int64_t waited_ = 0;  // the repairs for which that has been the largest free item

    // Scratch.
    std::vector<int32_t> donors_;
    std::vector<int32_t> ejected_;
    ItemList candidates_;
    ItemList fill_;
};

}  // namespace kss
