#include "search/moves/cover_bound.hpp"
#include "search/moves/engines.hpp"
#include "search/moves/mender.hpp"
#include "search/moves/move_tree.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {
namespace {

// Tallies, places and keys that the hidden assignment keeps, or nearly.
void add_rules_around(Random& random, Problem& problem, const Assignment& hidden) {
    Rules& rules = problem.rules;
    const int64_t groups = std::ssize(problem.groups);
    const bool has_places = random.below(3) == 0;
    const int64_t keys = random.below(3) == 0 ? random.between(2, 3) : 1;
    for (size_t item = 0; item < hidden.size(); ++item) {
        rules.profiles[item].key = static_cast<int32_t>(hidden[item] % keys);
        if (!has_places || random.below(2) == 0) continue;
        rules.profiles[item].places = static_cast<int32_t>(rules.places.size());
        std::erase_if(rules.places.emplace_back(first_numbers(groups)),
                      [&](int32_t group) { return group != hidden[item] && random.below(2) == 0; });
    }
    const bool are_categories = random.below(3) == 0;
    for (int32_t tally = 0, tallies = one_of<int32_t>(random, {0, 1, 2, 4}); tally < tallies; ++tally) {
        std::vector<int64_t> totals(groups);
        const int64_t largest = one_of(random, {1, 1, 3});
        for (size_t item = 0; item < hidden.size(); ++item) {
            if (are_categories ? !rules.profiles[item].amounts.empty() || random.below(tallies - tally) > 0
                               : random.below(2) == 0)
                continue;
            totals[hidden[item]] += rules.profiles[item].amounts.emplace_back(tally, random.between(1, largest)).amount;
        }
        const int64_t floors = are_categories ? 1 : random.below(2);
        std::vector<Window>& windows = rules.tallies.emplace_back().windows;
        for (const int64_t total : totals) {
            windows.push_back({floors * (total + (random.below(20) == 0 ? 1 : 0)), total + random.below(2)});
        }
        if (random.below(2) == 0) windows = {{floors * std::ranges::min(totals), std::ranges::max(totals)}};
    }
}

// Windows around a hidden assignment, and homes that have nothing to do with it. Some groups start empty, and some
// items are new, alike, or have two homes.
Problem problem_of_moves(Random& random, int64_t items, int64_t groups) {
    Problem problem{{}, {}, true, Objective::least_moves};
    const int64_t largest = one_of(random, {3, 12, 100, 100, 1'000'000, kMaxMagnitude / 32});
    const int64_t dearest = one_of(random, {1, 1, 1, 0, 0, 4, 100, kMaxMagnitude / 32});  // 0 is for costs by size
    const int64_t homes = random.below(3) == 0 ? random.between(1, groups) : groups;
    const int64_t odd_one_in = one_of(random, {3, 8, 1000});
    Assignment hidden;
    for (int64_t item = 0; item < items; ++item) {
        const int64_t value = problem.values.emplace_back(random.between(0, largest));
        hidden.push_back(static_cast<int32_t>(random.below(groups)));
        Profile& profile = problem.rules.profiles.emplace_back();
        profile.cost = dearest == 0 ? value : random.between(1, dearest);
        if (random.below(odd_one_in) == 0) profile.cost *= random.below(2);
        for (int64_t left = profile.cost; left > 0 && random.below(odd_one_in) > 0;) {
            const int64_t refund = random.below(odd_one_in) == 0 ? random.between(1, left) : left;
            left -= profile.homes.emplace_back(static_cast<int32_t>(random.below(homes)), refund).amount;
        }
        combine_terms(profile.homes);
    }
    problem.groups.resize(groups);
    problem.rules.profile_of = first_numbers(items);
    if (random.below(2) == 0) add_rules_around(random, problem, hidden);
    for (int64_t item = 1, one_in = one_of(random, {2, 6, 1000}); item < items; ++item) {
        if (random.below(one_in) > 0) continue;
        problem.values[item] = problem.values[item - 1];
        problem.rules.profile_of[item] = problem.rules.profile_of[item - 1];
    }
    const Totals totals = totals_of(problem, hidden);
    const int64_t play = largest / one_of(random, {2, 10, 1000});
    const int64_t sum_kind = random.below(6);
    const int64_t size_kind = random.below(8);
    const int64_t mean = std::reduce(totals.sums.begin(), totals.sums.end()) / groups;
    for (int64_t group = 0; group < groups; ++group) {
        const int64_t sum = sum_kind < 3 ? totals.sums[group] : mean;
        const int64_t size = totals.sizes[group];
        const std::array<Window, 8> sizes = {{{items / groups, items / groups + 1}, {0, size}, {size}}};
        problem.groups[group] = {
            {sum_kind % 3 == 0 ? std::max<int64_t>(sum - play, 0) : 0, sum + play + (sum_kind == 5 ? largest / 2 : 0)},
            sizes[size_kind]};
    }
    validate(problem);
    return problem;
}

Problem small_problem_of_moves(Random& random) {
    const int64_t groups = random.between(1, 4);
    return problem_of_moves(random, random.between(1, groups < 4 ? 6 : 5), groups);
}

Problem deep_problem_of_moves(Random& random) {
    const int64_t groups = random.between(2, 5);
    return problem_of_moves(random, random.between(7, 10), groups);
}

// By dynamic programming over the subsets of the items, which reaches further than brute force.
Goal least_cost_by_subsets(const Problem& problem) {
    const size_t subsets = size_t{1} << problem.values.size();
    std::vector<int64_t> least(subsets, kHuge);
    least[0] = 0;
    Holding holding(problem.rules);
    for (int32_t group = 0; group < std::ssize(problem.groups); ++group) {
        std::vector<int64_t> next(subsets, kHuge);
        std::vector<int32_t> items;
        for (size_t taken = 0; taken < subsets; ++taken) {
            items.clear();
            int64_t sum = 0;
            for (size_t left = taken; left != 0; left &= left - 1) {
                sum += problem.values[items.emplace_back(std::countr_zero(left))];
            }
            if (!problem.groups[group].accepts(sum, std::ssize(items)) || !holding.admits(group, items)) continue;
            int64_t cost = 0;
            std::ranges::for_each(items, [&](int32_t item) { cost += problem.rules.of(item).cost_in(group); });
            for (size_t all = taken; all < subsets; all = (all + 1) | taken) {
                next[all] = std::min(next[all], saturating_add(least[all ^ taken], cost));
            }
        }
        least = next;
    }
    return least.back() == kHuge ? Goal() : Score{least.back()};
}

// Without presolve, which might settle the problem, or narrow its windows.
Instance sorted_for_moves(Problem problem, const Switches& switches = {}) {
    std::vector<int32_t> order = first_numbers(std::ssize(problem.values));
    const Problem given = problem;
    std::ranges::sort(order, std::greater(),
                      [&](int32_t item) { return std::pair(given.values[item], given.rules.profile_of[item]); });
    std::ranges::transform(order, problem.values.begin(), [&](int32_t item) { return given.values[item]; });
    problem.rules = restricted(given.rules, order, first_numbers(std::ssize(problem.groups)));
    return Instance(std::move(problem), switches);
}

void check_move_search(const Problem& problem, const Goal& best, Random& random) {
    const auto may_go = [](std::string_view name) {
        return name.starts_with("move_search.") || name.starts_with("bounds.");
    };
    for (const Switches& switches : {Switches(), random_switches(random, may_go)}) {
        const int64_t memory = one_of(random, {0, 1'500, 4'000, kEngineBytes});
        REQUIRE(check_settles(make_move_search, sorted_for_moves(problem, switches), best, memory));
    }
}

SearchState after_few_moves(const Instance& instance, int turns, int64_t turn_length) {
    const Bounds bounds(instance);
    return run_alone(*make_few_moves({instance, bounds, kEngineBytes}), instance, turns, turn_length);
}

// Items dealt in turn to the first `homes` of the groups, which may hold 1% more than the mean.
Problem dealt_in_turn(Random& random, int64_t items, int32_t homes, int64_t groups) {
    Problem problem{{}, {}, true, Objective::least_moves};
    for (int32_t home = 0; home < homes; ++home) {
        problem.rules.profiles.push_back({.cost = 1, .homes = {{home, 1}}});
    }
    for (int32_t item = 0; item < items; ++item) {
        problem.values.push_back(random.between(5, 40) * random.between(5, 40));
        problem.rules.profile_of.push_back(item % homes);
    }
    const int64_t mean = std::reduce(problem.values.begin(), problem.values.end()) / groups;
    problem.groups.assign(groups, {{0, mean + mean / 100}});
    return problem;
}

}  // namespace

