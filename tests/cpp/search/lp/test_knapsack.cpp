// The knapsack pricing, against a list of all patterns.
#include "search/lp/knapsack.hpp"
#include "search/lp/reduced_costs.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {

TEST_CASE("the knapsack finds the heaviest pattern in the windows, and reads it back") {
    const auto draw = [](Random& random) {
        const Window size = one_of<Window>(random, {{}, {}, {0, 3}, {2, 5}, {3, 3}});
        return Problem{repeated_values(random, random.between(1, 6), {0, 25}, 600), {Group{{}, size}}};
    };
    Knapsack knapsack;  // one for all, as diving fills one table again and again
    int with_pattern = 0;
    int without = 0;
    for_problems(1500, draw, [&](const Problem& problem, Random& random) {
        const Instance instance = instance_of(problem, true);
        FreeItems free(instance);
        ReducedCosts costs;
        for (int32_t run = 0; run < instance.runs(); ++run) {
            if (random.below(4) == 0) free.take(run);
            costs.weights.push_back(random.between(-1000, 1000));
        }
        const Group envelope{{0, random.between(0, 80)}, intersect(problem.groups[0].size, {0, instance.items()})};
        WorkCounter counter(kHuge);
        knapsack.fill(instance, free.counts(), costs.weights, envelope, counter);

        const int64_t high = random.between(0, envelope.sum.high);
        const Group group{{high - one_of(random, {0, 3, 100}), high}, envelope.size};
        INFO("sum ", group.sum.low, "..", group.sum.high);
        int64_t heaviest = Knapsack::kLightest;
        int64_t heaviest_with_items = Knapsack::kLightest;
        for (const Pattern& pattern : all_patterns(free.counts())) {
            if (!group.accepts(instance.sum_of(pattern), std::ssize(pattern))) continue;
            heaviest = std::max(heaviest, costs.weight_of(pattern));
            if (!pattern.empty()) heaviest_with_items = std::max(heaviest_with_items, costs.weight_of(pattern));
        }
        const auto require_readable = [&](const Knapsack::Pick& pick, bool led) {
            Pattern pattern;
            knapsack.read(pick, led, pattern);
            REQUIRE(std::ranges::is_sorted(pattern));
            REQUIRE(free.contains(pattern));
            REQUIRE(group.accepts(instance.sum_of(pattern), std::ssize(pattern)));
            REQUIRE(costs.weight_of(pattern) == pick.weight);
        };
        REQUIRE(knapsack.best(group).weight == heaviest);
        ++(heaviest == Knapsack::kLightest ? without : with_pattern);
        if (heaviest > Knapsack::kLightest) require_readable(knapsack.best(group), false);

        // Every pattern with an item has some first piece.
        int64_t heaviest_led = Knapsack::kLightest;
        for (int64_t piece = 0; piece < knapsack.pieces(); ++piece) {
            const Knapsack::Pick pick = knapsack.best_led_by(piece, group);
            if (pick.weight < Knapsack::kLightest / 2) continue;
            require_readable(pick, true);
            heaviest_led = std::max(heaviest_led, pick.weight);
        }
        REQUIRE(heaviest_led == heaviest_with_items);
    });
    CHECK(with_pattern > 300);
    CHECK(without > 100);
}

TEST_CASE("weights far below zero are overrated, and never overflow") {
    const Instance instance({std::vector<int64_t>(200, 1), {Group{}}});
    const Group all{{200, 200}, {0, 200}};
    Knapsack knapsack;
    WorkCounter counter(kHuge);
    knapsack.fill(instance, instance.run_lengths(), std::array{-(int64_t{1} << 30)}, all, counter);
    CHECK(knapsack.best(all).weight == Knapsack::kLightest);
    CHECK(knapsack.best({{0, 200}, all.size}).weight == 0);
}

}  // namespace kss::testing
