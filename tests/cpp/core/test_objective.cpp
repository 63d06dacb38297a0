// What the objective module claims, against every answer of small problems.
#include "core/ideal.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

struct Answer {
    Assignment assignment;
    Score score;
    Window sums;  // the smallest and the largest
    int64_t total = 0;
    int64_t missed = 0;
    int64_t items = 0;
    int64_t distance = 0;
};

std::vector<Answer> answers_to(const Problem& problem) {
    std::vector<Answer> answers;
    for_each_answer(problem, [&](const Assignment& assignment, Score score) {
        const auto [sums, sizes] = totals_of(problem, assignment);
        Answer answer{assignment, score, kNoSum};
        for (size_t group = 0; group < sums.size(); ++group) {
            answer.sums = hull(answer.sums, sums[group]);
            answer.total += sums[group];
            answer.items += sizes[group];
            if (problem.traits().adds_distances)
                answer.distance += std::abs(sums[group] * problem.scale - problem.targets[group]);
            answer.missed += problem.groups[group].accepts(sums[group], sizes[group]) ? 0 : 1;
        }
        answers.push_back(std::move(answer));
    });
    return answers;
}

}  // namespace

TEST_CASE("every answer respects the limits of each goal that it meets, and where a trait says so, only those do") {
    for_problems(600, varied_problem, [](const Problem& problem, Random& random) {
        const std::vector<Answer> answers = answers_to(problem);
        if (answers.empty() || !problem.weights.empty()) return;
        const ObjectiveTraits traits = traits_for(problem);
        const Goal goal =
            has_score(problem.objective) ? Goal(answers[random.below(std::ssize(answers))].score) : std::nullopt;
        const GoalLimits limits = limits_of(problem, goal);
        const bool decide = traits.goal_caps_sums || traits.goal_floors_sums || traits.goal_floors_total ||
                            traits.may_miss_groups || traits.compares_groups || traits.goal_caps_items ||
                            traits.adds_distances;
        const bool by_total = traits.goal_floors_total || traits.goal_caps_total;
        for (const Answer& answer : answers) {
            const auto [smallest, largest] = answer.sums;
            const bool close = allows_sums(problem, goal, smallest, largest);
            const bool within = limits.each.contains(smallest) && limits.each.contains(largest) &&
                                limits.total.contains(answer.total) && answer.missed <= limits.misses && close &&
                                answer.items <= limits.items && (by_total || answer.distance <= limits.distance);
            if (decide || beats(problem.objective, answer.score, goal))
                REQUIRE(within == beats(problem.objective, answer.score, goal));
            if (within) REQUIRE(sums_beside(problem, goal, {smallest, smallest}).contains(largest));
            if (within) REQUIRE(sums_beside(problem, goal, {largest, largest}).contains(smallest));
            REQUIRE((close || traits.compares_groups));
        }
    });
}

TEST_CASE("no answer beats the best that its own sums allow, and scores scale with the values") {
    for_problems(400, varied_problem, [](const Problem& problem, Random&) {
        if (std::ranges::any_of(problem.values, [](int64_t value) { return value < 0 || value > 1'000'000; })) return;
        const ScoreLevels levels(problem, std::accumulate(problem.values.begin(), problem.values.end(), int64_t{0}));
        Problem tripled = problem;
        for (int64_t& value : tripled.values) {
            value *= 3;
        }
        for (Group& group : tripled.groups) {
            group.sum = {3 * std::max<int64_t>(group.sum.low, -1),
                         group.sum.high == kHuge ? kHuge : 3 * group.sum.high};
        }
        for (const Answer& answer : answers_to(problem)) {
            const SumBounds own{answer.sums.high, answer.sums.low, answer.total, answer.items, answer.distance};
            REQUIRE_FALSE(better(problem.objective, answer.score, best_possible(problem, own)));
            if (!problem.uses_scale())
                REQUIRE(evaluate(tripled, answer.assignment) == scaled(problem.objective, answer.score, 3));
            const int64_t level = levels.level_of(answer.score);
            REQUIRE(level <= levels.worst());
            REQUIRE_FALSE(better(problem.objective, answer.score, levels.score_at(level)));
            if (level < levels.worst()) REQUIRE(better(problem.objective, answer.score, levels.score_at(level + 1)));
        }
    });
}

