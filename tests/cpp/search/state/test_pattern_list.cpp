// Sorting a list of patterns.
#include <tuple>

#include "search/state/pattern_list.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {

TEST_CASE("a sorted pattern list goes by kind, descending sum and size, and keeps each pattern") {
    Random random(seed());
    for (const int64_t largest : {int64_t{0}, int64_t{5}, int64_t{1'000'000}, kMaxMagnitude}) {
        PatternList list;
        std::vector<std::tuple<int32_t, int64_t, size_t, Pattern>> expected;
        for (int32_t index = 0; index < 6'000; ++index) {
            const auto kind = one_of<int32_t>(random, {0, 0, 0, 2});
            const int64_t size = random.below(largest + 1);
            const int64_t sum = random.below(2) == 0 ? size : -size;
            const Pattern pattern(random.below(4), index);
            REQUIRE(list.add(sum, kind, pattern, kHuge));
            expected.emplace_back(kind, -sum, pattern.size(), pattern);
        }
        WorkCounter counter(kHuge);
        list.sort(4, counter);
        std::ranges::sort(expected);
        decltype(expected) sorted;
        for (const PatternList::Entry& entry : list.entries()) {
            const std::span<const int32_t> runs = list.pattern(entry);
            sorted.emplace_back(entry.kind, -entry.sum, runs.size(), Pattern(runs.begin(), runs.end()));
        }
        CHECK(sorted == expected);
    }
}

}  // namespace kss::testing
