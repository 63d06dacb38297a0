#include "reconcile/set_packing/branch_and_cut.hpp"

#include "reconcile/attempt.hpp"
#include "reconcile/set_packing/cuts.hpp"
#include "reconcile/set_packing/first_order.hpp"
#include "reconcile/set_packing/reduction.hpp"
#include "reconcile/set_packing/relaxation.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

// More than any ledger has, and safe to add up.
constexpr int64_t kNoBound = kMaxItems;

int64_t fractional_columns(const SetSystem& sets) {
    return std::ranges::count_if(sets.columns, [](const auto& column) { return fractional_part(column.amount) > 0; });
}

// A node and the chain of those that follow it by cuts and by taking a column less often. They share one stack frame.
class BranchNode {
public:
    // It gives up once the counter has spent `deadline`. Until its first branching, a root tries harder.
    BranchNode(const Techniques& techniques, WorkCounter& counter, bool prefers, int64_t deadline, int depth,
               bool is_root)
        : techniques_(techniques),
          counter_(counter),
          prefers_(prefers),
          deadline_(deadline),
          depth_(depth),
          is_root_(is_root) {}

    Packed solve(const SetSystem& sets, std::span<const Use> forced, int64_t goal) {
        goal_ = goal;
        within_limits([&] {
            if (depth_ < tuning::kDeepestBranch) search(sets, forced);
        });
        // Solutions below the goal may have been dropped at any step.
        const int64_t bound = std::max({goal_ - 1, branched_bound_, open_bound_});
        KSS_ASSERT(!forced.empty() || bound >= sets.known_matches());
        return {std::move(best_), bound};
    }

private:
    [[nodiscard]] bool is_over() const { return counter_.spent() >= deadline_ || counter_.turn_over(); }

    void search(const SetSystem& sets, std::span<const Use> forced) {
        std::optional<SetSystem> rest =
            largest_part(reduce_and_split(sets, forced, techniques_.uses("reconcile.reduction"), counter_));
        int cut_rounds = is_root_ ? tuning::kRootCutRounds : tuning::kNodeCutRounds;
        if (rest && is_root_ && !prefers_ && techniques_.uses("reconcile.first_order"))
            rest = after_first_order(std::move(*rest));
        while (rest && !is_over()) {
            if (!solve_relaxation(*rest, prefers_ && is_root_, counter_) || !use_relaxation(*rest)) return;
            if (is_root_) search_nearby(*rest);
            if (open_bound_ < goal_) return;
            std::vector<AddedRow> rows;
            if (techniques_.uses("reconcile.cuts") && cut_rounds-- > 0) rows = gomory_cuts(*rest, counter_);
            if (rows.empty()) {
                is_root_ = false;
                cut_rounds = tuning::kNodeCutRounds;
                rows.push_back(branch(*rest));
                if (rows.back().capacity < 0 || open_bound_ < goal_) return;
            }
            rest = largest_part(reduce_and_split(with_rows(*rest, rows, counter_), {},
                                                 techniques_.uses("reconcile.reduction"), counter_));
        }
    }

    // What is left of a long part after the first-order method, if anything.
    std::optional<SetSystem> after_first_order(SetSystem sets) {
        if (sets.height() < tuning::kFirstOrderRows && techniques_.uses("reconcile.long_turns")) return sets;
        const int64_t halfway = counter_.spent() + (deadline_ - counter_.spent()) / 2;
        double distance = kNoBound;
        approximate_relaxation(sets, halfway, counter_, [&] {
            if (!use_relaxation(sets)) return false;
            const double before = std::exchange(distance, static_cast<double>(open_bound_ - goal_));
            return distance <= tuning::kSlowProgress * before + 1;
        });
        if (2 * fractional_columns(sets) < sets.height()) search_nearby(sets);
        if (open_bound_ < goal_) return std::nullopt;
        // These prices do not belong to the basis, and would slow the simplex method down.
        for (SetSystem::Row& row : sets.rows) {
            row.price = 0;
        }
        return largest_part(reduce_and_split(sets, {}, techniques_.uses("reconcile.reduction"), counter_));
    }

    // Takes a bound from the stored prices, and a solution from the amounts. Returns whether the node is still open.
    bool use_relaxation(const SetSystem& sets) {
        open_bound_ = std::min(open_bound_, decided_.matches + stored_bound(sets, counter_));
        Selection rounded(sets);
        rounded.round(counter_);
        if (techniques_.uses("reconcile.rounding") || fractional_columns(sets) == 0) offer(rounded.solution());
        return open_bound_ >= goal_;
    }

