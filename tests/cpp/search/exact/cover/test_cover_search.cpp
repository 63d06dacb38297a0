// The catalogue, the cover search, and the engine that runs them.
#include "search/exact/cover/cover_engine.hpp"
#include "support/engine_runs.hpp"
#include "support/exact_searches.hpp"

namespace kss::testing {
namespace {

// The covers must list the best answers as bin completion does. False if they were not compared.
bool check_best_answers(const Instance& instance, const Goal& best) {
    // A group that accepts no items would be filled and missed at once.
    const auto accepts_no_items = [](const Group& group) { return group.accepts(0, 0); };
    const bool ambiguous = instance.problem.objective == Objective::most_groups &&
                           std::ranges::any_of(instance.problem.groups, accepts_no_items);
    if (instance.is_ratio_like() || ambiguous) return false;
    const ExactSearches searches(instance, goal_met_by(instance, best));
    const Prints answers = answers_of(searches.bin_completion(Pruning::off), instance);
    REQUIRE(answers.empty() == !best);
    if (answers.empty() || answers.size() == kMostAnswers) return false;
    require_covers_give(answers, searches, instance);
    return true;
}

}  // namespace

TEST_CASE("the cover engine settles a problem alone") {
    check_settles_alone(make_cover_engine);
}

TEST_CASE("the cover search refutes no goal that its catalogue was too small for") {
    const Instance instance = instance_of({{765, 951, 721, 707, 673, 617, 789, 335, 389, 512, 902, 257},
                                           std::vector<Group>(3),
                                           true,
                                           Objective::min_max});
    CHECK(check_settles(make_cover_engine, instance, MultisetOracle(instance.problem).best()));
}

TEST_CASE("a long catalogue with repeated values gives every answer once") {
    const auto draw = [](Random& random) {
        Problem problem{repeated_values(random, random.between(9, 11), {1, 200}, 16'000), {}, true};
        const int64_t third = std::accumulate(problem.values.begin(), problem.values.end(), int64_t{0}) / 3;
        problem.groups.assign(3, {{third - 7, third + 7}});
        return problem;
    };
    int long_lists = 0;
    for_problems(12, draw,
                 [&](const Problem& problem, Random&) { long_lists += check_every_answer(problem) > 150 ? 1 : 0; });
    CHECK(long_lists > 1);
}

TEST_CASE("a cover of hundreds of items gives every answer once") {
    for (const int64_t items : {63, 64, 127, 128, 256}) {
        // Two kinds of pair, and on top some smallest items, which fit anywhere.
        Problem problem{{1, 2, 2}, std::vector((items - 3) / 2, Group{{100, 103}}), true};
        problem.values.resize(3 + (items - 3) % 2, 3);
        for (int64_t pair = 0; pair < std::ssize(problem.groups); ++pair) {
            const int64_t larger = pair < 2 ? 60 : 50;
            problem.values.insert(problem.values.end(), {larger, 100 - larger});
        }
        INFO(items, " items");
        CHECK(check_every_answer(problem) > 0);
    }
}

TEST_CASE("reduced costs and subsearches lose no answer that meets a goal") {
    const auto draw = [](Random& random) {
        const auto objective = one_of<Objective>(random, {Objective::min_max, Objective::max_min, Objective::max_total,
                                                          Objective::most_groups, Objective::min_difference});
        return mid_sized_problem(random, objective);
    };
    int compared = 0;
    for_instances(200, draw, [&](const Instance& instance, const Goal& best) {
        compared += check_best_answers(instance, best) ? 1 : 0;
    });
    CHECK(compared > 40);
}

TEST_CASE("reduced costs and subsearches lose no answer where groups may be missed") {
    const auto check = [](std::vector<int64_t> values, std::vector<Group> groups) {
        const Instance instance = instance_of({std::move(values), std::move(groups), false, Objective::most_groups});
        CHECK(check_best_answers(instance, MultisetOracle(instance.problem).best()));
    };
    SUBCASE("some groups of one kind are missed") {
        check({5, 5, 5, 10, 10, 10, 10, 11, 11, 12, 12, 12}, std::vector(8, Group{{20, 26}}));
    }
    SUBCASE("the values have many copies") {
        check({10, 10, 10, 15, 15, 15, 15, 15, 15, 15, 15, 18, 18, 18, 22, 22, 22, 22, 22, 22},
              std::vector(8, Group{{48, 56}}));
    }
    SUBCASE("a new subsearch takes over the choice to miss") {
        check({20, 20, 20, 20, 20, 20, 20, 24, 24, 31, 35},
              {{{60, 68}, {3}}, {{60, 68}, {3}}, {{56, 64}, {3}}, {{47, 55}, {2}}});
    }
}

}  // namespace kss::testing
