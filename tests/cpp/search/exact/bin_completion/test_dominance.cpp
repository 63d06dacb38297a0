// The dominance rules, against a plain list of all exchanges.
#include "search/exact/bin_completion/dominance.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

// Whether some exchange with a free item, or with none, changes the pattern's sum by an amount within `change`.
bool has_exchange(const Instance& instance, const Pattern& pattern, const FreeItems& free, Window change) {
    std::vector<int64_t> leaving;
    std::vector<int64_t> entering;
    for (const int32_t run : pattern) {
        leaving.push_back(instance.run_value(run));
    }
    for (int32_t run = 0; run < instance.runs(); ++run) {
        if (free[run] > 0) entering.push_back(instance.run_value(run));
    }
    bool found = false;
    for (size_t first = 0; first < leaving.size(); ++first) {
        found = found || (!instance.sized() && change.contains(-leaving[first]));
        for (const int64_t value : entering) {
            found = found || (value != leaving[first] && change.contains(value - leaving[first]));
            for (size_t second = 0; second < first && !instance.sized(); ++second) {
                const int64_t gain = value - leaving[first] - leaving[second];
                found = found || (gain >= 0 && gain <= change.high);
            }
        }
    }
    return found || (!instance.sized() && !entering.empty() && change.contains(entering.back()));
}

}  // namespace

TEST_CASE("dominance discards a pattern exactly if an exchange improves it") {
    const auto draw = [](Random& random) {
        const auto objective = one_of<Objective>(random, {Objective::min_max, Objective::max_min});
        const Group group{{}, {one_of(random, {0, 1})}};
        return Problem{repeated_values(random, 6, {1, 60}, 150), {group, group}, true, objective};
    };
    for_problems(2000, draw, [](const Problem& problem, Random& random) {
        const Instance instance = instance_of(problem);
        FreeItems free(instance);
        Pattern pattern;
        for (int32_t run = 0; run < instance.runs(); ++run) {
            for (int32_t copy = 0; copy < instance.run_length(run); ++copy) {
                const int64_t place = random.below(3);
                if (place == 0) pattern.push_back(run);
                if (place != 1) free.take(run);
            }
        }
        const int64_t sum = instance.sum_of(pattern);
        const Window window{sum - random.below(12), sum + random.below(12)};
        const Window change =
            problem.objective == Objective::min_max ? Window{0, window.high - sum} : Window{window.low - sum, 0};
        Dominance dominance(instance);
        const bool discarded = dominance.find_exchange(pattern, free, kNoRun, window).has_value();
        REQUIRE(discarded == has_exchange(instance, pattern, free, change));
        if (!has_exchange(instance, pattern, free, {0, 0})) REQUIRE(dominance.depends_on_goal() == discarded);
    });
}

}  // namespace kss::testing
