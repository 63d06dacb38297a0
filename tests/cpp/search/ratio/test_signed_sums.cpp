// Signed sums alone.
#include "search/ratio/signed_sums.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {

TEST_CASE("signed sums settle a problem alone") {
    check_settles_alone(make_signed_sums);
}

TEST_CASE("signed sums in four lists settle a problem alone") {
    int applied = 0;
    const auto check = [&](const Instance& instance, const Goal& best) {
        const Bounds bounds(instance);
        const EngineContext context{instance, bounds, kEngineBytes};
        if (!signed_sums_applies(context)) return;
        const SearchState state = run_alone(*make_signed_sums_splitting(context, 1), instance, 1'000'000);
        REQUIRE(state.settled());
        require_sound(state, best);
        ++applied;
    };
    for_instances(1500, varied_problem, check);
    for_instances(200, any_mid_sized_problem, check);
    CHECK(applied > 10);
}

}  // namespace kss::testing
