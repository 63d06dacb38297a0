#include "solver/presolve.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/order.hpp"
#include "core/window_arithmetic.hpp"
#include "core/work_counter.hpp"
#include "search/state/known_answer.hpp"

namespace kss {
namespace {

// Lower for a group whose sum is likely to be lower.
std::tuple<int64_t, int64_t, int64_t> rank_of_role(const Problem& problem, int32_t group) {
    const auto [weight, target] = problem.role_of(group);
    return {weight.share, -weight.load, target};
}

}  // namespace

Presolved::Presolved(const Problem& problem, bool every_answer, Budget& budget)
    : Presolved(problem, ascending_order(problem.values, budget), every_answer, budget) {}

Presolved::Presolved(const Problem& problem, std::span<const int32_t> order, bool every_answer, Budget& budget)
    : instance_(reduce(problem, order, every_answer, budget)) {}

Problem Presolved::reduce(const Problem& problem, std::span<const int32_t> order, bool every_answer, Budget& budget) {
    items_ = std::ssize(problem.values);
    // A zero that is set aside stays unused, or goes to the first group if all items must be placed. That is wrong if a
    // group needs more items, if items are counted, or if the first group might be missed or have no place for it.
    bool zeros_count =
        every_answer || (problem.place_all && (problem.traits().may_miss_groups || problem.traits().goal_caps_items));
    int64_t highest = -kHuge;
    for (const Group& group : problem.groups) {
        zeros_count = zeros_count || group.size.low > 0 || (problem.place_all && group.size.high < items_);
        highest = std::max(highest, group.sum.high);
    }
    // An item above `highest` fits no group, even beside all the negative items.
    for (const int64_t value : problem.values) {
        if (value < 0) highest = saturating_add(highest, -value);
    }
    Problem reduced{{}, {}, problem.place_all, problem.objective};
    reduced.values.reserve(items_);
    item_origins_.reserve(items_);
    WorkCounter counter(budget);
    int64_t divisor = 0;
    const bool all_equal = problem.traits().needs_equal_sums && problem.groups.size() > 1;
    int64_t total = std::accumulate(problem.values.begin(), problem.values.end(), int64_t{0});
    for (int64_t rank = items_ - 1; rank >= 0; --rank) {
        const int32_t item = order[rank];
        const int64_t value = problem.values[item];
        counter.spend(5);
        // No other group could equal one with an item that outweighs all the rest.
        const bool oversized = value > std::max<int64_t>(highest, 0) || (all_equal && value > total - value);
        if ((value == 0 && !zeros_count) || (oversized && !problem.place_all)) {
            total -= value;
            continue;
        }
        reduced.values.push_back(value);
        item_origins_.push_back(item);
        divisor = common_divisor(divisor, value);
    }
    // Dividing could make different groups identical, and their answers one.
    unit_ = every_answer ? 1 : std::max<int64_t>(divisor, 1);
    for (size_t item = 0; item < reduced.values.size() && unit_ > 1; ++item) {
        reduced.values[item] /= unit_;
        counter.spend(10);
    }
    // Loads and targets need not be multiples of the unit, so they and the score stay as they are.
    score_unit_ = problem.uses_scale() ? 1 : unit_;
    if (problem.uses_scale()) reduced.scale = problem.scale * unit_;

    // The groups with the lowest sums have the fewest patterns, so they come first.
    group_origins_.resize(problem.groups.size());
    std::iota(group_origins_.begin(), group_origins_.end(), 0);
    const bool has_roles = problem.uses_scale();
    std::ranges::sort(group_origins_, [&](int32_t a, int32_t b) {
        if (has_roles && problem.role_of(a) != problem.role_of(b))
            return rank_of_role(problem, a) < rank_of_role(problem, b);
        const Group& ours = problem.groups[a];
        const Group& theirs = problem.groups[b];
        return std::tie(ours.sum.high, ours, a) < std::tie(theirs.sum.high, theirs, b);
    });
    reduced.groups.reserve(problem.groups.size());
    for (const int32_t origin : group_origins_) {
        const auto& [sum, size] = problem.groups[origin];
        reduced.groups.push_back({intersect(in_units(sum, unit_), kAnySum), intersect(size, kAnySum)});
        if (!problem.weights.empty()) reduced.weights.push_back(problem.weights[origin]);
        if (problem.traits().adds_distances) reduced.targets.push_back(problem.targets[origin]);
    }
    return reduced;
}

Assignment Presolved::restore(const Assignment& assignment) const {
    Assignment restored(items_, instance_.problem.place_all ? 0 : kUnused);
    for (size_t item = 0; item < assignment.size(); ++item) {
        restored[item_origins_[item]] = assignment[item] == kUnused ? kUnused : group_origins_[assignment[item]];
    }
    return restored;
}

void Presolved::set_known_answer(const Problem& problem, const Assignment& answer) {
    std::vector<int32_t> sorted_group(group_origins_.size());
    for (int32_t group = 0; group < std::ssize(group_origins_); ++group) {
        sorted_group[group_origins_[group]] = group;
    }
    Assignment reduced;
    for (const int32_t item : item_origins_) {
        reduced.push_back(answer[item] == kUnused ? kUnused : sorted_group[answer[item]]);
    }
    // Presolve itself must keep the answer, and its score.
    KSS_ASSERT(evaluate(instance_.problem, reduced) &&
               restore(*evaluate(instance_.problem, reduced)) == evaluate(problem, answer));
    instance_.known_answer = std::make_shared<const KnownAnswer>(instance_, reduced);
}

}  // namespace kss
