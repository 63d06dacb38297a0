// Rebalancing alone.
#include "search/heuristics/rebalancing.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {

TEST_CASE("rebalancing claims nothing false and finds most optima") {
    int feasible = 0;
    int reached = 0;
    for_instances(400, varied_problem, [&](const Instance& instance, const Goal& best) {
        const Bounds bounds(instance);
        const SearchState state = run_alone(*make_rebalancing({instance, bounds, 1 << 20}), instance, 100);
        require_sound(state, best);
        feasible += best ? 1 : 0;
        reached += best && state.best() == best ? 1 : 0;
    });
    CHECK(reached > feasible * 3 / 4);
}

}  // namespace kss::testing
