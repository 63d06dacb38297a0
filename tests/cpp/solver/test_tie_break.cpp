// The choice among equally good answers, from every valid answer of small problems, against brute force.
#include "core/order.hpp"
#include "solver/diagnosis.hpp"
#include "solver/exchange.hpp"
#include "solver/tie_break.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

// Calls check(before, after) for a few valid answers, drawn at random: no engine has made them tidy.
template <class Check>
void for_some_answers(const Problem& problem, Random& random, Check check) {
    std::vector<Assignment> answers;
    for_each_answer(problem, [&](const Assignment& answer, Score) { answers.push_back(answer); });
    for (int round = 0; round < 4 && !answers.empty(); ++round) {
        const Assignment& before = answers[random.below(std::ssize(answers))];
        Budget budget;
        check(before, *with_ties_broken(problem, ascending_order(problem.values, budget),
                                        {.status = Status::feasible, .assignment = before}, budget)
                           .assignment);
    }
}

Problem problem_with_targets(Random& random) {
    const Objective objective = one_of<Objective>(random, {Objective::none, Objective::most_groups});
    Problem problem = random_problem(random, objective, one_of(random, {0, -20}), 20);
    for (Group& group : problem.groups) {
        group.sum.high = std::min<int64_t>(group.sum.high, 200);
        problem.targets.push_back((group.sum.low + group.sum.high) / 2);
    }
    return problem;
}

bool is_exact(const Problem& problem, const Assignment& assignment) {
    return totals_of(problem, assignment).sums == problem.targets;
}

}  // namespace

TEST_CASE("breaking ties keeps an answer valid and as good, with the earliest of equal values first") {
    for_problems(600, varied_problem, [](const Problem& problem, Random& random) {
        for_some_answers(problem, random, [&](const Assignment& before, const Assignment& after) {
            const std::optional<Score> score = evaluate(problem, after);
            REQUIRE(score);
            REQUIRE_FALSE(better(problem.objective, *evaluate(problem, before), *score));
            for (size_t later = 0; later < after.size(); ++later) {
                for (size_t item = 0; item < later; ++item) {
                    if (problem.values[item] != problem.values[later] || after[later] == kUnused) continue;
                    REQUIRE(Window{0, after[later]}.contains(after[item]));
                }
            }
        });
    });
}

TEST_CASE("filling an empty group makes no weighted partition worse") {
    const auto draw = [](Random& random) {
        Problem problem{std::vector<int64_t>(4), std::vector<Group>(3), true,
                        one_of<Objective>(random, {Objective::min_max, Objective::max_min, Objective::min_difference})};
        std::ranges::generate(problem.values, [&] { return random.between(1, 9); });
        problem.weights.resize(3);
        std::ranges::generate(problem.weights, [&] { return Weight{random.below(20), random.between(1, 4)}; });
        return problem;
    };
    for_problems(200, draw, [](const Problem& problem, Random& random) {
        for_some_answers(problem, random, [&](const Assignment& before, const Assignment& after) {
            REQUIRE_FALSE(better(problem.objective, *evaluate(problem, before), evaluate(problem, after).value()));
        });
    });
}

TEST_CASE("a partition has as few empty groups as any answer") {
    const auto draw = [](Random& random) {
        const auto objective =
            one_of<Objective>(random, {Objective::min_max, Objective::max_min, Objective::min_difference});
        Problem problem = random_problem(random, objective, 0, 10);
        problem.place_all = true;
        problem.weights.clear();  // With those, a best answer may need an empty group.
        problem.scale = 1;
        for (Group& group : problem.groups) {
            group = {{}, {one_of(random, {0, 0, 0, 2}), one_of(random, {0, 2, kHuge, kHuge})}};
        }
        return problem;
    };
    for_problems(400, draw, [](const Problem& problem, Random& random) {
        const auto empty = [&](const Assignment& answer) {
            return std::ranges::count(totals_of(problem, answer).sizes, 0);
        };
        int64_t fewest = kHuge;
        for_each_answer(problem,
                        [&](const Assignment& answer, Score) { fewest = std::min<int64_t>(fewest, empty(answer)); });
        for_some_answers(problem, random,
                         [&](const Assignment&, const Assignment& after) { REQUIRE(empty(after) == fewest); });
    });
}

