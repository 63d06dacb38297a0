// The engine for the fewest items, alone.
#include "search/heuristics/blocks.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {

TEST_CASE("blocks claim nothing false and find most optima") {
    int feasible = 0;
    int reached = 0;
    const auto draw = [](Random& random) {
        Problem problem = random.below(4) == 0
                              ? mid_sized_problem(random, Objective::fewest_items, 200)
                              : random_problem(random, Objective::fewest_items, one_of(random, {-30, 0}), 30);
        problem.place_all = false;
        return problem;
    };
    for_instances(400, draw, [&](const Instance& instance, const Goal& best) {
        const Bounds bounds(instance);
        const SearchState state = run_alone(*make_blocks({instance, bounds, 1 << 20}), instance, 40);
        require_sound(state, best);
        feasible += best ? 1 : 0;
        reached += best && state.best() == best ? 1 : 0;
    });
    CHECK(reached > feasible * 3 / 4);
}

// Only the largest items are enough, so the planted number is the least.
TEST_CASE("blocks settle groups of many items, of either sign") {
    Random random(seed());
    for (const int64_t sign : {1, -1}) {
        Problem problem{{}, std::vector(6, Group{{0, 0}}), false, Objective::fewest_items};
        for (int64_t item = 0; item < 2000; ++item) {
            problem.values.push_back(sign * random.between(1, 20'000));
        }
        std::ranges::sort(problem.values, {}, [&](int64_t value) { return -sign * value; });
        for (int64_t item = 0; item < 600; ++item) {
            Window& sum = problem.groups[random.below(6)].sum;
            sum = minus(sum, -problem.values[item == 599 ? 1500 : item]);
        }
        const Instance instance = instance_of(problem);
        const Bounds bounds(instance);
        const SearchState state = run_alone(*make_blocks({instance, bounds, 1 << 24}), instance, 100, 100'000);
        REQUIRE(state.settled());
        CHECK(state.best() == Score{600});
    }
}

}  // namespace kss::testing
