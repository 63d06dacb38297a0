// The solver as a whole, against the oracles and against planted answers.
#include "search/exact/bin_completion/bin_completion.hpp"
#include "solver/solutions.hpp"
#include "solver/solve.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

Outcome solved(const Problem& problem, Method method, Limits limits = {}) {
    Budget budget(std::move(limits));
    return solve(problem, {method}, budget);
}

void require_best(const Problem& problem, const Outcome& outcome, const Goal& best) {
    REQUIRE(outcome.status == (best ? Status::optimal : Status::infeasible));
    if (!best || !has_score(problem.objective)) return;
    REQUIRE(outcome.objective == best);
    REQUIRE(outcome.bound == best);
}

void require_solutions(const Problem& problem, double count, int64_t bytes = kHuge) {
    Budget budget({.bytes = bytes});
    Solutions solutions(problem, {});
    std::vector<uint64_t> prints;
    while (const std::optional<Outcome> outcome = solutions.next(budget)) {
        prints.push_back(fingerprint(problem, outcome->assignment.value()));
    }
    std::ranges::sort(prints);
    REQUIRE(std::ranges::adjacent_find(prints) == prints.end());
    REQUIRE(static_cast<double>(prints.size()) == count);
}

// Values that split into `groups` groups of `size` items, each with the sum `sum`.
std::vector<int64_t> planted_values(Random& random, int64_t groups, int64_t size, int64_t sum) {
    std::vector<int64_t> values;
    for (int64_t group = 0; group < groups; ++group) {
        int64_t rest = sum;
        for (int64_t left = size; left > 1; --left) {
            rest -= values.emplace_back(random.between(rest / left / 2, rest / left * 3 / 2));
        }
        values.push_back(rest);
    }
    random.shuffle(std::span(values));
    return values;
}

}  // namespace

TEST_CASE("auto and search agree with the oracle, with and without memory") {
    const auto check = [](const Problem& problem, Random& random) {
        const Goal best = MultisetOracle(problem).best();
        require_best(problem, solved(problem, Method::automatic), best);
        require_best(problem, solved(problem, Method::search, {.bytes = random.below(2) << 20}), best);
    };
    for_problems(1200, varied_problem, check);
    for_problems(100, any_mid_sized_problem, check);
}

TEST_CASE("auto hands over to Bellman's table") {
    int by_table = 0;
    const auto check = [&](const Problem& problem, Random&) {
        const Outcome outcome = solved(problem, Method::automatic);
        if (outcome.method != "bellman") return;
        ++by_table;
        require_best(problem, outcome, MultisetOracle(problem).best());
    };
    // All values leave one residue, so that sums and sizes conflict in ways that the bounds do not see.
    const auto draw = [](Random& random) {
        const auto objective =
            one_of<Objective>(random, {Objective::most_groups, Objective::max_total, Objective::min_ratio});
        Problem problem{repeated_values(random, 8, {1, 20}, 3000), {}, objective != Objective::max_total, objective};
        for (int64_t& value : problem.values) {
            value = 5 * value + 1;
        }
        add_groups(random, problem, random.between(2, 3), 1);
        return problem;
    };
    for_problems(300, draw, check);
    CHECK(by_table > 0);

    // Here the table also finds a better answer than the search had.
    const std::vector<Problem> improved = {{{96, 146, 81, 136, 76, 26, 146, 66, 81, 31, 126, 46},
                                            {{{0, 320}}, {{0, 397}}, {{0, 346}}},
                                            true,
                                            Objective::min_ratio},
                                           {{66, 63, 84, 48, 51, 72, 78, 66, 69, 66, 66, 66, 69, 72},
                                            {{{0, 381}, {6}}, {{0, 420}, {6}}},
                                            false,
                                            Objective::min_difference}};
    for (const Problem& problem : improved) {
        require_best(problem, solved(problem, Method::automatic), MultisetOracle(problem).best());
    }
}

