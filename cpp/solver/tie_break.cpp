#include "solver/tie_break.hpp"

#include <algorithm>
#include <numeric>
#include <queue>
#include <tuple>
#include <utility>

#include "core/heights.hpp"
#include "core/symmetry.hpp"
#include "core/window_arithmetic.hpp"
#include "solver/matches.hpp"
#include "solver/refine.hpp"
#include "solver/search_solver.hpp"
#include "solver/tuning.hpp"

namespace kss {
namespace {

// An item that has an equal.
struct Twin {
    int32_t item;
    int32_t run;  // the position of the first Twin of its value
};

std::vector<Twin> twins_of(const Symmetry& symmetry, std::span<const int32_t> order) {
    const std::vector<int32_t> starts = symmetry.run_starts([&](int64_t rank) { return order[rank]; });
    std::vector<Twin> twins;
    for (size_t run = 0; run + 1 < starts.size(); ++run) {
        const auto first = static_cast<int32_t>(twins.size());
        for (int32_t rank = starts[run]; rank < starts[run + 1] && starts[run + 1] - starts[run] > 1; ++rank) {
            twins.push_back({order[rank], first});
        }
    }
    return twins;
}

// Within each run of equal values, gives the groups out in ascending order, with the unused items last. One counting
// sort by group serves all the runs. Sorting each run by itself would take as long as solving an easy problem.
// It does not use ascending_order(), which throws once time is up: the answer at a time limit needs this step too.
void order_equal_items(const Problem& problem, std::span<const Twin> twins, Assignment& assignment) {
    if (twins.empty()) return;
    const auto groups = static_cast<int32_t>(problem.groups.size());
    const auto bucket_of = [&](Twin twin) { return assignment[twin.item] == kUnused ? groups : assignment[twin.item]; };
    std::vector<int32_t> ends(groups + 1);
    for (const Twin twin : twins) {
        ++ends[bucket_of(twin)];
    }
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), 0);
    std::vector<int32_t> runs_by_group(twins.size());
    for (const Twin twin : twins) {
        runs_by_group[ends[bucket_of(twin)]++] = twin.run;
    }
    std::vector<int32_t> given_out(twins.size());  // by run
    for (int32_t bucket = 0, index = 0; bucket <= groups; ++bucket) {
        for (; index < ends[bucket]; ++index) {
            const int32_t run = runs_by_group[index];
            assignment[twins[run + given_out[run]++].item] = bucket == groups ? kUnused : bucket;
        }
    }
}

// It stops at the item that fills the last group, which in most answers is an early one.
bool has_empty_group(const Problem& problem, const Assignment& assignment) {
    std::vector<uint8_t> filled(problem.groups.size());
    size_t empty = filled.size();
    for (size_t item = 0; item < assignment.size() && empty > 0; ++item) {
        if (assignment[item] == kUnused || filled[assignment[item]] != 0) continue;
        filled[assignment[item]] = 1;
        --empty;
    }
    return empty > 0;
}

// Among identical groups. Where groups may be missed, this is what fills the earlier of two equal targets.
void put_empty_groups_last(const Problem& problem, const Symmetry& symmetry, Assignment& assignment) {
    if (!has_empty_group(problem, assignment)) return;
    const std::vector<int64_t> sizes = totals_of(problem, assignment).sizes;
    if (std::ranges::is_partitioned(sizes, [](int64_t size) { return size > 0; })) return;
    const auto kind = [&](int32_t group) { return symmetry.kind_of(group); };
    std::vector<int32_t> places(sizes.size());
    std::iota(places.begin(), places.end(), 0);
    std::vector<int32_t> contents = places;
    std::ranges::sort(places, {}, [&](int32_t group) { return std::pair(kind(group), group); });
    std::ranges::sort(contents, {}, [&](int32_t group) { return std::tuple(kind(group), sizes[group] == 0, group); });
    std::vector<int32_t> renamed(sizes.size());
    for (size_t rank = 0; rank < places.size(); ++rank) {
        renamed[contents[rank]] = places[rank];
    }
    for (int32_t& group : assignment) {
        if (group != kUnused) group = renamed[group];
    }
}

