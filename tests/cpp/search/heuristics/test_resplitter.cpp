// Re-splitting two bins, against a list of all splits.
#include "search/heuristics/resplitter.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

struct TwoBins {
    TwoBins(Random& random, int64_t items, Window range) {
        for (int32_t item = 0; item < items; ++item) {
            Bin& bin = random.below(2) == 0 ? first : second;
            bin.items.push_back(item);
            bin.sum += values.emplace_back(random.between(range.low, range.high));
        }
    }

    [[nodiscard]] int64_t sum_of(std::span<const int32_t> items) const {
        int64_t sum = 0;
        for (const int32_t item : items) {
            sum += values[item];
        }
        return sum;
    }

    Window some_aim(Random& random) const {
        const int64_t low = (first.sum + second.sum) / 100 * random.between(0, 100);
        return {low, low + one_of(random, {0, 1, 1000})};
    }

    // Each item must end in one bin, the sums must be right, and the first bin must be as the request allows.
    void resplit(const Resplitter::Request& request, Random& random) {
        WorkCounter counter(kHuge);
        Resplitter(values).resplit(first, second, request, random, counter);
        std::vector<int32_t> items = first.items;
        items.insert(items.end(), second.items.begin(), second.items.end());
        std::vector<int32_t> all(values.size());
        std::iota(all.begin(), all.end(), 0);
        std::ranges::sort(items);
        REQUIRE(items == all);
        REQUIRE(first.sum == sum_of(first.items));
        REQUIRE(second.sum == sum_of(second.items));
        REQUIRE(request.allowed.accepts(first.sum, first.size()));
    }

    std::vector<int64_t> values;
    Bin first;
    Bin second;
};

}  // namespace

TEST_CASE("a re-split of all the items is the nearest that is allowed") {
    Random random(seed());
    int improved = 0;
    int cut_short = 0;
    for (int round = 0; round < 600 * effort(); ++round) {
        CAPTURE(round);
        TwoBins bins(random, random.between(0, 10), {one_of(random, {1, -1'000'000}), 1'000'000});
        Resplitter::Request request{.aim = bins.some_aim(random), .allowed = {kAnySum}, .sample = 10};
        if (random.below(2) == 0)
            request.allowed.size = {bins.first.size() - random.below(2), bins.first.size() + random.below(2)};
        if (random.below(2) == 0) request.allowed.sum.high = bins.first.sum + random.below(500'000);
        int64_t nearest = kHuge;
        for (const Pattern& items : all_patterns(std::vector<int32_t>(bins.values.size(), 1))) {
            const int64_t sum = bins.sum_of(items);
            if (request.allowed.accepts(sum, std::ssize(items)))
                nearest = std::min(nearest, distance(request.aim, sum));
        }
        const int64_t before = distance(request.aim, bins.first.sum);
        bins.resplit(request, random);
        const int64_t after = distance(request.aim, bins.first.sum);
        REQUIRE(Window{nearest, before}.contains(after));
        improved += after < before ? 1 : 0;
        cut_short += after > nearest ? 1 : 0;
    }
    CHECK(improved > 300);
    // The scan has a quota, which a long run of ever nearer splits can use up.
    CHECK(cut_short <= improved / 100);
}

TEST_CASE("a re-split of a sample, or of bundles, never moves away from the aim") {
    Random random(seed());
    for (int round = 0; round < 600 * effort(); ++round) {
        CAPTURE(round);
        TwoBins bins(random, random.between(1, 200), {0, one_of(random, {3, 1000, kMaxMagnitude / 256})});
        Resplitter::Request request{.aim = bins.some_aim(random),
                                    .allowed = {kAnySum},
                                    .sample = 8,
                                    .differenced = one_of(random, {0, 64}),
                                    .keep_sizes = random.below(2) == 0};
        if (request.keep_sizes) request.allowed.size = {bins.first.size(), bins.first.size()};
        const int64_t before = distance(request.aim, bins.first.sum);
        bins.resplit(request, random);
        REQUIRE(distance(request.aim, bins.first.sum) <= before);
    }
}

TEST_CASE("differencing comes far nearer than a sample of the same size") {
    Random random(seed());
    int far_nearer = 0;
    for (int round = 0; round < 20; ++round) {
        const TwoBins start(random, 500, {1, int64_t{1} << 48});
        const int64_t half = (start.first.sum + start.second.sum) / 2;
        const auto miss = [&](int64_t differenced) {
            TwoBins bins = start;
            for (int moves = 0; moves < 20; ++moves) {
                bins.resplit({.aim = {half, half}, .allowed = {kAnySum}, .sample = 12, .differenced = differenced},
                             random);
            }
            return std::abs(bins.first.sum - half);
        };
        far_nearer += miss(256) < miss(0) / 100 ? 1 : 0;
    }
    CHECK(far_nearer > 12);
}

TEST_CASE("the birthday method hits an aim that a whole sample for the same work would miss") {
    Random random(seed());
    for (const bool keep_sizes : {false, true}) {
        // A whole sample of 30 would hit one aim in 2^12.
        TwoBins bins(random, 100, {1, int64_t{1} << 40});
        const int64_t half = (bins.first.sum + bins.second.sum) / 2;
        Resplitter::Request request{.aim = {half, half}, .allowed = {kAnySum}, .sample = 30};
        if (keep_sizes)
            request.allowed.size = {std::min<int64_t>(bins.first.size(), 50), std::max<int64_t>(bins.first.size(), 50)};
        for (int moves = 0; moves < 200 && bins.first.sum != half; ++moves) {
            bins.resplit(request, random);
        }
        CHECK(bins.first.sum == half);
    }
}

}  // namespace kss::testing
