#include "solver/refine.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "search/windows.hpp"
#include "solver/search_solver.hpp"
#include "solver/tuning.hpp"

namespace kss {
namespace {

class Refiner {
public:
    Refiner(const Problem& problem, std::span<const int32_t> order, Assignment& assignment, Budget& budget)
        : problem_(problem),
          order_(order),
          assignment_(assignment),
          budget_(budget),
          totals_(totals_of(problem, assignment)) {
        met_.reserve(problem.groups.size());
        for (int32_t group = 0; group < std::ssize(problem.groups); ++group) {
            if (problem.groups[group].accepts(totals_.sums[group], totals_.sizes[group])) met_.push_back(group);
        }
    }

    // A group that an earlier one has just changed may now have a single item too, so this goes round again.
    void prefer_single_items() {
        allow(tuning::kBrevityWork);
        for (bool changed = true; changed;) {
            changed = false;
            for (const int32_t group : met_) {
                changed = (work_left() > 0 && take_single_item(group)) || changed;
            }
        }
    }

    // Returns whether there was anything to try.
    bool prefer_close_sums() {
        if (std::ranges::none_of(met_, [&](int32_t group) { return distance(group) > 0; })) return false;
        allow(tuning::kClosenessWork);
        std::vector<Group> exact;
        exact.reserve(met_.size());
        for (const int32_t group : met_) {
            exact.push_back(within(group, 0));
        }
        if (rematch(met_, std::move(exact), work_left() / 2)) return true;
        // Exact sums come before merely closer ones, which could take the items that they need.
        for (const int32_t group : met_) {
            if (distance(group) > 0) rematch_alone(group, within(group, 0));
        }
        for (const int32_t group : met_) {
            if (distance(group) > 0 && met_.size() > 1) make_exact_beside_the_others(group);
        }
        for (const int32_t group : met_) {
            lower(
                1, [&] { return distance(group); },
                [&](int64_t limit) { return rematch_alone(group, within(group, limit)); });
        }
        return true;
    }

    // Only a group with a negative and a positive item can hold some that cancel.
    void prefer_no_cancelling() {
        if (order_.empty() || problem_.values[order_.front()] >= 0) return;
        allow(tuning::kBrevityWork);
        std::vector<Window> extremes(problem_.groups.size(), {0, 0});
        for (size_t item = 0; item < assignment_.size(); ++item) {
            if (assignment_[item] == kUnused) continue;
            auto& [least, most] = extremes[assignment_[item]];
            least = std::min(least, problem_.values[item]);
            most = std::max(most, problem_.values[item]);
        }
        for (const int32_t group : met_) {
            if (extremes[group].low == 0 || extremes[group].high == 0) continue;
            const auto with_at_most = [&](int64_t limit) {
                Group smaller = within(group, distance(group));
                smaller.size.high = limit;
                return rematch_alone(group, smaller);
            };
            lower(
                std::max<int64_t>(problem_.groups[group].size.low, 0), [&] { return totals_.sizes[group]; },
                with_at_most);
        }
    }

private:
    void allow(int64_t work) {
        spent_ = 0;
        allowed_ = work + tuning::kRefiningWorkPerItem * std::ssize(problem_.values) +
                   tuning::kRefiningWorkPerGroup * std::ssize(problem_.groups);
    }

    [[nodiscard]] int64_t work_left() const { return allowed_ - spent_; }

    // Without targets, every sum in a group's window is as good as another.
    [[nodiscard]] int64_t distance(int32_t group, int64_t sum) const {
        return problem_.targets.empty() ? 0 : std::abs(saturating_add(problem_.targets[group], -sum));
    }
    [[nodiscard]] int64_t distance(int32_t group) const { return distance(group, totals_.sums[group]); }

    // The group, narrowed to the sums that are at most `limit` from its target.
    [[nodiscard]] Group within(int32_t group, int64_t limit) const {
        Group narrowed = problem_.groups[group];
        if (problem_.targets.empty() || limit == kHuge) return narrowed;
        const int64_t target = problem_.targets[group];
        narrowed.sum = intersect(narrowed.sum, {saturating_add(target, -limit), saturating_add(target, limit)});
        return narrowed;
    }

    // Bisects for the least limit, from `least`, that `attempt` can bring `current()` down to.
    template <class Current, class Attempt>
    void lower(int64_t least, Current current, Attempt attempt) {
        while (least < current() && work_left() > 0) {
            const int64_t limit = least + (current() - 1 - least) / 2;
            if (!attempt(limit)) least = limit + 1;
        }
    }

