// The search of fixed bins alone, and beside the pattern search on any number of threads.
#include <doctest/doctest.h>

#include "solver/fixed_bins.hpp"
#include "solver/pack_search.hpp"
#include "support/pattern_cases.hpp"

namespace kss::testing {

TEST_CASE("the search of fixed bins settles one kind of bin alone, and rules out no packing of several") {
    int found = 0;
    const auto check = [&](const PatternProblem& problem, Random& random) {
        if (!needs_only_room(problem)) return;
        const int64_t least = least_cost(Subproblem(problem));
        const auto aim = random.below(2) == 0 ? FixedBins::Aim::reach_bound : FixedBins::Aim::beat_best;
        FixedBins search(problem, aim, 1 << 20, 0);
        Budget budget;
        PackingState state(problem);
        state.raise_bound(0);
        for (int turn = 0; turn < 20 && search.has_work(state) && !state.settled(); ++turn) {
            WorkCounter counter(100'000, &budget);
            search.advance(0, state, counter);
        }
        REQUIRE(state.bound_cost() <= least);
        found += state.best_cost() == least ? 1 : 0;
        const bool is_plain = problem.kinds.size() == 1 && problem.kinds[0].limits.size.low == 0 &&
                              (!problem.rules || problem.rules->floored().empty());
        if (is_plain && aim == FixedBins::Aim::reach_bound) REQUIRE(state.settled());
    };
    for_pattern_problems(60, random_bin_packing, check);
    for_pattern_problems(400, maybe_ruled_problem, check);
    CHECK(found > 50);
}

TEST_CASE("the search for a packing gives the same one on any number of threads") {
    const auto packed_by = [](const PatternProblem& problem, int threads) {
        Budget budget({.threads = threads});
        PackingState state(problem);
        Recorder silent;
        state.raise_bound(0);
        search_packing({}, state, silent, budget);
        REQUIRE(state.settled());
        std::vector<std::vector<Copies>> bins;
        for (size_t index = 0; state.has_answer() && index < state.answer().size(); ++index) {
            bins.push_back(column_of(problem, state.answer()[index]));
        }
        return std::pair(state.best_cost(), bins);
    };
    for_pattern_problems(200, maybe_ruled_problem, [&](const PatternProblem& problem, Random&) {
        if (!needs_only_room(problem)) return;
        const auto alone = packed_by(problem, 1);
        REQUIRE(alone.first == least_cost(Subproblem(problem)));
        REQUIRE(alone == packed_by(problem, 3));
    });
}

}  // namespace kss::testing
