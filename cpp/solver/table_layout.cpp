#include "solver/table_layout.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/ideal.hpp"
#include "core/order.hpp"
#include "core/sorted_values.hpp"
#include "core/window_arithmetic.hpp"
#include "core/work_counter.hpp"

namespace kss {
namespace {

void narrow(Window& window, Window to) {
    window = intersect(window, to);
}

// The sum of one window of every group.
WindowSum together(const Problem& goal, Window Group::* window) {
    WindowSum sum;
    for (const Group& group : goal.groups) {
        sum.add(group.*window, 1);
    }
    return sum;
}

// Narrows each group to the sums that the others leave it, out of values with this total. False if one has none left.
bool share_total(Problem& goal, int64_t total) {
    if (goal.traits().needs_equal_sums) {
        const int64_t count = std::ssize(goal.groups);
        narrow_sums(goal.groups,
                    intersect(common_sums(goal.groups), {goal.place_all ? ceil_div(total, count) : 0, total / count}));
    }
    if (std::ranges::any_of(goal.groups, &Group::has_empty_window)) return false;
    const WindowSum all = together(goal, &Group::sum);
    for (Group& group : goal.groups) {
        narrow(group.sum, all.left_for(group.sum, {goal.place_all ? total : 0, total}));
    }
    return std::ranges::none_of(goal.groups, &Group::has_empty_window);
}

SortedValues sorted_in_units(std::span<const int64_t> values, int64_t unit, Budget& budget) {
    const std::vector<int32_t> order = ascending_order(values, budget);
    WorkCounter counter(budget);
    SortedValues sorted;
    sorted.reserve(std::ssize(values));
    for (auto item = order.rbegin(); item != order.rend(); ++item) {
        sorted.append(values[*item] / unit);
        counter.spend(5);
    }
    return sorted;
}

TableLayout divided_by_unit(const Problem& problem) {
    TableLayout layout;
    int64_t divisor = 0;
    for (const int64_t value : problem.values) {
        if (value < 0) throw std::invalid_argument("values: the table methods take no negative numbers");
        divisor = common_divisor(divisor, value);
        layout.total += value;
    }
    layout.unit = std::max<int64_t>(divisor, 1);
    layout.total /= layout.unit;
    layout.item_count = std::ssize(problem.values);
    layout.goal = {{}, problem.groups, problem.place_all, problem.objective, problem.targets};
    layout.goal.weights = problem.weights;
    if (problem.uses_scale()) layout.goal.scale = problem.scale * layout.unit;
    const Window any_sum = intersect({0, layout.total}, limits_of(problem, std::nullopt).each);
    for (Group& group : layout.goal.groups) {
        group.sum = intersect(in_units(group.sum, layout.unit), any_sum);
        narrow(group.size, {0, layout.item_count});
    }
    return layout;
}

// Whether the group needs an axis for its size: some subset with a sum in its window could have the wrong size.
bool needs_size(const Group& group, const SortedValues& sorted) {
    if (group.has_empty_window()) return false;
    const Window possible = sorted.sizes_for(group.sum);
    return group.size.low > possible.low || group.size.high < possible.high;
}

// The group to leave without axes: that with the longest sum axis. One that needs no size is preferred, as its size
// would follow from the others only if they all had size axes.
int32_t widest_group(const Problem& goal, const std::vector<bool>& sized) {
    const auto rank = [&](size_t group) { return std::pair(!sized[group], goal.groups[group].sum.high); };
    size_t best = 0;
    for (size_t group = 1; group < sized.size(); ++group) {
        if (rank(group) > rank(best)) best = group;
    }
    return static_cast<int32_t>(best);
}

void give_axes(TableLayout& layout, const std::vector<bool>& sized) {
    const std::vector<Group>& groups = layout.goal.groups;
    if (layout.goal.place_all) layout.implied = widest_group(layout.goal, sized);
    for (int32_t group = 0; group < std::ssize(groups); ++group) {
        if (group != layout.implied) layout.group_of.push_back(group);
    }
    std::ranges::stable_sort(layout.group_of, {}, [&](int32_t group) { return groups[group].sum.high; });
    Box& box = layout.box;
    box.groups.resize(layout.group_of.size());
    const auto new_axis = [&](Window window) {
        box.bounds.push_back(std::max<int64_t>(window.high, 0));
        return static_cast<int>(box.bounds.size()) - 1;
    };
    for (size_t index = 0; index < box.groups.size(); ++index) {
        if (sized[layout.group_of[index]]) box.groups[index].size = new_axis(groups[layout.group_of[index]].size);
    }
    for (size_t index = 0; index < box.groups.size(); ++index) {
        box.groups[index].sum = new_axis(groups[layout.group_of[index]].sum);
    }
}

}  // namespace

std::optional<TableLayout> lay_out(const Problem& problem, Budget& budget) {
    TableLayout layout = divided_by_unit(problem);
    Problem& goal = layout.goal;
    const bool may_miss = goal.traits().may_miss_groups;
    // A missed group must hold no item. If there are zeros and each must be placed, a sum of 0 does not show that.
    const bool size_all =
        goal.traits().goal_caps_items || (may_miss && goal.place_all && std::ranges::count(problem.values, 0) > 0);
    const auto limits_size = [&](const Group& group) { return group.size != Window{0, layout.item_count}; };
    std::optional<SortedValues> sorted;
    if (size_all || std::ranges::any_of(goal.groups, limits_size)) {
        sorted = sorted_in_units(problem.values, layout.unit, budget);
        for (Group& group : goal.groups) {
            if (!group.has_empty_window()) narrow(group.sum, sorted->sums_for(group.size));
        }
    }
    if (!may_miss && !share_total(goal, layout.total)) return std::nullopt;

    const int64_t spare_items = layout.item_count - (may_miss ? 0 : together(goal, &Group::size).window().low);
    std::vector<bool> sized;
    for (Group& group : goal.groups) {
        sized.push_back(sorted && (size_all || needs_size(group, *sorted)));
        if (sized.back() && !group.has_empty_window()) {
            narrow(group.size, {0, group.size.low + spare_items});
            narrow(group.size, sorted->sizes_for(group.sum));
        }
        if (group.has_empty_window()) {
            if (!may_miss) return std::nullopt;
            group = {{1, 0}, {0, 0}};
        }
        if (!sized.back()) group.size = {};
    }
    give_axes(layout, sized);
    return layout;
}

TableLayout lay_out_all_sums(std::span<const int64_t> values, std::span<const int64_t> bounds,
                             std::span<const int64_t> max_sizes, Budget& budget) {
    TableLayout layout;
    for (const int64_t bound : bounds) {
        layout.goal.groups.push_back({{0, bound}});
    }
    if (!max_sizes.empty()) {
        const SortedValues sorted = sorted_in_units(values, 1, budget);
        for (size_t index = 0; index < bounds.size(); ++index) {
            Group& group = layout.goal.groups[index];
            group.size.high = std::min(max_sizes[index], sorted.sizes_for(group.sum).high);
        }
    }
    give_axes(layout, std::vector<bool>(bounds.size(), !max_sizes.empty()));
    return layout;
}

Assignment caller_groups(Assignment assignment, std::span<const int64_t> values, const TableLayout& layout) {
    for (size_t item = 0; item < assignment.size(); ++item) {
        const int32_t index = assignment[item];
        const bool moves = index != kUnused && (values[item] > 0 || layout.box.groups[index].size != kNoAxis);
        assignment[item] = moves ? layout.group_of[index] : layout.implied;
    }
    return assignment;
}

std::optional<Problem> ideal_goal(const TableLayout& layout) {
    if (!has_score(layout.goal.objective)) return layout.goal;
    Problem ideal = ideal_problem(layout.goal, layout.total);
    return share_total(ideal, layout.total) ? std::optional(ideal) : std::nullopt;
}

}  // namespace kss
