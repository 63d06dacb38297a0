// The problems that the search tests draw, and what they share in judging them.
#pragma once

#include <doctest/doctest.h>

#include <bit>
#include <initializer_list>
#include <numeric>

#include "search/bounds/bounds.hpp"
#include "search/state/known_answer.hpp"
#include "solver/presolve.hpp"
#include "solver/solve.hpp"
#include "support/brute_force.hpp"
#include "support/multiset_oracle.hpp"

namespace kss::testing {

template <class T = int64_t>
T one_of(Random& random, std::initializer_list<std::type_identity_t<T>> options) {
    return options.begin()[random.below(std::ssize(options))];
}

inline Objective any_objective(Random& random) {
    return kObjectives[random.below(std::ssize(kObjectives))];
}

// `runs` draws from `range`, repeated at random for as long as they have at most `parts` sub-multisets.
inline std::vector<int64_t> repeated_values(Random& random, int64_t runs, Window range, int64_t parts) {
    std::vector<int64_t> copies(runs, 1);
    for (int64_t product = int64_t{1} << runs;;) {
        int64_t& count = copies[random.below(runs)];
        product += product / (count + 1);
        if (product > parts) break;
        ++count;
    }
    std::vector<int64_t> values;
    for (const int64_t count : copies) {
        values.insert(values.end(), count, random.between(range.low, range.high));
    }
    random.shuffle(std::span(values));
    return values;
}

// Gives the problem groups of up to three kinds, whose windows lie within `play` of a fairly even split.
inline void add_groups(Random& random, Problem& problem, int64_t groups, int64_t play) {
    Totals split{std::vector<int64_t>(groups), std::vector<int64_t>(groups)};
    for (const int64_t value : problem.values) {
        if (!problem.place_all && random.below(8) == 0) continue;
        const auto lightest = std::ranges::min_element(split.sums) - split.sums.begin();
        split.sums[lightest] += value;
        ++split.sizes[lightest];
    }
    const bool matching = matches_targets(problem.objective);
    const int64_t sum_kind =
        problem.objective == Objective::max_total ? 0 : one_of(random, {0, 1, matching ? 1 : 2, matching ? 1 : 2});
    const int64_t size_kind = random.below(7);
    const int64_t kinds = one_of(random, {1, 1, 2, 3});
    const int64_t each = std::ssize(problem.values) / groups;
    for (int64_t group = 0; group < groups; ++group) {
        const int64_t sum = split.sums[group % kinds];
        const int64_t size = split.sizes[group % kinds];
        const std::array<Window, 3> sums = {{{0, sum + play}, {sum - play, sum + play}, {}}};
        const std::array<Window, 7> sizes = {{{each, each + 1}, {0, size + 1}, {size}}};
        problem.groups.push_back({sums[sum_kind], sizes[size_kind]});
    }
    add_terms(random, problem, split.sums, kinds, 4 * play);
}

// Up to 8 groups and some 20 items, with at most `parts` sub-multisets: the oracle's work is about their square.
inline Problem mid_sized_problem(Random& random, Objective objective, int64_t parts = 600) {
    const bool matching = matches_targets(objective);
    const int64_t largest = one_of(random, {12, 40, 200, 1'000'000, kMaxMagnitude / 256});
    const int64_t smallest = one_of(random, {0, largest / 4, largest / 2, matching ? -largest / 2 : 1});
    const int64_t runs = random.between(4, static_cast<int64_t>(std::bit_width(static_cast<uint64_t>(parts))) - 1);
    Problem problem{repeated_values(random, runs, {smallest, largest}, parts), {}, false, objective};
    problem.place_all = objective != Objective::max_total && random.below(matching ? 2 : 6) > 0;
    if (traits_of(objective).goal_caps_items && random.below(4) > 0) problem.place_all = false;
    const int64_t groups = random.between(3, std::clamp<int64_t>(std::ssize(problem.values) / 2, 3, 8));
    add_groups(random, problem, groups, largest / one_of(random, {50, 10, 4}));
    return problem;
}

inline Problem any_mid_sized_problem(Random& random) {
    return mid_sized_problem(random, any_objective(random));
}

// Calls check(problem, random) for `count` problems from draw(random).
template <class Draw, class Check>
void for_problems(int count, Draw draw, Check check) {
    Random random(seed());
    for (int round = 0; round < count * effort(); ++round) {
        const Problem problem = draw(random);
        INFO(describe(problem));
        check(problem, random);
    }
}

// Switches off each technique for which `may_go` holds of its name: all of them, or a random part.
template <class MayGo>
Switches random_switches(Random& random, MayGo may_go) {
    Switches switches;
    const int64_t one_in = one_of(random, {1, 2, 2, 8});
    for (const Declaration& row : kTechniques) {
        if (may_go(std::string_view(row.name)) && random.below(one_in) == 0) {
            switches.techniques.switch_off(Technique::named(row.name));
        }
    }
    return switches;
}

inline Instance instance_of(const Problem& problem, bool every_answer = false) {
    Budget budget;
    return Presolved(problem, every_answer, budget).instance();
}

inline Instance with_known_answer(Instance instance, const Assignment& answer) {
    instance.known_answer = std::make_shared<const KnownAnswer>(instance, answer);
    return instance;
}

// With the answer that the whole solver gives, if there is one.
inline Instance with_known_answer(Instance instance) {
    Budget budget;
    const std::optional<Assignment> answer = solve(instance.problem, {Method::search}, budget).assignment;
    return answer ? with_known_answer(std::move(instance), *answer) : instance;
}

// Calls check(instance, best score) likewise. Each instance that has an answer knows one.
template <class Draw, class Check>
void for_instances(int count, Draw draw, Check check) {
    for_problems(count, draw, [&](const Problem& problem, Random&) {
        const Instance instance = with_known_answer(instance_of(problem));
        check(instance, MultisetOracle(instance.problem).best());
    });
}

// Every pattern with up to counts[run] items of each run.
inline std::vector<Pattern> all_patterns(std::span<const int32_t> counts) {
    std::vector<Pattern> patterns(1);
    for (int32_t run = 0; run < std::ssize(counts); ++run) {
        const size_t without = patterns.size();
        for (size_t index = 0; index < without * counts[run]; ++index) {
            Pattern longer = patterns[index];
            longer.push_back(run);
            patterns.push_back(std::move(longer));
        }
    }
    return patterns;
}

inline void require_sound(const SearchState& state, const Goal& best) {
    if (state.settled()) REQUIRE(state.best() == best);
    REQUIRE_FALSE(state.beats(best, state.bound()));
}

// A goal that the best score meets, with about `slack` levels to spare.
inline Goal goal_met_by(const Instance& instance, const Goal& best, int64_t slack = 0) {
    if (!best || !has_score(instance.problem.objective)) return std::nullopt;
    const SearchState state(instance);
    const Goal goal = state.goal_past_bound(saturating_add(state.steps_to(best), 1 + slack));
    return state.beats(best, goal) ? goal : std::nullopt;
}

// The same for two assignments that differ only among equal values and identical groups, and else all but never.
inline uint64_t fingerprint(const Problem& problem, const Assignment& assignment) {
    std::vector<uint64_t> contents(problem.groups.size());
    for (size_t item = 0; item < assignment.size(); ++item) {
        if (assignment[item] != kUnused) contents[assignment[item]] += Random(problem.values[item]).next();
    }
    uint64_t print = 0;
    for (size_t index = 0; index < contents.size(); ++index) {
        const auto& [sum, size] = problem.groups[index];
        const auto [weight, target] = role_of(problem, static_cast<int64_t>(index));
        for (const int64_t end : {sum.low, sum.high, size.low, size.high, weight.load, weight.share, target}) {
            contents[index] = scramble(contents[index] + end);
        }
        print += contents[index];
    }
    return print;
}

}  // namespace kss::testing