    Packed solve_below(const SetSystem& sets, std::span<const Use> forced, int64_t goal, bool is_root,
                       int64_t deadline) {
        return BranchNode(techniques_, counter_, prefers_, deadline, depth_ + 1, is_root).solve(sets, forced, goal);
    }

    // Decides all the other parts. Nothing if there is no part, or one of the others could not be proved.
    std::optional<SetSystem> largest_part(Pieces pieces) {
        decided_.add(pieces.taken);
        for (int64_t at = 0; at + 1 < std::ssize(pieces.parts); ++at) {
            const Packed part = solve_below(pieces.parts[at], {}, 0, is_root_, deadline_);
            if (part.bound > part.solution.matches) return std::nullopt;
            decided_.add(part.solution);
        }
        if (!pieces.parts.empty()) return std::move(pieces.parts.back());
        offer({});
        open_bound_ = decided_.matches;
        return std::nullopt;
    }

    // Two small searches near the stored amounts, which only find answers. The first takes the whole part of every
    // amount. The second leaves the pairs free, as they can pass a spare line on over any distance, and keeps only the
    // larger columns that are in use.
    void search_nearby(const SetSystem& sets) {
        for (const bool frees_pairs : {false, true}) {
            if (open_bound_ < goal_ || !techniques_.uses("reconcile.rounding")) return;
            SetSystem nearby = with_rows(sets, {}, counter_);
            std::vector<Use> whole;
            for (int32_t place = 0; place < nearby.width(); ++place) {
                SetSystem::Column& column = nearby.columns[place];
                if (frees_pairs && column.lines == 2) continue;
                column.dropped = frees_pairs && !column.basic && column.amount == 0;
                if (whole_part(column.amount) > 0) whole.push_back({place, whole_part(column.amount)});
            }
            if (whole.empty()) return;
            const int64_t deadline = counter_.spent() + (deadline_ - counter_.spent()) / tuning::kSlightShare;
            offer(solve_below(nearby, whole, goal_ - decided_.matches, false, deadline).solution);
        }
    }

    // Searches the solutions that take some column more often, and returns the row that leaves the others. Its
    // capacity is negative if the search must end here.
    AddedRow branch(SetSystem& sets) {
        // Larger columns come first. Once they are whole, the pairs often are too.
        const auto urgency = [](const SetSystem::Column& column) {
            const double fraction = fractional_part(column.amount);
            return fraction + (fraction > 0 && column.lines > 2 ? 1 : 0);
        };
        const auto chosen =
            static_cast<int32_t>(std::ranges::max_element(sets.columns, {}, urgency) - sets.columns.begin());
        const int32_t fits = sets.times_within(chosen, sets.capacities());
        const Use more{chosen, std::min(whole_part(sets.columns[chosen].amount) + 1, fits)};
        const Packed below = solve_below(sets, {&more, 1}, goal_ - decided_.matches, false, deadline_);
        offer(below.solution);
        branched_bound_ = std::max(branched_bound_, std::min(open_bound_, decided_.matches + below.bound));
        const int32_t most = branched_bound_ < goal_ ? more.times - 1 : -1;
        if (kAssertions && most >= 0 && sets.columns[chosen].known > most) {
            KSS_ASSERT(branched_bound_ >= decided_.matches + sets.known_matches());
            sets.columns[chosen].known = 0;
        }
        return {{{chosen, 1}}, most, false};
    }

    void offer(const Solution& rest) {
        KSS_CHECK(decided_.matches + rest.matches <= open_bound_);
        if (decided_.matches + rest.matches <= best_.matches) return;
        best_ = decided_;
        best_.add(rest);
        goal_ = std::max(goal_, best_.matches + 1);
    }

    const Techniques& techniques_;
    WorkCounter& counter_;
    bool prefers_;
    int64_t deadline_;
    int depth_;
    bool is_root_;

    int64_t goal_ = 0;
    Solution best_;
    Solution decided_;               // in every solution that is still to be searched
    int64_t open_bound_ = kNoBound;  // on those
    int64_t branched_bound_ = 0;     // on the solutions that were left to other nodes
};

}  // namespace

Packed branch_and_cut(const SetSystem& sets, int64_t goal, bool prefers, const Techniques& techniques, int64_t deadline,
                      WorkCounter& counter) {
    return BranchNode(techniques, counter, prefers, deadline, 0, true).solve(sets, {}, goal);
}

}  // namespace kss::reconciling
