// First repeat alone.
#include "search/ratio/first_repeat.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {

TEST_CASE("first repeat settles a problem alone") {
    const auto draw = [](Random& random) {
        const Group group{{0, random.between(0, 150)}, {1}};
        return Problem{
            random_problem(random, Objective::none, 0, 90).values, {group, group}, false, Objective::equal_sums};
    };
    for_instances(400, draw, [](const Instance& instance, const Goal& best) {
        REQUIRE(check_settles(make_first_repeat, instance, best));
    });
}

}  // namespace kss::testing
