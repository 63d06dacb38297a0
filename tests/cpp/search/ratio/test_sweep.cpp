// The sweep alone. ../subsets/test_sum_bands.cpp has its bands.
#include "search/ratio/sweep.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {

TEST_CASE("the sweep settles a problem alone") {
    check_settles_alone(make_sweep);
}

TEST_CASE("the sweep loses nothing when it narrows a crowded band") {
    // The values are close, so the sums of seven crowd together, and wide, so only the two halves have equal sums.
    const auto draw = [](Random& random) {
        std::vector<int64_t> values = repeated_values(random, 14, {990'000'000'000, 1'000'000'000'000}, 0);
        values[0] += std::accumulate(values.begin() + 7, values.end(), int64_t{0}) -
                     std::accumulate(values.begin(), values.begin() + 7, int64_t{0});
        return Problem{values, std::vector(2, Group{{}, {1}}), false, Objective::min_difference};
    };
    for_problems(12, draw, [](const Problem& problem, Random&) {
        REQUIRE(check_settles(make_sweep, with_known_answer(instance_of(problem)), Score{0}));
    });
}

}  // namespace kss::testing