TEST_CASE("exact sums are found where there are any, and no fewer groups are exact than before") {
    for_problems(600, problem_with_targets, [](const Problem& problem, Random& random) {
        bool possible = false;
        for_each_answer(problem, [&](const Assignment& answer, Score) { possible |= is_exact(problem, answer); });
        const auto exact_groups = [&](Assignment answer) {
            const Matches matches(problem, answer);
            return std::ssize(matches.groups_where(
                [&](int32_t group) { return matches.is_met(group) && !matches.is_inexact(group); }));
        };
        for_some_answers(problem, random, [&](const Assignment& before, const Assignment& after) {
            REQUIRE(evaluate(problem, after) >= evaluate(problem, before));
            REQUIRE(exact_groups(after) >= exact_groups(before));
            if (problem.objective == Objective::none) REQUIRE(is_exact(problem, after) == possible);
        });
    });
}

TEST_CASE("exchanges alone keep an answer valid, and leave no free item that would be exact by itself") {
    for_problems(1500, problem_with_targets, [](const Problem& problem, Random& random) {
        Budget budget;
        std::vector<Assignment> answers;
        for_each_answer(problem, [&](const Assignment& answer, Score) { answers.push_back(answer); });
        if (answers.empty()) return;
        Assignment answer = answers[random.below(std::ssize(answers))];
        const std::optional<Score> before = evaluate(problem, answer);
        Matches matches(problem, answer);
        exchange_items(matches, ascending_order(problem.values, budget), budget);
        REQUIRE(evaluate(problem, answer) == before);
        REQUIRE(matches.totals.sums == totals_of(problem, answer).sums);
        for (const int32_t group : matches.groups_where([&](int32_t each) { return matches.is_inexact(each); })) {
            for (size_t item = 0; item < answer.size(); ++item) {
                REQUIRE_FALSE((answer[item] == kUnused && matches.within(group, 0).accepts(problem.values[item], 1)));
            }
        }
    });
}

TEST_CASE("a lone group keeps items of both signs only if no smaller group will do") {
    const auto draw = [](Random& random) {
        Problem problem = random_problem(random, Objective::none, -9, 9);
        problem.groups.resize(1);
        problem.place_all = false;
        return problem;
    };
    for_problems(400, draw, [](const Problem& problem, Random& random) {
        int64_t fewest = kHuge;
        for_each_answer(problem, [&](const Assignment& answer, Score) {
            fewest = std::min<int64_t>(fewest, std::ranges::count(answer, 0));
        });
        for_some_answers(problem, random, [&](const Assignment&, const Assignment& after) {
            Window signs{0, 0};
            for (size_t item = 0; item < after.size(); ++item) {
                const int64_t value = after[item] == 0 ? problem.values[item] : 0;
                signs = {std::min(signs.low, value), std::max(signs.high, value)};
            }
            if (fewest == 1 || (signs.low < 0 && signs.high > 0)) REQUIRE(std::ranges::count(after, 0) == fewest);
        });
    });
}

TEST_CASE("the group out of reach is the first that no subset fits") {
    for_problems(600, varied_problem, [](const Problem& problem, Random&) {
        std::optional<int32_t> first;
        for (auto group = static_cast<int32_t>(problem.groups.size()) - 1; group >= 0; --group) {
            if (!brute_force({problem.values, {problem.groups[group]}})) first = group;
        }
        Budget budget;
        REQUIRE(group_out_of_reach(problem, budget) == first);
    });
}

TEST_CASE("the gap between two scores is exact where their doubles are equal") {
    CHECK(relative_gap({90}, {100}) == 0.1);
    CHECK(relative_gap({3, 2}, {1}) == 1.0 / 3);
    CHECK(relative_gap({0}, {0}) == 0);
    CHECK(relative_gap({kMaxMagnitude}, {kMaxMagnitude - 1}) == 0x1p-62);
    CHECK(relative_gap({kMaxMagnitude, kMaxMagnitude / 2}, {kMaxMagnitude - 1, kMaxMagnitude / 2}) == 0x1p-62);
}

}  // namespace kss::testing
