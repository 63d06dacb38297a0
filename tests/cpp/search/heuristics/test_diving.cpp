// Diving alone.
#include "search/heuristics/diving.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {

TEST_CASE("diving refutes only what the oracle does") {
    int settled = 0;
    const auto check = [&](const Instance& instance, const Goal& best) {
        const Bounds bounds(instance);
        const auto engine = start_engine(make_diving, {instance, bounds, 1 << 20});
        if (!engine) return;
        const SearchState state = run_alone(*engine, instance, 200);
        require_sound(state, best);
        settled += state.settled() && state.source() == Source::search ? 1 : 0;
    };
    for_instances(1000, varied_problem, check);
    for_instances(100, any_mid_sized_problem, check);
    CHECK(settled > 20);
}

}  // namespace kss::testing