TEST_CASE("the cover bound holds for every suffix, and is exact with whole fronts or equal costs") {
    Random random(seed());
    for (int round = 0; round < 400 * effort(); ++round) {
        const int64_t largest = one_of(random, {5, 100, kMaxMagnitude / 8});
        const int64_t dearest = one_of(random, {1, 5, 100, kMaxMagnitude / 8});
        std::vector<CoverBound::Entry> items(random.between(0, 7));
        for (CoverBound::Entry& item : items) {
            item = {random.between(0, largest), random.between(1, dearest)};
        }
        std::ranges::sort(items, std::greater(), &CoverBound::Entry::value);
        const int64_t width = one_of(random, {0, 1, 3, 200});
        const CoverBound bound(items, random.below(3 * largest), width);
        for (int32_t from = 0; from <= std::ssize(items); ++from) {
            const int64_t sum = random.between(-1, 3 * largest);
            const int64_t count = one_of(random, {0, 0, 1, 3});
            int64_t least = kHuge;
            for (uint32_t subset = 0; subset < 1U << (items.size() - from); ++subset) {
                CoverBound::Entry total{0, 0};
                for (uint32_t left = subset; left != 0; left &= left - 1) {
                    total.value += items[from + std::countr_zero(left)].value;
                    total.cost += items[from + std::countr_zero(left)].cost;
                }
                if (total.value >= sum && std::popcount(subset) >= count) least = std::min(least, total.cost);
            }
            REQUIRE(bound.least(from, sum, count) <= least);
            if (dearest == 1 || (width == 200 && count == 0)) REQUIRE(bound.least(from, sum, count) == least);
        }
    }
}

