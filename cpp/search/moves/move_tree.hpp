// A depth-first branch and bound over the moves that make an Arrangement valid.
//
// A node picks one breach. Every answer below it moves an item that helps, so it has a child for each choice of the
// first such item and of the group that it goes to. Items that no breach concerns are never looked at, and the depth
// is the number of moves.
//
// The children are not stored. A node goes through them in passes, each for a higher *level* of their bounds, so the
// first descent is a greedy heuristic. Within a pass, items go where they fit best. If all cost the same, small ones go
// first, as they need less room. Otherwise large ones do, which leaves the small ones to make up a sum exactly.
#pragma once

#include <vector>

#include "core/techniques.hpp"
#include "search/moves/arrangement.hpp"

namespace kss {

// The greatest width of the Pareto fronts for a tree of so many items.
int64_t widest_fronts(int64_t items, int64_t memory_bytes);

class MoveTree {
public:
    // See Arrangement.
    MoveTree(const Problem& problem, std::vector<Group> windows, const Techniques& techniques, int64_t width,
             WorkCounter& counter);

    [[nodiscard]] const Arrangement& arrangement() const { return arrangement_; }
    // No answer costs less. kHuge if there is none.
    [[nodiscard]] int64_t root_bound() const { return root_bound_; }

    // Starts over, to look for answers that cost at most `limit`, which must be below kHuge.
    void start(int64_t limit);
    void lower_limit(int64_t limit) { limit_ = std::min(limit_, limit); }
    // After Step::found, the arrangement is an answer, and the limit is below its cost.
    Step run(WorkCounter& counter);
    // Once it is exhausted: no answer costs less than this, except those that it found. kHuge if there is no other.
    [[nodiscard]] int64_t least_unseen() const { return least_unseen_; }

    // In place of start() and run(): takes the first child of each node, among a few, and waives a breach that has
    // none. After Step::found every item is placed, but the breaches that it waived remain, and so do all shortages.
    Step dive(WorkCounter& counter);

    [[nodiscard]] int64_t nodes() const { return nodes_; }

private:
    struct Node {
        Breach breach;
        std::span<const int32_t> candidates;
        int64_t bound;
        // This pass is for the children of the first `end` candidates whose bounds are up to `level`.
        int64_t level = -1;
        int32_t end = 0;
        int64_t earlier_level = -1;
        int32_t earlier_end = 0;
        int64_t next_level;     // the least bound of a child that it has left for later
        Window untried{0, -1};  // the positions of the candidates that it has yet to take
        // The child in hand.
        int32_t candidate = 0;
        int64_t candidate_bound = 0;
        int32_t first_fit = 0;  // its first destination, among the rooms
        int32_t tried = 0;      // of its destinations
        int32_t destinations = 0;
        bool has_moved = false;
    };

    bool open_node(int64_t bound, WorkCounter& counter);
    bool start_pass(Node& node, WorkCounter& counter);
    void take_candidate(Node& node, WorkCounter& counter);
    [[nodiscard]] bool are_twins(int32_t item, int32_t other) const;
    std::optional<int64_t> try_destination(Node& node, WorkCounter& counter);
    bool is_due(Node& node, int64_t bound) const;
    Step walk(WorkCounter& counter);

    const Problem& problem_;
    Arrangement arrangement_;
    bool uses_bounds_;
    bool uses_symmetry_;
    bool is_diving_ = false;
    bool is_at_root_ = true;
    int64_t root_bound_;
    int64_t limit_ = kHuge - 1;
    int64_t least_unseen_ = kHuge;
    std::vector<Node> path_;
    int64_t nodes_ = 0;
};

}  // namespace kss
