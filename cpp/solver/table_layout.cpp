#include "solver/table_layout.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/order.hpp"
#include "core/window_arithmetic.hpp"

namespace kss {
namespace {

void narrow(Window& window, Window to) {
    window = intersect(window, to);
}

void narrow_sums(Problem& goal, Window to) {
    for (Group& group : goal.groups) {
        narrow(group.sum, to);
    }
}

// The sums of the lows and of the highs.
Window together(const Problem& goal, Window Group::* window) {
    Window sum{0, 0};
    for (const Group& group : goal.groups) {
        sum = {saturating_add(sum.low, (group.*window).low), saturating_add(sum.high, (group.*window).high)};
    }
    return sum;
}

// The highest low and the lowest high.
Window common_sums(const Problem& goal) {
    Window common;
    for (const Group& group : goal.groups) {
        narrow(common, group.sum);
    }
    return common;
}

bool fillable(const Group& group) {
    return !group.sum.empty() && !group.size.empty();
}

// Leaves each group the sums that the others leave it. False if that is none.
bool share_total(Problem& goal, int64_t total) {
    if (goal.objective == Objective::equal_sums) {
        const int64_t count = std::ssize(goal.groups);
        narrow_sums(goal, common_sums(goal));
        narrow_sums(goal, {goal.place_all ? ceil_div(total, count) : 0, total / count});
    }
    if (!std::ranges::all_of(goal.groups, fillable)) return false;
    const Window all = together(goal, &Group::sum);
    if (all.low > total) return false;
    for (Group& group : goal.groups) {
        const int64_t least = goal.place_all && all.high != kHuge ? total - (all.high - group.sum.high) : 0;
        narrow(group.sum, {least, total - (all.low - group.sum.low)});
    }
    return std::ranges::all_of(goal.groups, fillable);
}

// How a group's size and its sum limit each other.
class Extremes {
public:
    Extremes(std::span<const int64_t> values, int64_t unit, Budget& budget) : lightest_{0} {
        lightest_.reserve(values.size() + 1);
        for (const int32_t item : ascending_order(values, budget)) {
            if (lightest_.size() % kItemsPerCheck == 0) budget.check();
            lightest_.push_back(lightest_.back() + values[item] / unit);
        }
    }

    [[nodiscard]] Window sums_of(Window sizes) const {
        return {lightest_[sizes.low], lightest_.back() - lightest_[item_count() - sizes.high]};
    }

    // The heaviest items reach a sum once the lightest of the rest stay within what it leaves.
    [[nodiscard]] Window sizes_of(Window sums) const {
        return {item_count() - most_within(lightest_.back() - sums.low), most_within(sums.high)};
    }

private:
    static constexpr size_t kItemsPerCheck = 1 << 16;

    [[nodiscard]] int64_t item_count() const { return std::ssize(lightest_) - 1; }
    [[nodiscard]] int64_t most_within(int64_t sum) const {
        return std::ranges::upper_bound(lightest_, sum) - lightest_.begin() - 1;
    }

    std::vector<int64_t> lightest_;  // the least sum of each number of items
};

TableLayout in_units(const Problem& problem) {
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
    layout.goal = {{}, problem.groups, problem.place_all, problem.objective};
    for (Group& group : layout.goal.groups) {
        group.sum = {ceil_div(group.sum.low, layout.unit), floor_div(group.sum.high, layout.unit)};
        narrow(group.sum, {problem.objective == Objective::min_ratio ? 1 : 0, layout.total});
        narrow(group.size, {0, layout.item_count});
    }
    return layout;
}

bool needs_size(const Group& group, const Extremes& extremes) {
    if (!fillable(group)) return false;
    const Window possible = extremes.sizes_of(group.sum);
    return group.size.low > possible.low || group.size.high < possible.high;
}

// A group's size follows from the others' only if all of theirs are known, so one without a size is preferred.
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
    TableLayout layout = in_units(problem);
    Problem& goal = layout.goal;
    const bool may_miss = goal.objective == Objective::most_groups;
    // A missed group must hold no item, and a sum of 0 does not show that when zeros have to go somewhere.
    const bool size_all = may_miss && goal.place_all && std::ranges::count(problem.values, 0) > 0;
    const auto limits_size = [&](const Group& group) { return group.size != Window{0, layout.item_count}; };
    std::optional<Extremes> extremes;
    if (size_all || std::ranges::any_of(goal.groups, limits_size)) {
        extremes.emplace(problem.values, layout.unit, budget);
        for (Group& group : goal.groups) {
            if (fillable(group)) narrow(group.sum, extremes->sums_of(group.size));
        }
    }
    if (!may_miss && !share_total(goal, layout.total)) return std::nullopt;

    const int64_t spare_items = layout.item_count - (may_miss ? 0 : together(goal, &Group::size).low);
    std::vector<bool> sized;
    for (Group& group : goal.groups) {
        sized.push_back(extremes && (size_all || needs_size(group, *extremes)));
        if (sized.back() && fillable(group)) {
            narrow(group.size, {0, group.size.low + spare_items});
            narrow(group.size, extremes->sizes_of(group.sum));
        }
        if (!fillable(group)) {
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
        const Extremes extremes(values, 1, budget);
        for (size_t index = 0; index < bounds.size(); ++index) {
            Group& group = layout.goal.groups[index];
            group.size.high = std::min(max_sizes[index], extremes.sizes_of(group.sum).high);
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
    Problem ideal = layout.goal;
    ideal.objective = Objective::none;
    const int64_t count = std::ssize(ideal.groups);
    const Window even{layout.total / count, ceil_div(layout.total, count)};
    switch (layout.goal.objective) {
        case Objective::none:
        case Objective::equal_sums:
            return layout.goal;
        case Objective::min_max:
            narrow_sums(ideal, {0, std::max(common_sums(ideal).low, ideal.place_all ? even.high : 0)});
            break;
        case Objective::max_min:
            narrow_sums(ideal, {std::min(common_sums(ideal).high, even.low), kHuge});
            break;
        case Objective::min_difference:
        case Objective::min_ratio:
            if (ideal.place_all) {
                narrow_sums(ideal, even);
            } else {
                ideal.objective = Objective::equal_sums;
            }
            break;
        case Objective::max_total:
            for (Group& group : ideal.groups) {
                if (!ideal.place_all) group.sum.low = group.sum.high;
            }
            break;
        case Objective::most_groups:
            for (Group& group : ideal.groups) {
                if (!fillable(group)) group = {{0, 0}, {0, 0}};
            }
            break;
    }
    return share_total(ideal, layout.total) ? std::optional(ideal) : std::nullopt;
}

}  // namespace kss
