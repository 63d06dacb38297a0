// Rules on items in the pattern search: their own form, the greedy packing, the bound, and the engine for fixed groups.
#include "search/patterns/greedy_packing.hpp"
#include "search/patterns/pattern_engine.hpp"
#include "search/patterns/rule_bound.hpp"
#include "support/engine_runs.hpp"
#include "support/pattern_cases.hpp"

namespace kss::testing {
namespace {

// One of each value from `items` down to 1, in any number of bins of this capacity.
PatternProblem countdown_under(const Rules& rules, int64_t items, int64_t capacity) {
    PatternProblem problem{{}, {{{{0, capacity}}, {0, items}, 1}}};
    for (int64_t value = items; value > 0; --value) {
        problem.items.push_back({value, {1, 1}});
    }
    problem.rules = std::make_shared<BinRules>(rules, first_numbers(items), first_numbers(1));
    return problem;
}

Rules no_rules_yet(int64_t items) {
    return {.profile_of = first_numbers(items), .profiles = std::vector<Profile>(items)};
}

void add_quota(Rules& rules, Window window, const std::vector<int64_t>& members) {
    for (const int64_t item : members) {
        rules.profiles[item].amounts.push_back({static_cast<int32_t>(rules.tallies.size()), 1});
    }
    rules.tallies.push_back({{window}});
}

std::vector<int64_t> every(int64_t step, int64_t end) {
    std::vector<int64_t> members;
    for (int64_t item = 0; item < end; item += step) {
        members.push_back(item);
    }
    return members;
}

int64_t ruled_greedy_cost(const PatternProblem& problem) {
    WorkCounter counter(kHuge);
    const std::optional<Packing> packing = ruled_bins_first(problem, counter);
    return packing ? cost_of(problem, *packing).value() : kHuge;
}

int64_t rule_bound_of(const PatternProblem& problem) {
    WorkCounter counter(kHuge);
    return least_cost_by_rules(problem, counter);
}

}  // namespace

TEST_CASE("an open bin admits what the rules do, and so do the rules that are spelled out again") {
    Random random(seed());
    std::array<int, 2> verdicts{};
    for (int round = 0; round < 200 * effort(); ++round) {
        const int64_t items = one_of(random, {3, 6, 20, 70});
        const Rules rules = random_bin_rules(random, items, 3);
        const std::vector<int32_t> groups{2, 0};
        const BinRules own(rules, first_numbers(items), groups);
        Holding judge(rules);
        OpenBin bin(own);
        for (int draw = 0; draw < 10; ++draw) {
            const auto kind = static_cast<int32_t>(random.below(2));
            std::vector<int32_t> members;
            std::vector<Copies> contents;
            for (int64_t left = random.between(1, 4); left > 0; --left) {
                contents.push_back({members.emplace_back(random.below(items)), 1});
            }
            combine_copies(contents);
            const bool is_valid = judge.admits(groups[kind], members);
            ++verdicts[is_valid ? 1 : 0];
            REQUIRE(bin.admits(kind, contents) == is_valid);
            if (draw > 1) continue;
            const Rules again = own.spelled_out(members, std::array{1 - kind, kind, kind});
            REQUIRE((again.empty() || Holding(again).admits(2, first_numbers(std::ssize(members)))) == is_valid);
        }
    }
    CHECK(std::ranges::min(verdicts) > 300);
}

TEST_CASE("the greedy packing keeps the rules, and their bound never passes the least cost") {
    int feasible = 0;
    int found = 0;
    int reached = 0;
    int refuted = 0;
    for_pattern_problems(900, maybe_ruled_problem, [&](const PatternProblem& problem, Random&) {
        if (!problem.rules || !needs_only_room(problem)) return;
        const int64_t least = least_cost(Subproblem(problem));
        const int64_t bound = rule_bound_of(problem);
        REQUIRE(bound <= least);
        feasible += least < kHuge ? 1 : 0;
        found += ruled_greedy_cost(problem) < kHuge ? 1 : 0;
        (least < kHuge ? reached : refuted) += bound == least ? 1 : 0;
    });
    CHECK(4 * found > 3 * feasible);
    CHECK(reached > 10);
    CHECK(refuted > 10);
}

TEST_CASE("the bound counts a quota, a clique of pairs with a large item, and too few items for a floor") {
    Rules quota = no_rules_yet(20);
    add_quota(quota, {0, 3}, every(2, 20));
    CHECK(rule_bound_of(countdown_under(quota, 20, 1000)) == 4);
    // 9, 8 and 7 conflict in pairs, and none of them fits beside the 10.
    Rules pairs = no_rules_yet(10);
    for (const int64_t item : {1, 2, 3}) {
        add_quota(pairs, {0, 1}, {item, item % 3 + 1});
    }
    PatternProblem four = countdown_under(pairs, 10, 16);
    four.items.resize(4);
    CHECK(rule_bound_of(four) == 4);
    Rules floor = no_rules_yet(20);
    add_quota(floor, {2, kHuge}, every(4, 20));
    CHECK(rule_bound_of(countdown_under(floor, 20, 105)) == 2);
    CHECK(rule_bound_of(countdown_under(floor, 20, 104)) == kHuge);
}

TEST_CASE("many items with few conflicts get no graph, and the greedy packing looks past a full quota") {
    constexpr int64_t items = 6'000;
    Rules rules = no_rules_yet(items);
    add_quota(rules, {0, 1}, every(2, items));
    add_quota(rules, {0, 1}, {1, 3});
    const PatternProblem problem = countdown_under(rules, items, 3 * items);
    CHECK_FALSE(problem.rules->has_graph());
    CHECK(ruled_greedy_cost(problem) == items / 2);
    CHECK(rule_bound_of(problem) == items / 2);
}

TEST_CASE("the greedy packing saves what the floors of later bins need") {
    Rules rules = no_rules_yet(600);
    add_quota(rules, {1, kHuge}, every(8, 600));
    CHECK(ruled_greedy_cost(countdown_under(rules, 600, 3000)) <= 63);  // Their room alone asks for 61.
}

TEST_CASE("the pattern engine settles fixed groups under rules alone") {
    int applied = 0;
    int feasible = 0;
    for_problems(900, varied_problem, [&](Problem problem, Random& random) {
        const int64_t items = std::ssize(problem.values);
        const int64_t groups = std::ssize(problem.groups);
        if (groups < 3 || items > 6) return;
        problem.rules =
            restricted(random_bin_rules(random, items, groups), first_numbers(items), first_numbers(groups));
        const Instance instance = instance_of(problem);
        // Where sums are compared, it tries each goal in turn, and each value of the largest sum or height.
        const bool is_wide = instance.weighted() || instance.values.total() > 1000;
        if (instance.shares_distance() || (instance.traits().compares_groups && is_wide)) return;
        const Goal best = brute_force(instance.problem);
        if (instance.problem.rules.empty() || !check_settles(make_pattern_engine, instance, best)) return;
        ++applied;
        feasible += best ? 1 : 0;
    });
    CHECK(applied > 50);
    CHECK(feasible > 20);
}

}  // namespace kss::testing