    // Puts one item in the place of all that the group has, if that is closer to the target, or as close with fewer
    // items. The item is unused, the group's own, or traded with a larger group for items of the same sum.
    bool take_single_item(int32_t group) {
        const int64_t size = totals_.sizes[group];
        const int64_t limit = distance(group) - (size > 1 ? 0 : 1);
        if (limit < 0 || !problem_.groups[group].size.contains(1)) return false;
        const Window sums = within(group, limit).sum;
        const auto value_of = [&](int32_t item) { return problem_.values[item]; };
        int32_t best = -1;
        for (auto next = std::ranges::lower_bound(order_, sums.low, {}, value_of);
             next != order_.end() && value_of(*next) <= sums.high && work_left() > 0; ++next) {
            ++spent_;
            if (!is_free_for(*next, group) && !can_be_traded(*next, group)) continue;
            const auto rank = [&](int32_t item) {
                return std::pair(distance(group, value_of(item)), !is_free_for(item, group));
            };
            if (best < 0 || rank(*next) < rank(best)) best = *next;
            if (rank(best) == std::pair(int64_t{0}, false)) break;
        }
        if (best < 0) return false;
        const int32_t heir = is_free_for(best, group) ? kUnused : assignment_[best];
        std::ranges::replace(assignment_, group, heir);
        spent_ += std::ssize(assignment_) / 4;
        assignment_[best] = group;
        if (heir != kUnused) totals_.sizes[heir] += size - 1;
        totals_.sums[group] = value_of(best);
        totals_.sizes[group] = 1;
        return true;
    }

    [[nodiscard]] bool is_free_for(int32_t item, int32_t group) const {
        return !problem_.place_all && (assignment_[item] == kUnused || assignment_[item] == group);
    }

    [[nodiscard]] bool can_be_traded(int32_t item, int32_t group) const {
        const int32_t owner = assignment_[item];
        return owner != kUnused && owner != group && problem_.values[item] == totals_.sums[group] &&
               totals_.sizes[owner] > 1 &&
               problem_.groups[owner].size.contains(totals_.sizes[owner] + totals_.sizes[group] - 1);
    }

    // The other groups may change their items, but none moves away from its target.
    void make_exact_beside_the_others(int32_t chosen) {
        if (work_left() <= 0) return;
        std::vector<Group> windows;
        windows.reserve(met_.size());
        for (const int32_t group : met_) {
            windows.push_back(within(group, group == chosen ? 0 : distance(group)));
        }
        rematch(met_, std::move(windows), work_left() / 4);
    }

    bool rematch_alone(int32_t group, const Group& window) {
        return !problem_.place_all && rematch(std::span(&group, 1), {window}, work_left() / 4);
    }

    // Fills the groups anew, from their own items and the unused ones, if a brief search finds a way.
    bool rematch(std::span<const int32_t> groups, std::vector<Group> windows, int64_t quota) {
        if (work_left() <= 0) return false;
        std::vector<bool> open(problem_.groups.size());
        for (const int32_t group : groups) {
            open[group] = true;
        }
        Problem part{{}, std::move(windows), problem_.place_all};
        std::vector<int32_t> items;
        for (int32_t item = 0; item < std::ssize(assignment_); ++item) {
            if (assignment_[item] != kUnused && !open[assignment_[item]]) continue;
            items.push_back(item);
            part.values.push_back(problem_.values[item]);
        }
        spent_ += 2 * std::ssize(assignment_);
        const std::optional<Assignment> found = search_briefly(part, quota, spent_, budget_).assignment;
        if (!found) return false;
        for (size_t index = 0; index < items.size(); ++index) {
            assignment_[items[index]] = (*found)[index] == kUnused ? kUnused : groups[(*found)[index]];
        }
        totals_ = totals_of(problem_, assignment_);
        return true;
    }

    const Problem& problem_;
    std::span<const int32_t> order_;
    Assignment& assignment_;
    Budget& budget_;
    Totals totals_;
    std::vector<int32_t> met_;  // all groups but those that Objective::most_groups left out
    int64_t allowed_ = 0;
    int64_t spent_ = 0;
};

}  // namespace

void refine_matches(const Problem& problem, std::span<const int32_t> order, Assignment& assignment, Budget& budget) {
    Refiner refiner(problem, order, assignment, budget);
    try {
        refiner.prefer_single_items();
        if (refiner.prefer_close_sums()) refiner.prefer_single_items();
        refiner.prefer_no_cancelling();
    } catch (const Stopped&) {
        return;  // The assignment changes only between searches, so it is whole.
    }
}

}  // namespace kss
