#include "search/patterns/goal_problem.hpp"

#include "search/patterns/bin_rules.hpp"
#include "search/state/known_answer.hpp"

namespace kss {
namespace {

PatternProblem items_of(const Instance& instance) {
    PatternProblem problem{{}, {}, instance.techniques};
    for (int32_t run = 0; run < instance.runs(); ++run) {
        const int64_t copies = instance.run_length(run);
        problem.items.push_back({instance.run_value(run), {instance.problem.place_all ? copies : 0, copies}});
    }
    if (instance.has_rules()) {
        problem.rules =
            std::make_shared<BinRules>(instance.problem.rules, std::span(instance.run_start).first(instance.runs()),
                                       std::span(instance.kind_start).first(instance.kinds()));
    }
    return problem;
}

// Whether a group of the kind is within these windows, and meets its floors, with no item.
bool may_stay_empty(const Instance& instance, int32_t kind, const Group& windows) {
    const auto has_floor = [&](const Tally& tally) { return tally.window(instance.kind_start[kind]).low > 0; };
    return windows.accepts(0, 0) && std::ranges::none_of(instance.problem.rules.tallies, has_floor);
}

// The groups of the kind, within these windows.
BinType bins_for(const Instance& instance, int32_t kind, const Group& group) {
    const int64_t groups = instance.kind_count(kind);
    const Group limits{intersect(group.sum, {0, kMaxMagnitude}), intersect(group.size, {0, kMaxItems})};
    return {limits, {may_stay_empty(instance, kind, group) ? 0 : groups, groups}};
}

// Hands the problem the instance's known answer, if that is one of its packings. Returns its cost, or else kHuge.
int64_t pass_on_known_answer(const Instance& instance, PatternProblem& problem) {
    Packing packing;
    for (const KnownAnswer::Filled& group : instance.known_answer->groups()) {
        FilledBins bins{group.kind};
        for (const int32_t run : group.pattern) {
            bins.contents.push_back({run, 1});
        }
        combine_copies(bins.contents);
        if (!bins.contents.empty()) packing.push_back(std::move(bins));
    }
    const std::optional<int64_t> cost = cost_of(problem, packing);
    if (cost) problem.known_answer = std::make_shared<const Packing>(std::move(packing));
    return cost.value_or(kHuge);
}

}  // namespace

bool score_is_additive(const Instance& instance) {
    const ObjectiveTraits& traits = instance.traits();
    return traits.goal_floors_total || traits.goal_caps_total || traits.goal_caps_items || traits.may_miss_groups;
}

GoalProblem additive_problem(const Instance& instance) {
    PatternProblem problem = items_of(instance);
    for (ItemType& item : problem.items) {
        if (instance.traits().goal_floors_total) item.cost = -item.value;
        if (instance.traits().goal_caps_total) item.cost = item.value;
        if (instance.traits().goal_caps_items) item.cost = 1;
    }
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        BinType bins = bins_for(instance, kind, instance.kind_group(kind));
        if (instance.traits().may_miss_groups && !instance.kind_group(kind).accepts(0, 0)) {
            bins.count.low = 0;
            bins.cost = -1;
        }
        problem.kinds.push_back(bins);
    }
    if (const KnownAnswer* known = known_answer_meeting(instance, std::nullopt)) {
        const int64_t cost = pass_on_known_answer(instance, problem);
        const auto [offset, slope] = score_line(instance);
        KSS_ASSERT(additive_costs(instance).contains(cost) && known->score() == Score{offset + slope * cost});
    }
    return {std::move(problem), {-kMostCost, kMostCost}};
}

ScoreLine score_line(const Instance& instance) {
    const Problem& problem = instance.problem;
    if (instance.traits().goal_caps_items) return {0, 1};
    if (instance.traits().adds_distances) {
        const int64_t wanted = std::accumulate(problem.targets.begin(), problem.targets.end(), int64_t{0});
        return {instance.traits().goal_floors_total ? wanted : -wanted, problem.scale};
    }
    // A group that accepts being empty is never missed.
    const auto is_met_empty = [](const Group& group) { return group.accepts(0, 0); };
    return {instance.traits().may_miss_groups ? std::ranges::count_if(problem.groups, is_met_empty) : 0};
}

Window additive_costs(const Instance& instance) {
    const auto [offset, slope] = score_line(instance);
    if (slope < 0) return {1 - kMostCost, offset};
    if (instance.traits().goal_caps_items) return {0, instance.items()};
    return {ceil_div(-offset, slope), instance.traits().goal_caps_total ? instance.values.total() : 0};
}

GoalProblem windows_problem(const GoalWindows& windows) {
    const Instance& instance = *windows.instance;
    PatternProblem problem = items_of(instance);
    int64_t wanted = 0;
    // Where nothing but a cap limits the groups, this is bin packing. The linear program then takes as few bins as it
    // can, which leaves a dive the most room for its last ones.
    if (instance.kinds() == 1 && instance.traits().goal_caps_sums &&
        may_stay_empty(instance, 0, instance.kind_group(0))) {
        const Group& group = windows.kinds[0];
        problem.kinds.push_back(bins_for(instance, 0, {{0, group.sum.high}, {0, group.size.high}}));
        problem.kinds[0].count.high = instance.items();
        problem.kinds[0].cost = 1;
        wanted = instance.groups();
    } else {
        for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
            problem.kinds.push_back(bins_for(instance, kind, windows.kinds[kind]));
        }
    }
    if (const KnownAnswer* known = known_answer_meeting(instance, std::nullopt)) {
        const int64_t cost = pass_on_known_answer(instance, problem);
        KSS_ASSERT(cost <= wanted || !known->lies_within(windows));
    }
    return {std::move(problem), {wanted, wanted}};
}

Assignment assignment_of(const Instance& instance, const Packing& packing) {
    AssignmentBuilder builder(instance);
    Pattern pattern;
    for (const FilledBins& bins : packing) {
        pattern.clear();
        for (const auto [item, copies] : bins.contents) {
            pattern.insert(pattern.end(), copies, item);
        }
        for (int64_t repeat = 0; repeat < bins.repeats; ++repeat) {
            builder.add(bins.kind, pattern);
        }
    }
    return builder.finish();
}

}  // namespace kss