// Gives each empty group the largest item of the heaviest group that can spare one. The largest sum cannot rise by
// that, and the smallest was 0 and cannot fall, so no objective of a partition gets worse. With weights, that must be
// checked of their heights.
void fill_empty_groups(const Problem& problem, std::span<const int32_t> order, Assignment& assignment) {
    if (!has_empty_group(problem, assignment)) return;
    auto [sums, sizes] = totals_of(problem, assignment);
    std::vector<std::vector<int32_t>> members(sizes.size());
    for (const int32_t item : order) {
        members[assignment[item]].push_back(item);
    }
    std::priority_queue<std::pair<int64_t, int32_t>> donors;
    for (int32_t group = 0; group < std::ssize(sizes); ++group) {
        if (sizes[group] > 1) donors.emplace(sums[group], group);
    }
    for (int32_t group = 0; group < std::ssize(sizes); ++group) {
        while (sizes[group] == 0 && !donors.empty()) {
            const int32_t donor = donors.top().second;
            const int32_t item = members[donor].back();
            const int64_t value = problem.values[item];
            if (!problem.groups[group].accepts(value, 1)) break;
            if (!problem.weights.empty() &&
                (height_of(problem, group, value) > height_of(problem, donor, sums[donor]) ||
                 height_of(problem, donor, sums[donor] - value) < height_of(problem, group, 0)))
                break;
            donors.pop();
            if (!problem.groups[donor].accepts(sums[donor] - value, sizes[donor] - 1)) continue;
            members[donor].pop_back();
            assignment[item] = group;
            sizes[group] = 1;
            sums[donor] -= value;
            if (--sizes[donor] > 1) donors.emplace(sums[donor], donor);
        }
    }
}

// Refining keeps groups valid, but knows nothing of distances or of the number of items. Under those objectives it gets
// windows that keep the score: each group must stay at its sum, or may not grow.
void refine_at_score(const Problem& problem, std::span<const int32_t> order, const Techniques& techniques,
                     Assignment& assignment, Budget& budget) {
    const bool keeps_sums = problem.traits().adds_distances;
    if (!keeps_sums && !problem.traits().goal_caps_items)
        return refine_matches(problem, order, techniques, assignment, budget);
    Problem held{problem.values, problem.groups, problem.place_all};
    if (!keeps_sums) held.targets = problem.targets;
    const auto [sums, sizes] = totals_of(problem, assignment);
    for (size_t group = 0; group < sums.size(); ++group) {
        if (keeps_sums) {
            held.groups[group].sum = {sums[group], sums[group]};
        } else if (!problem.place_all) {
            held.groups[group].size.high = sizes[group];
        }
    }
    refine_matches(held, order, techniques, assignment, budget);
}

void make_plausible(const Problem& problem, std::span<const int32_t> order, Assignment& assignment, Budget& budget) {
    const Techniques techniques = budget.switches().allow(problem.features());
    if (matches_targets(problem.objective)) {
        refine_at_score(problem, order, techniques, assignment, budget);
    } else if (problem.place_all && has_score(problem.objective) && techniques.uses("tie_break.no_empty_group")) {
        fill_empty_groups(problem, order, assignment);
    }
}

// Those steps know no rules, so their result stands only if it keeps them. Exact sums matter most, and so get a brief
// search of their own.
void make_plausible_under_rules(const Problem& problem, std::span<const int32_t> order, Assignment& assignment,
                                Budget& budget) {
    Problem other = problem;
    if (problem.objective == Objective::none && !problem.targets.empty() &&
        totals_of(problem, assignment).sums != problem.targets) {
        for (size_t group = 0; group < other.groups.size(); ++group) {
            narrow_sums({&other.groups[group], 1}, {problem.targets[group], problem.targets[group]});
        }
        int64_t spent = 0;
        within_limits([&] {
            assignment = search_briefly(other, tuning::kAllExactWork, spent, budget).assignment.value_or(assignment);
        });
        other.groups = problem.groups;
    }
    other.rules = {};
    Assignment changed = assignment;
    make_plausible(other, order, changed, budget);
    if (changed != assignment && evaluate(problem, changed)) assignment = std::move(changed);
}

// Filling an empty group, or matching anew, can improve an answer that was not proved best.
void update_status(const Problem& problem, Outcome& outcome, Stats& stats) {
    if (outcome.status == Status::optimal) return;
    const std::optional<Score> score = evaluate(problem, *outcome.assignment);
    stats.record(kTieBreakName, Finding::Kind::answer, score);
    if (outcome.status == Status::probably_optimal) {
        outcome.bound = score;
    } else if (score == outcome.bound) {
        outcome.status = Status::optimal;
    }
}

}  // namespace

void use_earliest_first(const Problem& problem, std::span<const int32_t> order, const Techniques& techniques,
                        Assignment& assignment) {
    const Symmetry symmetry(problem, techniques);
    if (techniques.uses("tie_break.empty_groups_last")) put_empty_groups_last(problem, symmetry, assignment);
    order_equal_items(problem, twins_of(symmetry, order), assignment);
}

Outcome with_ties_broken(const Problem& problem, std::span<const int32_t> order, Outcome outcome, Budget& budget) {
    if (!outcome.assignment) return outcome;
    const StatsScope scope(budget.stats(), kTieBreakName);
    const Techniques techniques = budget.switches().allow(problem.features());
    Assignment& assignment = *outcome.assignment;
    if (problem.rules.empty()) {
        make_plausible(problem, order, assignment, budget);
    } else if (techniques.uses("tie_break.under_rules")) {
        make_plausible_under_rules(problem, order, assignment, budget);
    }
    update_status(problem, outcome, budget.stats());
    use_earliest_first(problem, order, techniques, assignment);
    return outcome;
}

}  // namespace kss
