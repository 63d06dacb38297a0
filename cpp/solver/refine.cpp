#include "solver/refine.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/exchange.hpp"
#include "solver/matches.hpp"
#include "solver/search_solver.hpp"
#include "solver/tuning.hpp"

namespace kss {
namespace {

// Fills groups anew by brief searches with narrower windows. One that finds nothing changes nothing.
class Rematcher {
public:
    Rematcher(Matches& matches, Budget& budget) : matches_(matches), problem_(matches.problem), budget_(budget) {}

    // Returns whether there was anything to try. Exact sums come before merely closer ones, which could take the
    // items that they need.
    bool prefer_close_sums() {
        if (inexact_groups().empty()) return false;
        allow(tuning::kAllExactWork);
        if (make_all_exact()) return true;
        const bool is_alone =
            matches_.groups() == 1;  // With one group, the searches for each would repeat that for all.
        for_each(tuning::kOneExactWork, inexact_groups(), [&](int32_t group) {
            if (!is_alone) rematch_alone(group, matches_.within(group, 0));
        });
        for_each(tuning::kOneExactWork, inexact_groups(), [&](int32_t group) {
            if (!is_alone && matches_.is_inexact(group)) make_exact_beside_the_others(group);
        });
        for_each(tuning::kCloserWork, inexact_groups(), [&](int32_t group) {
            const auto current = [&] { return matches_.distance(group); };
            lower(1, current, [&](int64_t limit) { return rematch_alone(group, matches_.within(group, limit)); });
        });
        return true;
    }

    // Only a group with a negative and a positive item can hold some that cancel.
    void prefer_no_cancelling() {
        std::vector<Window> extremes(problem_.groups.size(), {0, 0});
        for (size_t item = 0; item < problem_.values.size(); ++item) {
            if (matches_.assignment[item] == kUnused) continue;
            auto& [least, most] = extremes[matches_.assignment[item]];
            least = std::min(least, problem_.values[item]);
            most = std::max(most, problem_.values[item]);
        }
        const auto is_mixed = [&](int32_t group) { return extremes[group].low < 0 && extremes[group].high > 0; };
        for_each(tuning::kFewerItemsWork, matches_.groups_where(is_mixed), [&](int32_t group) {
            const auto current = [&] { return matches_.totals.sizes[group]; };
            lower(std::max<int64_t>(problem_.groups[group].size.low, 0), current, [&](int64_t limit) {
                Group smaller = matches_.within(group, matches_.distance(group));
                smaller.size.high = limit;
                return rematch_alone(group, smaller);
            });
        });
    }

private:
    void allow(int64_t work) {
        spent_ = 0;
        allowed_ = std::min(tuning::refining_work(work, problem_), budget_.work_left());
    }

    [[nodiscard]] int64_t work_left() const { return allowed_ - spent_; }

    // Shares the work out evenly; what one group leaves goes to those after it.
    template <class Step>
    void for_each(int64_t work, const std::vector<int32_t>& groups, Step step) {
        allow(work);
        const int64_t in_all = allowed_;
        for (int64_t done = 0; done < std::ssize(groups) && spent_ < in_all; ++done) {
            allowed_ = spent_ + 1 + (in_all - spent_) / (std::ssize(groups) - done);
            step(groups[done]);
        }
    }

    [[nodiscard]] std::vector<int32_t> inexact_groups() const {
        return matches_.groups_where([&](int32_t group) { return matches_.is_inexact(group); });
    }

    [[nodiscard]] std::vector<int32_t> met_groups() const {
        return matches_.groups_where([&](int32_t group) { return matches_.is_met(group); });
    }

    // Bisects for the least limit, from `least`, that `attempt` can bring `current()` down to.
    template <class Current, class Attempt>
    void lower(int64_t least, Current current, Attempt attempt) {
        while (least < current() && work_left() > 0) {
            const int64_t limit = least + (current() - 1 - least) / 2;
            if (!attempt(limit)) least = limit + 1;
        }
    }

    // Where groups may be missed, any others will do in place of those that are met now, as long as they are as many.
    bool make_all_exact() {
        const auto exact = [&](int32_t group) { return matches_.within(group, 0); };
        const std::vector<int32_t> met = met_groups();
        if (std::ssize(met) == matches_.groups()) return rematch(met, exact, work_left());
        std::vector<int32_t> all(problem_.groups.size());
        std::iota(all.begin(), all.end(), 0);
        return rematch(met, exact, work_left() / 2) || rematch(all, exact, work_left(), std::ssize(met));
    }

    // The other groups may change their items, but none moves away from its target.
    void make_exact_beside_the_others(int32_t chosen) {
        const auto window = [&](int32_t group) {
            return matches_.within(group, group == chosen ? 0 : matches_.distance(group));
        };
        rematch(met_groups(), window, work_left());
    }

    bool rematch_alone(int32_t group, const Group& window) {
        return !problem_.place_all && rematch(std::span(&group, 1), [&](int32_t) { return window; }, work_left() / 2);
    }

    // Fills these groups again, from their own items and the unused ones, within the windows that `window_of` gives.
    // All must be filled, or if `enough` is given, that many of them.
    template <class WindowOf>
    bool rematch(std::span<const int32_t> groups, WindowOf window_of, int64_t quota, int64_t enough = 0) {
        if (work_left() <= 0) return false;
        Assignment& assignment = matches_.assignment;
        Problem part{{}, {}, problem_.place_all, enough > 0 ? Objective::most_groups : Objective::none};
        std::vector<bool> is_open(problem_.groups.size());
        for (const int32_t group : groups) {
            is_open[group] = true;
            part.groups.push_back(window_of(group));
        }
        std::vector<int32_t> items;
        for (int32_t item = 0; item < std::ssize(assignment); ++item) {
            if (assignment[item] != kUnused && !is_open[assignment[item]]) continue;
            items.push_back(item);
            part.values.push_back(problem_.values[item]);
        }
        spent_ += tuning::kItemWork * std::ssize(assignment);
        const int64_t before = spent_;
        const std::optional<Assignment> found = search_briefly(part, quota, spent_, budget_).assignment;
        budget_.stats().of(kTieBreakName).work += spent_ - before;
        if (!found || evaluate(part, *found) < Score{enough}) return false;
        for (size_t index = 0; index < items.size(); ++index) {
            assignment[items[index]] = (*found)[index] == kUnused ? kUnused : groups[(*found)[index]];
        }
        matches_.totals = totals_of(problem_, assignment);
        return true;
    }

    Matches& matches_;
    const Problem& problem_;
    Budget& budget_;
    int64_t allowed_ = 0;
    int64_t spent_ = 0;
};

}  // namespace

void refine_matches(const Problem& problem, std::span<const int32_t> order, const Techniques& techniques,
                    Assignment& assignment, Budget& budget) {
    // Time and memory run out only between changes to the assignment, which is therefore whole.
    within_limits([&] {
        Matches matches(problem, assignment);
        Rematcher rematcher(matches, budget);
        const auto exchange = [&] {
            if (techniques.uses("tie_break.exchanges")) exchange_items(matches, order, budget);
        };
        exchange();
        if (!techniques.uses("tie_break.rematching")) return;
        if (rematcher.prefer_close_sums()) exchange();
        if (order.empty() || problem.values[order.front()] >= 0) return;
        rematcher.prefer_no_cancelling();
        exchange();
    });
}

}  // namespace kss
