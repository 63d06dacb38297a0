// The lister of fills, against a table of the sums and sizes that subsets have.
#include <set>

#include "search/repair/fill_lister.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

bool some_subset_fits(std::span<const int64_t> values, const Group& want) {
    std::set<std::pair<int64_t, int64_t>> reached{{0, 0}};
    for (const int64_t value : values) {
        for (const auto& [sum, size] : std::vector(reached.begin(), reached.end())) {
            if (size < want.size.high) reached.emplace(sum + value, size + 1);
        }
    }
    return std::ranges::any_of(reached, [&](const auto& subset) { return want.accepts(subset.first, subset.second); });
}

Problem values_and_one_group(Random& random) {
    const int64_t unit = one_of(random, {1, 3});
    const int64_t least = one_of(random, {-8, 0, 6});
    Problem problem{std::vector<int64_t>(random.between(1, 40)), {}};
    for (int64_t& value : problem.values) {
        value = unit * random.between(least, 14);
    }
    std::ranges::sort(problem.values, std::greater());
    const int64_t low = random.between(2 * least, 90);
    const int64_t high = low + one_of(random, {0, 0, 4});
    const int64_t fewest = random.below(4);
    problem.groups.push_back({{low, high}, {fewest, fewest + one_of(random, {0, 2, 6})}});
    return problem;
}

}  // namespace

TEST_CASE("the lister finds fills exactly if there are any, unless it is cut short") {
    for_problems(150, values_and_one_group, [](const Problem& problem, Random& random) {
        const Instance instance(problem);
        const Group& want = problem.groups[0];
        const bool is_possible = some_subset_fits(problem.values, want);
        ItemList items(problem.values.size());
        std::iota(items.begin(), items.end(), 0);
        FillLister lister(instance, one_of<Preference>(random, {Preference::fewest, Preference::extremes}), 1 << 20);
        WorkCounter counter(kHuge);
        lister.list(items, want, 30, counter);
        if (is_possible) REQUIRE_FALSE(lister.found_impossible());

        const std::span<const ItemList> fills = lister.list(items, want, kHuge, counter);
        REQUIRE(fills.empty() != is_possible);
        REQUIRE(lister.found_impossible() != is_possible);
        for (const ItemList& fill : fills) {
            REQUIRE(std::ranges::adjacent_find(fill, std::greater_equal()) == fill.end());
            int64_t sum = 0;
            for (const int32_t item : fill) {
                sum += problem.values[item];
            }
            REQUIRE(want.accepts(sum, std::ssize(fill)));
        }
    });
}

}  // namespace kss::testing
