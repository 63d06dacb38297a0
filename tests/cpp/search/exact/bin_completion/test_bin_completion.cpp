// The engines that run bin completion. ../test_exact_search.cpp has the search under one goal.
#include "search/exact/bin_completion/bin_completion_engine.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {

TEST_CASE("bin completion settles a problem alone, even with no memory") {
    check_settles_alone(make_bin_completion);
    check_settles_alone(make_bin_completion, 0);
}

TEST_CASE("iterative weakening settles a problem alone") {
    check_settles_alone(make_weakening);
}

TEST_CASE("dominance leaves negative values alone") {
    const Instance instance =
        instance_of({{-127, 784, -263, -256, 784, -138, 167}, std::vector(3, Group{{0, 906}, {2}}), true});
    check_settles(make_bin_completion, instance, MultisetOracle(instance.problem).best());
}

}  // namespace kss::testing
