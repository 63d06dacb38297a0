// The nogood cache, and what bin completion may put in it.
#include <set>

#include "search/exact/bin_completion/bin_completion_engine.hpp"
#include "support/engine_runs.hpp"
#include "support/exact_searches.hpp"

namespace kss::testing {

TEST_CASE("the nogood cache claims only what it was told") {
    Random random(seed());
    // Runs of 1 to 7 items, so that fields would straddle the words of a key.
    std::vector<int64_t> values;
    for (int64_t value = 70; value > 0; --value) {
        values.insert(values.end(), value % 7 + 1, value);
    }
    const Instance instance({values, std::vector<Group>(4)});
    NogoodCache cache;
    REQUIRE(cache.lay_out(instance));
    std::set<std::tuple<int32_t, int32_t, int64_t, int64_t>> told;
    int hits = 0;
    for (int round = 0; round < 20'000; ++round) {
        const auto run = static_cast<int32_t>(random.below(instance.runs()));
        const auto taken = static_cast<int32_t>(random.between(1, instance.run_length(run)));
        const int64_t group = random.below(4);
        const int64_t missed = random.below(3);
        FreeItems free(instance);
        free.take(Pattern(taken, run));
        const NogoodCache::Key key = cache.key_of(free, group, missed);
        if (!cache.empty() && cache.contains(key)) {
            REQUIRE(told.contains({run, taken, group, missed}));
            ++hits;
        } else if (random.below(8) == 0) {
            cache.add(key, 1 << 20);
            told.insert({run, taken, group, missed});
        }
    }
    CHECK(hits > 1000);
}

TEST_CASE("counts that do not fit a key switch the cache off") {
    std::vector<int64_t> values(193);
    std::iota(values.rbegin(), values.rend(), 1);
    CHECK_FALSE(NogoodCache().lay_out(Instance({values, std::vector<Group>(4)})));
    values.pop_back();
    CHECK(NogoodCache().lay_out(Instance({values, std::vector<Group>(4)})));
}

// A level that symmetry has restricted can fail although its items do fill the remaining groups. If it left a nogood,
// another path to the same items would lose its answers.
TEST_CASE("nogoods lose no answer") {
    // Exact sums and a size limit leave dominance nothing to discard, so the search must list every answer.
    const auto draw = [](Random& random) {
        const int64_t sum = random.between(9, 16);
        const std::vector groups(random.between(4, 5), Group{{sum, sum}, {1}});
        return Problem{repeated_values(random, 7, {1, 9}, 3000), groups};
    };
    double answers = 0;
    for_problems(400, draw, [&](const Problem& problem, Random&) {
        const double count = MultisetOracle(problem).count();
        if (count >= kMostAnswers) return;
        const Instance instance = instance_of(problem, true);
        const ExactSearches searches(instance, std::nullopt);
        REQUIRE(static_cast<double>(answers_of(searches.bin_completion(Pruning::on), instance).size()) == count);
        answers += count;
    });
    CHECK(answers > 1000);
}

TEST_CASE("a failure after many misses does not rule out the same items after few") {
    const Group small{{48, 548}};
    const Group large{{499, 999}};
    const Instance instance = instance_of(
        {{274, 274, 39, 39, 421, 474, 24}, {small, small, large, large, large}, false, Objective::most_groups});
    check_settles(make_bin_completion, instance, MultisetOracle(instance.problem).best());
}

}  // namespace kss::testing
