// The repair engine, alone.
#include "search/repair/repair.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {
namespace {

SearchState repaired(const Instance& instance, int turns, int64_t turn_length) {
    const Bounds bounds(instance);
    return run_alone(*make_repair({instance, bounds, kEngineBytes}), instance, turns, turn_length);
}

// Values of many magnitudes, each given to a random group. Some targets are then tiny, and some items fit few targets.
Problem planted_deposits(Random& random, int64_t items, int64_t groups) {
    Problem problem{{}, std::vector(groups, Group{{0, 0}}), true};
    for (int64_t item = 0; item < items; ++item) {
        const int64_t digits = random.between(8, 15);
        const int64_t value = random.between(1, int64_t{1} << digits);
        Window& sum = problem.groups[item < groups ? item : random.below(groups)].sum;
        sum = minus(sum, -value);
        problem.values.push_back(value);
    }
    return problem;
}

}  // namespace

TEST_CASE("repair claims nothing false, and finds most answers that reach the bound") {
    int reachable = 0;
    int reached = 0;
    const auto check = [&](const Instance& instance, const Goal& best) {
        const Bounds bounds(instance);
        if (!repair_applies({instance, bounds, kEngineBytes})) return;
        const SearchState state = repaired(instance, 10, 5000);
        require_sound(state, best);
        reachable += best && !state.beats(state.bound(), best) ? 1 : 0;
        reached += best && state.settled() ? 1 : 0;
    };
    for_instances(600, varied_problem, check);
    for_instances(100, any_mid_sized_problem, check);
    CHECK(reachable > 30);
    CHECK(reached > reachable * 3 / 4);
}

TEST_CASE("repair fills planted targets from all the items") {
    const auto draw = [](Random& random) { return planted_deposits(random, 300, 50); };
    for_problems(5, draw, [](const Problem& problem, Random&) {
        const Instance instance = instance_of(problem);
        CHECK(repaired(instance, 300, 100'000).best());
    });
}

TEST_CASE("repair gives up only the targets that no subset meets") {
    // No two of the values add up to a sum that is 3 modulo 4.
    Problem problem{{}, {}, false, Objective::most_groups};
    Random random(seed());
    for (int group = 0; group < 33; ++group) {
        const int64_t first = 4 * random.between(1000, 9000) + 1;
        const int64_t second = 4 * random.between(1000, 9000) + 1;
        const int64_t target = first + second + (group < 3 ? 1 : 0);
        problem.values.insert(problem.values.end(), {first, second});
        problem.groups.push_back({{target, target}, {1, 2}});
    }
    const Instance instance = instance_of(problem);
    const SearchState state = repaired(instance, 300, 100'000);
    REQUIRE(state.settled());
    CHECK(state.best() == Score{30});
}

TEST_CASE("repair fills capacities that need nearly the largest items") {
    Random random(seed());
    Problem problem{{}, std::vector(30, Group{{0, 1000}, {0, 4}}), false, Objective::max_total};
    for (int group = 0; group < 30; ++group) {
        int64_t left = 1000;
        for (int item = 0; item < 3; ++item) {
            problem.values.push_back(random.between(215, 285));
            left -= problem.values.back();
        }
        problem.values.push_back(left);
        problem.values.push_back(random.between(1, 200));
    }
    const Instance instance = instance_of(problem);
    const SearchState state = repaired(instance, 300, 100'000);
    CHECK(state.best() == Score{30'000});
}

}  // namespace kss::testing
