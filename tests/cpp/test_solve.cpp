#include <doctest/doctest.h>

#include <set>

#include "brute_force.hpp"
#include "solver/solutions.hpp"
#include "solver/solve.hpp"

namespace kss {
namespace {

using Canonical = std::multiset<std::pair<Group, std::multiset<int64_t>>>;

Canonical canonical(const Problem& problem, const Assignment& assignment) {
    std::vector<std::multiset<int64_t>> contents(problem.groups.size());
    for (size_t item = 0; item < assignment.size(); ++item) {
        if (assignment[item] != kUnused) contents[assignment[item]].insert(problem.values[item]);
    }
    Canonical groups;
    for (size_t group = 0; group < contents.size(); ++group) {
        groups.emplace(problem.groups[group], contents[group]);
    }
    return groups;
}

Outcome solved(const Problem& problem, Method method, Limits limits = {}) {
    Budget budget(std::move(limits));
    return solve(problem, {method}, budget);
}

void require_best(const Problem& problem, const Outcome& outcome, const std::optional<Score>& best) {
    REQUIRE(outcome.status == (best ? Status::optimal : Status::infeasible));
    if (!best || !has_score(problem.objective)) return;
    REQUIRE(outcome.objective == best);
    REQUIRE(outcome.bound == best);
}

}  // namespace

TEST_CASE("auto and search agree with brute force, with and without memory") {
    Random random(testing::seed());
    for (int round = 0; round < 1500 * testing::effort(); ++round) {
        const Problem problem = testing::varied_problem(random);
        INFO(testing::describe(problem));
        const std::optional<Score> best = testing::brute_force(problem);
        require_best(problem, solved(problem, Method::automatic), best);
        require_best(problem, solved(problem, Method::search, {.bytes = random.below(2) << 20}), best);
    }
}

TEST_CASE("a table capped by a greedy split still holds the optimum") {
    Random random(testing::seed());
    for (int round = 0; round < 400 * testing::effort(); ++round) {
        Problem problem = testing::random_problem(random, testing::kObjectives[round % 8], 0, 4);
        problem.groups.resize(std::min<size_t>(problem.groups.size(), 3));
        INFO(testing::describe(problem));
        require_best(problem, solved(problem, Method::bellman), testing::brute_force(problem));
    }
}

TEST_CASE("solutions gives every answer once") {
    Random random(testing::seed());
    for (int round = 0; round < 300 * testing::effort(); ++round) {
        const Problem problem = testing::random_problem(random, Objective::none, -4 * (round % 2), 9);
        INFO(testing::describe(problem));
        std::set<Canonical> expected;
        testing::for_each_answer(problem,
                                 [&](const Assignment& answer, Score) { expected.insert(canonical(problem, answer)); });
        Budget budget;
        Solutions solutions(problem, {});
        while (const std::optional<Outcome> outcome = solutions.next(budget)) {
            REQUIRE(expected.erase(canonical(problem, outcome->assignment.value())) == 1);
        }
        REQUIRE(expected.empty());
    }
}

}  // namespace kss
