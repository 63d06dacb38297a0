// Constraint propagation for a partial assignment: what a goal's windows imply for the Domains.
//
// A group's sum, its size and its total of each tally with a floor are all *quantities*. Each round works out the
// window in which each may end: its own, less what the group's candidates cannot reach, less what the other groups
// leave of the whole. A candidate that would take the group out of a window is forbidden, and one that it cannot do
// without is placed. Each step removes only assignments that miss the goal.
#pragma once

#include <vector>

#include "search/rules/domains.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

class Narrowing {
public:
    Narrowing(const Instance& instance, const TallyIndex& tallies);

    void set_goal(const GoalWindows& windows);
    [[nodiscard]] Goal goal() const { return windows_.goal; }

    // One round, on domains that are settled. False if no assignment within the domains meets the goal.
    bool narrow(Domains& domains, WorkCounter& counter);
    // After a round that changes nothing: the window in which the group's sum must end.
    [[nodiscard]] Window sums(int32_t group) const { return ends_[group]; }

private:
    enum class Need : std::uint8_t { filled, optional, missed };
    static constexpr int32_t kNoClass = -1;

    // An item, or one of the equal parts of an item that was merged from several.
    struct Piece {
        int64_t value;  // rounded down
        int32_t item;
        int32_t own_class;
    };

    // What the group's sum can gain, given its limits on counts.
    struct Gain {
        Window all;
        // If it takes one candidate, the others gain at most the first, and at least all.low less the second for each
        // piece of that candidate.
        int64_t most_beside_one;
        int64_t last_piece = 0;
    };

    std::span<Window> ends(int64_t quantity) { return std::span(ends_).subspan(quantity * groups_, groups_); }
    void cut_pieces(const TallyIndex& tallies);
    bool reach(const Domains& domains, int32_t group);
    void gain_at_most(const Domains& domains, int32_t group, Window& size);
    void gain_at_least(const Domains& domains, int32_t group, int64_t fewest);
    bool share(std::span<Window> ends, Window whole);
    bool share_all(const Domains& domains);
    bool compare_sums();
    bool limit_distances();
    bool filter(Domains& domains, int32_t group);
    bool filter_by_sum(Domains& domains, int32_t group);

    const Instance* instance_;
    int32_t groups_;
    GoalWindows windows_;
    std::vector<Group> limits_;  // for each group, under the goal
    int64_t least_cost_;         // of any item anywhere
    // A *class* is a tally with a floor, such as a category, that leaves out some items. Classes go by their positions
    // in TallyIndex::floored.
    std::vector<int32_t> classes_;
    std::vector<int32_t> class_of_;  // for each item, one of its classes
    int32_t counter_ = kNoClass;     // likewise, a tally of all items with small amounts, such as their members
    std::vector<Piece> pieces_;      // by ascending value
    std::vector<int32_t> piece_counts_;

    // For the round in hand.
    std::vector<Window> ends_;  // by quantity and group; the sum is the first quantity, and the size the second
    std::vector<Need> needs_;
    std::vector<Gain> gains_;
    std::vector<int64_t> counts_;  // by class
    int64_t work_ = 0;
};

}  // namespace kss