TEST_CASE("the move search alone agrees with brute force") {
    int with_moves = 0;
    for_problems(800, small_problem_of_moves, [&](const Problem& problem, Random& random) {
        const Goal best = brute_force(problem);
        REQUIRE(least_cost_by_subsets(problem) == best);
        check_move_search(problem, best, random);
        with_moves += best > Score{} ? 1 : 0;
    });
    CHECK(with_moves > 200);
}

TEST_CASE("the move search alone agrees with a dynamic program on deeper trees") {
    for_problems(300, deep_problem_of_moves, [](const Problem& problem, Random& random) {
        check_move_search(problem, least_cost_by_subsets(problem), random);
    });
}

TEST_CASE("each part of the tree saves nodes, and keeps the best answer under any rules") {
    const std::array<Technique, 2> parts = {"move_search.bounds", "move_search.symmetry"};
    std::array<int64_t, 4> nodes{};  // by the set of parts that are off
    for_problems(150, deep_problem_of_moves, [&](const Problem& problem, Random&) {
        const Instance instance = sorted_for_moves(problem);
        const Goal best = least_cost_by_subsets(problem);
        for (size_t off = 0; off < nodes.size(); ++off) {
            Techniques techniques;
            for (size_t part = 0; part < parts.size(); ++part) {
                if ((off >> part & 1) != 0) techniques.switch_off(parts[part]);
            }
            WorkCounter counter(kHuge);
            MoveTree tree(instance.problem, instance.problem.groups, techniques, 4, counter);
            Goal found;
            while (tree.run(counter) == Step::found) {
                found = evaluate(instance.problem, tree.arrangement().assignment());
                REQUIRE(found == Score{tree.arrangement().cost()});
            }
            REQUIRE(found == best);
            nodes[off] += tree.nodes();
        }
    });
    CHECK(nodes[0] < nodes[1]);
    CHECK(nodes[0] < nodes[2]);
}