TEST_CASE("with weights, a group's sums beside another are exactly those that meet the goal with it") {
    const auto draw = [](Random& random) {
        const auto objective = one_of<Objective>(
            random, {Objective::min_max, Objective::max_min, Objective::min_difference, Objective::min_ratio});
        Problem problem{{30}, {{}, {}}, true, objective};
        problem.weights = {{random.below(3) * random.below(20), random.between(1, 7)},
                           {random.below(20), random.between(1, 7)}};
        problem.scale = random.between(1, 3);
        return problem;
    };
    for_problems(2000, draw, [](const Problem& problem, Random& random) {
        const auto score_of = [&](int64_t ours, int64_t theirs) {
            return evaluate(problem, std::array{ours, theirs}, std::array<int64_t, 2>{});
        };
        const Goal goal = score_of(random.below(31), random.below(31));
        const int64_t theirs = random.below(31);
        const Height other = height_of(problem, 1, theirs);
        if (!heights_meet(problem, goal, {other, other})) return;
        const Window sums = sums_beside(problem, goal, 0, {other, other});
        for (int64_t ours = 0; ours <= 30; ++ours) {
            REQUIRE(sums.contains(ours) == beats(problem.objective, score_of(ours, theirs), goal));
        }
    });
}

TEST_CASE("weights and targets that could overflow are refused") {
    const auto weighted = [](Objective objective, int64_t value, std::vector<Weight> weights) {
        Problem problem{{value}, {{}, {}}, true, objective};
        problem.weights = std::move(weights);
        return problem;
    };
    CHECK_NOTHROW(validate(weighted(Objective::min_max, kMaxMagnitude, {{0, kMaxMagnitude - 1}, {0, 1}})));
    CHECK_NOTHROW(validate(weighted(Objective::min_ratio, kMaxMagnitude / 4, {{0, 3}, {0, 1}})));
    for (const Problem& problem :
         {weighted(Objective::min_ratio, kMaxMagnitude / 4 + 1, {{0, 3}, {0, 1}}),
          weighted(Objective::min_difference, 1, {{0, int64_t{1} << 31}, {0, 1}}),
          weighted(Objective::min_max, kMaxMagnitude, {{1, 1}, {0, 1}}),
          weighted(Objective::min_max, 1, {{0, kHuge}, {0, kHuge}}), weighted(Objective::min_max, 1, {{-1, 1}, {0, 1}}),
          weighted(Objective::min_max, 1, {{0, 0}, {0, 1}}), weighted(Objective::min_max, 1, {{0, 1}}),
          weighted(Objective::max_total, 1, {{0, 1}, {0, 1}}), Problem{{1}, {{}}, false, Objective::min_distance},
          Problem{{1}, {{}}, false, Objective::min_distance, {-kMaxMagnitude}}}) {
        CHECK_THROWS_AS(validate(problem), std::invalid_argument);
    }
}

TEST_CASE("every answer of the ideal problem is optimal") {
    int reached = 0;
    const auto draw = [](Random& random) { return random_problem(random, any_objective(random), 1, 4); };
    for_problems(600, draw, [&](Problem problem, Random&) {
        // As the table layout does, before it asks.
        const int64_t total = std::accumulate(problem.values.begin(), problem.values.end(), int64_t{0});
        narrow_sums(problem.groups, intersect({0, total}, limits_of(problem, std::nullopt).each));
        const Goal best = brute_force(problem);
        const Problem ideal = ideal_problem(problem, total);
        REQUIRE_FALSE(has_score(ideal.objective));
        for_each_answer(ideal, [&](const Assignment& answer, Score) {
            REQUIRE(evaluate(problem, answer) == best);
            ++reached;
        });
    });
    CHECK(reached > 1000);
}

TEST_CASE("names and values go both ways") {
    for (const Objective objective : kObjectives) {
        CHECK(value_named(kObjectiveTraits, traits_of(objective).name) == objective);
    }
    CHECK(value_named(kMethodNames, "auto") == Method::automatic);
    CHECK(std::string(name_in(kStatusNames, Status::probably_optimal)) == "probably_optimal");
    CHECK_THROWS_AS(value_named(kMethodNames, "automatic"), std::invalid_argument);
}

}  // namespace kss::testing
