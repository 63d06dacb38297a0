// How sums and sizes limit each other, against a list of all subsets.
#include "core/sorted_values.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {

TEST_CASE("sizes give the exact range of sums, and sums lose no size") {
    const auto draw = [](Random& random) {
        return Problem{repeated_values(random, random.between(1, 6), {one_of(random, {0, -20}), 20}, 200),
                       {Group{kAnySum}}};
    };
    int narrowed = 0;
    for_problems(500, draw, [&](const Problem& problem, Random& random) {
        const Instance instance = instance_of(problem, true);
        const int64_t fewest = random.between(0, instance.items());
        const Window sizes{fewest, random.between(fewest, instance.items())};
        const int64_t low = random.between(-30, 60);
        const Window sums{low, low + random.below(20)};
        const Window fitting = instance.values.sizes_for(sums, sizes);
        Window reached = kNoSum;
        for (const Pattern& pattern : all_patterns(instance.run_lengths())) {
            if (!sizes.contains(std::ssize(pattern))) continue;
            reached = hull(reached, instance.sum_of(pattern));
            if (sums.contains(instance.sum_of(pattern))) REQUIRE(fitting.contains(std::ssize(pattern)));
        }
        REQUIRE(instance.values.sums_for(sizes) == reached);
        narrowed += fitting != sizes ? 1 : 0;
    });
    CHECK(narrowed > 200);
}

}  // namespace kss::testing