TEST_CASE("the mender keeps true account of cost and validity, and a return never makes it worse") {
    int mended = 0;
    int returned = 0;
    for_problems(200, deep_problem_of_moves, [&](const Problem& problem, Random& random) {
        // Any groups that the places allow will do as homes, and as a start.
        std::array<Assignment, 2> drawn;
        for (Assignment& groups : drawn) {
            while (groups.size() < problem.values.size()) {
                const auto group = static_cast<int32_t>(random.below(std::ssize(problem.groups)));
                if (problem.rules.allows(problem.rules.of(std::ssize(groups)), group)) groups.push_back(group);
            }
        }
        WorkCounter counter(kHuge);
        Mender mender(problem, drawn[0], drawn[1], random.next(), counter);
        for (int steps = 0; steps < 40 && !mender.is_valid(); ++steps) {
            REQUIRE(!evaluate(problem, mender.assignment()));
            mender.step(counter);
            mended += mender.is_valid() ? 1 : 0;
        }
        for (int32_t item = 0; item < 3 && mender.is_valid(); ++item) {
            const int64_t before = mender.cost();
            mender.try_return(item, counter);
            REQUIRE(evaluate(problem, mender.assignment()) == Score{mender.cost()});
            REQUIRE(mender.cost() <= before);
            returned += mender.cost() < before ? 1 : 0;
        }
    });
    CHECK(mended > 40);
    CHECK(returned > 5);
}

TEST_CASE("few moves alone proves nothing, and mostly finds the best answer") {
    int feasible = 0;
    int reached = 0;
    for_problems(120, deep_problem_of_moves, [&](const Problem& problem, Random&) {
        const Goal best = least_cost_by_subsets(problem);
        const Instance instance = sorted_for_moves(problem);
        const SearchState state = after_few_moves(instance, 30, 700);
        REQUIRE(!state.infeasible());
        REQUIRE(state.bound() == Score{});
        feasible += best ? 1 : 0;
        reached += best && state.best() == best ? 1 : 0;
    });
    CHECK(reached > feasible * 8 / 10);
}

TEST_CASE("few moves comes near the bound when groups are added or drained") {
    Random random(seed());
    for (const int32_t homes : {37, 40, 43}) {
        Problem problem = dealt_in_turn(random, 3'000, homes, 40);
        problem.groups.resize(std::max(homes, 40), {{0, 0}});
        const Instance instance = sorted_for_moves(problem);
        const SearchState state = after_few_moves(instance, 1, 2'000'000);
        WorkCounter counter(kHuge);
        const MoveTree tree(instance.problem, instance.problem.groups, {}, 0, counter);
        REQUIRE(state.best());
        CHECK(state.best()->numerator <= tree.root_bound() * 11 / 10);
    }
}

TEST_CASE("few moves mends floors, sizes and a rare conflict with few moves") {
    Random random(seed());
    Problem problem = dealt_in_turn(random, 3'000, 6, 6);
    for (Group& group : problem.groups) {
        group = {{group.sum.high - group.sum.high / 50, group.sum.high}, {500, 500}};
    }
    problem.rules.tallies = {{{{0, 1}}}};
    problem.rules.profiles.push_back({.amounts = {{0, 1}}, .cost = 1, .homes = {{0, 1}}});
    problem.rules.profile_of[0] = problem.rules.profile_of[6] = problem.rules.profile_of[12] = 6;
    const SearchState state = after_few_moves(sorted_for_moves(problem), 1, 20'000'000);
    REQUIRE(state.best());
    CHECK(state.best()->numerator < 100);
}

}  // namespace kss::testing