TEST_CASE("a table capped by a greedy split still holds the optimum") {
    const auto draw = [](Random& random) {
        Problem problem = random_problem(random, any_objective(random), 0, 4);
        keep_groups(problem, 3);
        return problem;
    };
    for_problems(400, draw, [](const Problem& problem, Random&) {
        require_best(problem, solved(problem, Method::bellman), MultisetOracle(problem).best());
    });
}

TEST_CASE("a table for a hard goal does not decide by an answer that misses it") {
    // The table with one item to spare for each group holds 2 + 2 + 2 + 2 items, and not the best: 1 + 1 + 3 + 2.
    const Problem problem{{1, 2, 3, 4, 5, 8, 9, 15, 30, 31, 59},
                          {{{9, 9}}, {{5, 5}}, {{14, 14}}, {{61, 61}}},
                          false,
                          Objective::fewest_items};
    require_best(problem, solved(problem, Method::bellman), MultisetOracle(problem).best());
}

TEST_CASE("a long search gives the same answer on any number of threads") {
    Random random(seed());
    for (const auto& [objective, groups, size, sum] :
         {std::tuple(Objective::min_max, 8, 6, 1'000'000'000), {Objective::max_min, 9, 5, 1'000'000}}) {
        const Problem problem{planted_values(random, groups, size, sum), std::vector<Group>(groups), true, objective};
        INFO(describe(problem));
        const Outcome alone = solved(problem, Method::search);
        require_best(problem, alone, Score{sum});
        for (const int threads : {2, 4}) {
            REQUIRE(solved(problem, Method::search, {.threads = threads}).assignment == alone.assignment);
        }
    }
}

TEST_CASE("thousands of groups") {
    constexpr int64_t kGroups = 2000;
    constexpr int64_t kSum = 1000;
    Random random(seed());
    const std::vector<int64_t> values = planted_values(random, kGroups, 2, kSum);
    const auto check = [&](Objective objective, const Group& group, int64_t groups, bool place_all, const Goal& best) {
        CAPTURE(static_cast<int>(objective));
        const Problem problem{values, std::vector(groups, group), place_all, objective};
        require_best(problem, solved(problem, Method::automatic), best);
    };
    const Group pair{{kSum, kSum}, {2, 2}};
    check(Objective::none, pair, kGroups, true, Score{});
    check(Objective::none, pair, kGroups + 1, false, std::nullopt);
    check(Objective::most_groups, pair, kGroups + 500, false, Score{kGroups});
    check(Objective::min_max, {}, kGroups, true, Score{kSum});
    check(Objective::max_min, {}, kGroups, true, Score{kSum});
    check(Objective::max_total, {{0, kSum}}, kGroups - 500, false, Score{(kGroups - 500) * kSum});
    require_solutions({values, std::vector(kGroups, pair), true}, 1);
}

TEST_CASE("solutions gives every answer once") {
    const auto draw = [](Random& random) {
        return random_problem(random, Objective::none, one_of(random, {0, -4}), 9);
    };
    for_problems(300, draw,
                 [](const Problem& problem, Random&) { require_solutions(problem, MultisetOracle(problem).count()); });
}

// Answers are scarce enough for bin completion to spend a whole turn between two, and the cover search to take over.
TEST_CASE("solutions gives every answer once across the handover") {
    const auto draw = [](Random& random) {
        Problem problem{planted_values(random, 8, 3, 1000), std::vector(8, Group{{999, 1001}}), true};
        ++problem.groups[0].sum.high;
        return problem;
    };
    for_problems(8, draw, [](const Problem& problem, Random&) {
        const Instance instance = instance_of(problem, true);
        BinCompletion search(Bounds(instance).windows_for(std::nullopt).value(), Pruning::off);
        WorkCounter counter(kHuge);
        double count = 0;
        while (search.run(1 << 20, counter) == Step::found) {
            ++count;
        }
        REQUIRE(count > 0);
        require_solutions(problem, count);
        require_solutions(problem, count, 1 << 16);
    });
}

}  // namespace kss::testing
