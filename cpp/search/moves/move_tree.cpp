#include "search/moves/move_tree.hpp"

#include <algorithm>

#include "search/moves/tuning.hpp"

namespace kss {

int64_t widest_fronts(int64_t items, int64_t memory_bytes) {
    return std::min(memory_bytes / tuning::kBytesPerFrontEntry, tuning::kMostFrontEntries) / (items + 1);
}

MoveTree::MoveTree(const Problem& problem, std::vector<Group> windows, const Techniques& techniques, int64_t width,
                   WorkCounter& counter)
    : problem_(problem),
      arrangement_(problem, std::move(windows), width, counter),
      uses_bounds_(techniques.uses("move_search.bounds")),
      uses_symmetry_(techniques.uses("move_search.symmetry")),
      root_bound_(
          std::max(arrangement_.bound_by_shedding(), uses_bounds_ ? arrangement_.bound_by_receiving(counter) : 0)) {}

void MoveTree::start(int64_t limit) {
    for (; !path_.empty(); path_.pop_back()) {
        if (path_.back().has_moved) arrangement_.undo();
    }
    limit_ = limit;
    least_unseen_ = kHuge;
    is_at_root_ = true;
}

Step MoveTree::run(WorkCounter& counter) {
    const Step step = walk(counter);
    if (step == Step::found) limit_ = arrangement_.cost() - 1;
    return step;
}

Step MoveTree::dive(WorkCounter& counter) {
    is_diving_ = true;
    return walk(counter);
}

Step MoveTree::walk(WorkCounter& counter) {
    if (std::exchange(is_at_root_, false)) {
        if (root_bound_ > limit_) {
            least_unseen_ = root_bound_;
        } else if (!open_node(root_bound_, counter)) {
            return Step::found;
        }
    }
    while (!path_.empty()) {
        if (counter.turn_over()) return Step::paused;
        Node& node = path_.back();
        if (std::exchange(node.has_moved, false)) arrangement_.undo();
        if (node.bound > limit_) {
            least_unseen_ = std::min(least_unseen_, node.bound);
            path_.pop_back();
        } else if (node.tried < node.destinations) {
            const std::optional<int64_t> bound = try_destination(node, counter);
            if (bound && !open_node(*bound, counter)) return Step::found;
        } else if (!node.untried.empty()) {
            take_candidate(node, counter);
        } else if (start_pass(node, counter)) {
            continue;
        } else if (is_diving_) {
            if (!arrangement_.waive(node.breach, counter)) break;
            if (!open_node(arrangement_.cost(), counter)) return Step::found;
        } else {
            least_unseen_ = std::min(least_unseen_, node.next_level);
            path_.pop_back();
        }
    }
    return Step::exhausted;
}

// False if the arrangement has no breach.
bool MoveTree::open_node(int64_t bound, WorkCounter& counter) {
    ++nodes_;
    const Breach breach = arrangement_.worst_breach(counter);
    if (breach.kind == Breach::Kind::none || (is_diving_ && breach.draws_in())) return false;
    if (is_diving_) path_.clear();
    path_.push_back(
        {.breach = breach, .candidates = arrangement_.candidates(breach), .bound = bound, .next_level = bound});
    return true;
}

// False if no child within the limit is left.
bool MoveTree::start_pass(Node& node, WorkCounter& counter) {
    if (node.next_level > limit_) return false;
    const int64_t rise = saturating_mul(std::max<int64_t>(node.level - node.bound, 0), tuning::kMoveLevelGrowth);
    node.earlier_level = node.level;
    node.earlier_end = node.end;
    node.level = std::clamp(saturating_add(node.bound, rise), node.next_level, limit_);
    const auto count = static_cast<int32_t>(node.candidates.size());
    node.next_level = kHuge;
    const auto is_beyond = [&](int64_t skipped) {
        counter.spend(10);
        const int64_t bound = arrangement_.bound_without(node.breach, static_cast<int32_t>(skipped));
        if (bound > node.level) node.next_level = bound;
        return bound > node.level;
    };
    node.end = static_cast<int32_t>(first_where(node.end, count, is_beyond));
    node.untried = {0, node.end - 1};
    return true;
}

bool MoveTree::are_twins(int32_t item, int32_t other) const {
    const std::vector<int32_t>& profile_of = problem_.rules.profile_of;
    return problem_.values[item] == problem_.values[other] && profile_of[item] == profile_of[other];
}

// Whether a child with this bound, or more, may belong to this pass.
bool MoveTree::is_due(Node& node, int64_t bound) const {
    if (bound <= std::min(node.level, limit_)) return true;
    node.next_level = std::min(node.next_level, bound);
    return false;
}

void MoveTree::take_candidate(Node& node, WorkCounter& counter) {
    counter.spend(20);
    const int64_t at = arrangement_.has_equal_costs() ? node.untried.high : node.untried.low;
    // Free twins can change places in any answer, so only the first of them need be tried.
    const auto twins = [&](int64_t step, int64_t most) {
        return last_where(uses_symmetry_ ? most : 0, [&](int64_t away) {
            const int32_t other = node.candidates[at + step * away];
            return other == node.candidates[at] + step * away && are_twins(node.candidates[at], other) &&
                   arrangement_.is_free(other);
        });
    };
    const bool helps = arrangement_.helps(node.breach, node.candidates[at]);
    node.candidate = static_cast<int32_t>(at);
    if (arrangement_.has_equal_costs()) {
        node.candidate -= static_cast<int32_t>(helps ? twins(-1, at) : 0);
        node.untried.high = node.candidate - 1;
    } else {
        node.untried.low += 1 + (helps ? twins(1, node.untried.high - at) : 0);
    }
    if (!helps) return;
    const int32_t item = node.candidates[node.candidate];
    node.candidate_bound = arrangement_.bound_on_leaving(node.breach, item);
    if (!is_due(node, node.candidate_bound)) return;
    const std::span<const Arrangement::Room> rooms = arrangement_.rooms();
    const auto fit = std::ranges::lower_bound(rooms, problem_.values[item], {}, &Arrangement::Room::room);
    node.first_fit = static_cast<int32_t>((arrangement_.has_shortage() ? rooms.end() : fit) - rooms.begin());
    node.tried = 0;
    node.destinations = node.breach.draws_in() ? 1 : static_cast<int32_t>(rooms.size());
    if (is_diving_) node.destinations = std::min(node.destinations, tuning::kDiveDestinations);
}

// If the next child belongs to this pass, it makes the move, and returns the child's bound.
std::optional<int64_t> MoveTree::try_destination(Node& node, WorkCounter& counter) {
    counter.spend(20);
    const int32_t item = node.candidates[node.candidate];
    int32_t group = node.breach.group;
    const int32_t turn = node.tried++;
    if (!node.breach.draws_in()) {
        // Up from the best fit, and then down from it.
        const std::span<const Arrangement::Room> rooms = arrangement_.rooms();
        const int64_t at =
            node.first_fit + turn < std::ssize(rooms) ? node.first_fit + turn : std::ssize(rooms) - 1 - turn;
        group = rooms[at].group;
        if (uses_symmetry_ && !is_diving_ && at > 0 && arrangement_.are_alike(group, rooms[at - 1].group)) return {};
    }
    if (!arrangement_.may_enter(item, group)) {
        if (is_diving_ && node.destinations < std::ssize(problem_.groups)) ++node.destinations;
        return {};
    }
    int64_t bound =
        std::max(node.bound, saturating_add(node.candidate_bound, arrangement_.rise_on_entering(item, group)));
    if (!is_due(node, bound)) return {};

    arrangement_.move(node.breach, item, group, counter);
    bound = std::max(bound, arrangement_.bound_by_shedding());
    if (bound <= node.level && uses_bounds_ && !is_diving_) {
        bound = std::max(bound, arrangement_.bound_by_receiving(counter));
    }
    node.has_moved = is_due(node, bound) && (bound > node.earlier_level || node.candidate >= node.earlier_end);
    if (node.has_moved) return bound;
    arrangement_.undo();
    return {};
}

}  // namespace kss
