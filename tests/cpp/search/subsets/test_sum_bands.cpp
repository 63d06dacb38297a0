// Subsets by ascending sum, against a list of them all.
#include <set>

#include "search/subsets/sum_bands.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

// Returns how often the band was cut.
int list_band(SumBands& bands, int64_t low, int64_t keep_from) {
    WorkCounter counter(kHuge);
    bands.open(low, keep_from, counter);
    int cuts = 0;
    for (SumBands::Status status = SumBands::Status::listing; status != SumBands::Status::complete;) {
        const Window before = bands.band();
        WorkCounter turn(100);
        status = bands.step(turn);
        REQUIRE(status != SumBands::Status::too_large);
        cuts += bands.band() != before ? 1 : 0;
    }
    return cuts;
}

}  // namespace

TEST_CASE("each subset is in exactly one band, even where a band is cut") {
    // The values are narrow, so a cut often falls on a sum that subsets have.
    const auto draw = [](Random& random) {
        return Problem{repeated_values(random, random.between(5, 8), {one_of(random, {1, 30, 50}), 60}, 400),
                       {Group{}}};
    };
    int cuts = 0;
    for_problems(100, draw, [&](const Problem& problem, Random& random) {
        const Instance instance = instance_of(problem, true);
        const std::vector<Pattern> all = all_patterns(instance.run_lengths());
        const int64_t overlap = one_of(random, {0, 3});
        SumBands bands(instance, {{0, instance.values.total()}}, 1 << 24, one_of(random, {4, 16}));
        for (int64_t low = 0; low <= instance.values.total(); low = bands.band().high + 1) {
            cuts += list_band(bands, low, low - overlap);
            const Window sums{low - overlap, bands.band().high};
            INFO("sums ", sums.low, "..", sums.high);
            REQUIRE(bands.band().low == low);
            REQUIRE(sums.high >= low);
            const auto entries = bands.subsets().entries();
            REQUIRE(std::ranges::is_sorted(entries, {}, &PatternList::Entry::sum));
            REQUIRE(std::ranges::count_if(entries, [&](const PatternList::Entry& entry) { return entry.sum < low; }) ==
                    bands.first_of_band());
            std::multiset<Pattern> listed;
            for (const PatternList::Entry& entry : entries) {
                const std::span<const int32_t> pattern = bands.subsets().pattern(entry);
                listed.emplace(pattern.begin(), pattern.end());
            }
            std::multiset<Pattern> expected;
            for (const Pattern& pattern : all) {
                if (sums.contains(instance.sum_of(pattern))) expected.insert(pattern);
            }
            REQUIRE(listed == expected);
        }
    });
    CHECK(cuts > 200);
}

}  // namespace kss::testing
