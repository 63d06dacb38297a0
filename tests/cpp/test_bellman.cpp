#include <doctest/doctest.h>

#include "algorithms/split.hpp"
#include "core/random.hpp"

using namespace kss;
using Point = std::vector<int64_t>;

TEST_CASE("a split is found exactly when one exists") {
    Random random(1);
    Budget budget;
    const auto random_table = [&] {
        BitTable table({random.below(3), random.below(200)}, budget);
        for (int point = 0; point < 12; ++point) {
            table.set(Point{random.between(0, table.bounds()[0]), random.between(0, table.bounds()[1])});
        }
        return table;
    };
    for (int round = 0; round < 2000; ++round) {
        const BitTable first = random_table();
        const BitTable second = random_table();
        const Point target = {random.below(4), random.below(300)};
        std::optional<Point> expected;
        first.for_each([&](std::span<const int64_t> point) {
            const Point rest = {target[0] - point[0], target[1] - point[1]};
            if (!expected && second.test(rest)) expected = rest;
        });
        const auto split = find_split(first, second, target, budget);
        REQUIRE(split.has_value() == expected.has_value());
        if (!split) continue;
        CHECK(split->second == *expected);
        CHECK(split->first == Point{target[0] - split->second[0], target[1] - split->second[1]});
    }
}
