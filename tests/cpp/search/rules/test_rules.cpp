// The search under rules on items, against every assignment.
#include <set>

#include "core/symmetry.hpp"
#include "search/exact/bin_completion/bin_completion_engine.hpp"
#include "search/exact/cover/cover_engine.hpp"
#include "search/heuristics/greedy.hpp"
#include "search/heuristics/rebalancing.hpp"
#include "search/rules/exchanges.hpp"
#include "search/rules/placement.hpp"
#include "search/rules/relaxation.hpp"
#include "solver/merged.hpp"
#include "solver/solutions.hpp"
#include "support/engine_runs.hpp"
#include "support/rule_cases.hpp"

namespace kss::testing {
namespace {

Problem bundled_problem(Random& random) {
    return ruled_problem(random);
}

// Too large for brute force.
Problem larger_ruled_problem(Random& random) {
    return with_random_rules(random, mid_sized_problem(random, any_objective(random), 300));
}

std::optional<Assignment> best_answer(const Problem& problem) {
    std::optional<Assignment> answer;
    Goal best;
    for_each_answer(problem, [&](const Assignment& assignment, Score score) {
        if (!beats(problem.objective, score, best)) return;
        best = score;
        answer = assignment;
    });
    return answer;
}

}  // namespace

TEST_CASE("each engine that takes rules is sound alone, and the complete ones settle every problem") {
    int feasible = 0;
    int found_locally = 0;
    for_problems(1200, bundled_problem, [&](const Problem& problem, Random&) {
        if (problem.rules.empty()) return;
        Instance instance = instance_of(Merged(problem, false).problem());
        if (!instance.has_rules()) return;
        const std::optional<Assignment> answer = best_answer(instance.problem);
        const Goal best = answer ? evaluate(instance.problem, *answer) : Goal();
        if (answer) instance = with_known_answer(std::move(instance), *answer);
        REQUIRE(check_settles(make_item_placement, instance, best));
        REQUIRE(check_settles(make_group_placement, instance, best));
        for (const Make make : {make_bin_completion, make_weakening, make_cover_engine}) {
            check_settles(make, instance, best);
        }
        const Bounds bounds(instance);
        const SearchState local = run_alone(*make_rebalancing({instance, bounds, kEngineBytes}), instance, 5, 10'000);
        require_sound(local, best);
        feasible += best ? 1 : 0;
        found_locally += local.best() ? 1 : 0;
    });
    CHECK(feasible > 200);
    CHECK(found_locally > feasible * 3 / 4);
}

TEST_CASE("with rules, and any techniques switched off, the answer is the best") {
    const auto may_go = [](std::string_view name) {
        return name != "search" && name != "merging" && name != "placement" && name != "bin_completion" &&
               name != "relaxation";
    };
    for_problems(2000, bundled_problem, [&](const Problem& problem, Random& random) {
        Budget budget({.switches = random.below(3) == 0 ? Switches() : random_switches(random, may_go)});
        const Outcome outcome = solve(problem, {}, budget);
        const Goal best = brute_force(problem);
        REQUIRE(outcome.status == (best ? Status::optimal : Status::infeasible));
        if (best) REQUIRE(evaluate(problem, outcome.assignment.value()) == best);
    });
}

TEST_CASE("the relaxation and the bounds from rules never rule out an answer, and settle some problems alone") {
    int settled = 0;
    for_problems(600, bundled_problem, [&](const Problem& problem, Random&) {
        const Instance instance = instance_of(problem.rules.empty() ? problem : Merged(problem, false).problem());
        const Bounds bounds(instance);
        const auto engine = start_engine(make_relaxation, {instance, bounds, kEngineBytes});
        if (!engine) return;
        SearchState state(instance);
        Budget budget;
        WorkCounter counter(budget);
        engine->advance(0, state, counter);
        settled += state.settled() ? 1 : 0;
        if (!state.settled()) bounds.tighten(state, counter);
        require_sound(state, brute_force(instance.problem));
    });
    CHECK(settled > 50);
}

TEST_CASE("a few items that cannot be placed are found among many others") {
    RuleLists lists{.apart = {{0, 1, 1, 2, 0, 2}, {2, 4, 6}}};
    for (int32_t item = 3; item < 400; ++item) {
        lists.apart.entries.insert(lists.apart.entries.end(), {item, item + 1});
        lists.apart.ends.push_back(std::ssize(lists.apart.entries));
    }
    Problem problem{std::vector<int64_t>(1000), std::vector<Group>(2), true, Objective::min_max};
    std::iota(problem.values.begin(), problem.values.end(), 1);
    impose(rules_of(lists, 1000, 2), problem);
    Switches switches;
    switches.techniques.switch_off("placement");
    switches.techniques.switch_off("group_placement");
    Budget budget({.work = 20'000'000, .switches = switches});
    CHECK(solve(problem, {}, budget).status == Status::infeasible);
}

TEST_CASE("the complete searches agree under rules on larger problems") {
    int compared = 0;
    for_problems(120, larger_ruled_problem, [&](const Problem& problem, Random&) {
        if (problem.rules.empty()) return;
        const Instance instance = instance_of(Merged(problem, false).problem());
        const Bounds bounds(instance);
        SearchState together(instance);
        int settled = 0;
        for (const Make make : {make_item_placement, make_group_placement, make_bin_completion, make_cover_engine}) {
            const auto engine = start_engine(make, {instance, bounds, kEngineBytes});
            if (!engine) continue;
            const SearchState state = run_alone(*engine, instance, 30, 10'000);
            together.merge(state);  // It throws at a contradiction.
            settled += state.settled() ? 1 : 0;
        }
        compared += settled > 1 ? 1 : 0;
    });
    CHECK(compared > 40);
}

TEST_CASE("under rules, solutions gives each answer once, up to items and groups that nothing tells apart") {
    const auto draw = [](Random& random) {
        return with_random_rules(random, random_problem(random, Objective::none, one_of(random, {-3, 0, 1}), 4), false);
    };
    int64_t answers = 0;
    for_problems(400, draw, [&](const Problem& problem, Random& random) {
        if (problem.rules.empty() || problem.objective != Objective::none) return;
        const Symmetry symmetry(problem, {});
        const auto print_of = [&](const Assignment& assignment) {
            std::vector<uint64_t> contents(problem.groups.size());
            for (size_t item = 0; item < assignment.size(); ++item) {
                if (assignment[item] == kUnused) continue;
                contents[assignment[item]] +=
                    Random(problem.values[item]).branch(problem.rules.profile_of[item]).next();
            }
            uint64_t print = 0;
            for (int64_t group = 0; group < std::ssize(contents); ++group) {
                int64_t first = 0;
                while (symmetry.kind_of(first) != symmetry.kind_of(group)) {
                    ++first;
                }
                print += Random(contents[group]).branch(first).next();
            }
            return print;
        };
        std::set<uint64_t> expected;
        for_each_answer(problem, [&](const Assignment& assignment, Score) { expected.insert(print_of(assignment)); });
        const auto may_go = [](std::string_view name) { return name == "placement" || name == "cover_search"; };
        Budget budget({.switches = random_switches(random, may_go)});
        Solutions solutions(problem, {});
        for (; const std::optional<Outcome> next = solutions.next(budget); ++answers) {
            REQUIRE(expected.erase(print_of(next->assignment.value())) == 1);
        }
        REQUIRE(expected.empty());
    });
    CHECK(answers > 500);
}

TEST_CASE("exchanges keep every rule that holds") {
    int changed = 0;
    for_problems(300, larger_ruled_problem, [&](const Problem& problem, Random& random) {
        if (problem.rules.empty()) return;
        Problem loose = Merged(problem, false).problem();
        loose = {.values = loose.values, .groups = loose.groups, .place_all = loose.place_all, .rules = loose.rules};
        std::ranges::for_each(loose.groups, [](Group& group) { group.sum = kAnySum; });
        if ((loose.rules.features() & ~kGroupRules) != 0) return;
        const Instance instance = instance_of(loose);
        if (!instance.has_rules()) return;
        WorkCounter counter(kHuge);
        std::vector<Bin> bins = bins_of(instance, Assignment(instance.items(), kUnused), counter);
        const std::vector<Group> aims(instance.groups() + 1, {{0, 0}});
        RuledSplit split(instance, bins, aims);
        for (split.start(random, counter); split.is_worth_mending();) {
            split.mend(random, counter);
        }
        const auto present = [&] {
            Assignment assignment;
            for (int32_t item = 0; item < instance.items(); ++item) {
                assignment.push_back(split.bin_of(item) == instance.groups() ? kUnused : split.bin_of(item));
            }
            return assignment;
        };
        const Assignment start = present();
        if (!evaluate(instance.problem, start)) return;
        Exchanges exchanges(instance, split, 20);
        for (int32_t round = 0; round < 10; ++round) {
            const auto first = static_cast<int32_t>(round % bins.size());
            const int64_t aim = bins[first].sum + instance.problem.values[0] * (round % 3 - 1);
            exchanges.resplit(first, static_cast<int32_t>((first + 1) % bins.size()), {{aim, aim}, {kAnySum}, 8},
                              random, counter);
            REQUIRE(evaluate(instance.problem, present()));
        }
        changed += present() != start ? 1 : 0;
    });
    CHECK(changed > 30);
}

TEST_CASE("under rules, costs that could pass the limit are refused, since bins need not merge") {
    Problem problem{std::vector<int64_t>(8, 1), {{{0, 100}}}, true, Objective::min_cost, {}, {{kMaxMagnitude / 2}}};
    CHECK_NOTHROW(validate(problem));
    impose(rules_of({.apart = {first_numbers(8), {8}}}, 8, 1), problem);
    CHECK_THROWS_WITH(validate(problem), doctest::Contains("could pass 2**62"));
}

TEST_CASE("groups that presolve makes alike stay apart from another kind between them") {
    Problem problem{std::vector<int64_t>(6, 4), {}, false, Objective::max_total};
    problem.groups = {{{0, 4}}, {{0, 4}}, {{0, 4}}, {{0, 5}, {0, 0}}, {{0, 6}}};
    Budget budget;
    CHECK(solve(problem, {}, budget).objective == Score{16});
}

}  // namespace kss::testing
