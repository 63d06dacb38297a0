// The beam search, alone.
#include "search/repair/beam_search.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {
namespace {

// Four or five targets, with equal values among the items, and sometimes a huge one. Some have no answer.
Problem few_targets(Random& random) {
    const int64_t groups = random.between(4, 5);
    const int64_t largest = one_of(random, {6, 60, 6000});
    Problem problem{repeated_values(random, 6, {0, largest}, 250), std::vector(groups, Group{{0, 0}})};
    problem.place_all = random.below(2) == 0;
    if (random.below(2) == 0) problem.values.push_back(5 * largest);
    for (const int64_t value : problem.values) {
        if (!problem.place_all && random.below(6) == 0) continue;
        Window& sum = problem.groups[random.below(groups)].sum;
        sum = minus(sum, -value);
    }
    const int64_t shift = one_of(random, {0, 0, 1});
    problem.groups[0].sum = minus(problem.groups[0].sum, -shift);
    problem.groups[1].sum = minus(problem.groups[1].sum, shift);
    problem.groups[2].sum.high += one_of(random, {0, 0, 2});
    return problem;
}

}  // namespace

TEST_CASE("the beam search claims nothing false, and finds nearly all answers among few items") {
    int feasible = 0;
    int found = 0;
    for_instances(200, few_targets, [&](const Instance& instance, const Goal& best) {
        const Bounds bounds(instance);
        const EngineContext context{instance, bounds, kEngineBytes};
        if (!instance.uses("beam_search") || !beam_search_applies(context)) return;
        const SearchState state = run_alone(*make_beam_search(context), instance, 100);
        require_sound(state, best);
        feasible += best ? 1 : 0;
        found += state.best() ? 1 : 0;
    });
    CHECK(feasible > 50);
    CHECK(found > feasible * 3 / 4);
}

TEST_CASE("the beam search fills planted targets from more items than a word has bits") {
    Random random(seed());
    Problem problem{{}, std::vector(35, Group{{0, 0}}), true};
    for (int item = 0; item < 70; ++item) {
        problem.values.push_back(random.between(1, 10'000));
        Window& sum = problem.groups[item % 35].sum;
        sum = minus(sum, -problem.values.back());
    }
    const Instance instance = instance_of(problem);
    const Bounds bounds(instance);
    CHECK(run_alone(*make_beam_search({instance, bounds, kEngineBytes}), instance, 400, 50'000).best());
}

}  // namespace kss::testing
