// A step that would rule out a known answer must fail. Each case here makes such a step on purpose.
#include "solver/search_solver.hpp"
#include "support/exact_searches.hpp"

namespace kss::testing {
namespace {

static_assert(kAssertions, "the tests need a build with KSS_ASSERTIONS");

const Assignment kBest = {0, 0, 1, 1, 1};

// Its best split has the sums 6 and 6.
Instance example() {
    return with_known_answer(Instance({{3, 3, 2, 2, 2}, {Group{}, Group{}}, true, Objective::min_max}), kBest);
}

}  // namespace

TEST_CASE("a false refutation fails at once") {
    const Instance instance = example();
    CHECK_THROWS_AS(SearchState(instance).refute(Score{7}, Source::search), AssertionFailure);
    CHECK_THROWS_AS(SearchState(instance).refute(std::nullopt, Source::search), AssertionFailure);
    CHECK_NOTHROW(SearchState(instance).refute(Score{6}, Source::search));
}

TEST_CASE("with no known answer, an answer and a refutation still may not contradict each other") {
    const Instance instance(example().problem);
    SearchState answered(instance);
    answered.offer(kBest, Source::search);
    CHECK_THROWS_AS(answered.refute(Score{7}, Source::search), AssertionFailure);
    SearchState refuted(instance);
    refuted.refute(Score{7}, Source::search);
    CHECK_THROWS_AS(SearchState(refuted).offer(kBest, Source::search), AssertionFailure);
    CHECK_THROWS_AS(refuted.merge(answered), AssertionFailure);
}

TEST_CASE("an invalid answer cannot be known") {
    CHECK_THROWS_AS(with_known_answer(example(), {0, 0, 1, 1, kUnused}), std::invalid_argument);
}

TEST_CASE("windows that leave the known answer out fail in each step that uses them") {
    const Instance instance = example();
    const Bounds bounds(instance);
    const GoalWindows right = bounds.windows_for(Score{8}).value();
    GoalWindows wrong = right;
    wrong.kinds[0].size.low = 3;
    CHECK(instance.known_answer->lies_within(right));
    CHECK_FALSE(instance.known_answer->lies_within(wrong));

    SearchState state(instance);
    WorkCounter counter(kHuge);
    Catalogue complete(right, kHuge, kHuge);
    REQUIRE(complete.list(bounds, state, kSearchBytes, counter) == Catalogue::Status::complete);
    CHECK_THROWS_AS(Catalogue(wrong, kHuge, kHuge).list(bounds, state, kSearchBytes, counter), AssertionFailure);
    CHECK_THROWS_AS(answers_of(std::make_unique<BinCompletion>(wrong, Pruning::off), instance), AssertionFailure);
    CHECK_THROWS_AS(answers_of(make_cover_search(wrong, complete.patterns(), {}), instance), AssertionFailure);
}

TEST_CASE("an LP that has not seen the known answer's patterns fails") {
    const Instance instance = example();
    const PatternList none;
    WorkCounter counter(kHuge);
    CatalogueLp lp(Bounds(instance).windows_for(Score{7}).value(), none, counter);
    CHECK_THROWS_AS(lp.advance(counter), AssertionFailure);
}

TEST_CASE("an exchange is allowed only if the answer still meets the goal") {
    const Instance instance = example();
    const Pattern threes{0, 0};
    const Exchange three_for_two{{0, kNoRun}, 1};  // the sums become 5 and 7
    const Bounds bounds(instance);
    CHECK(instance.known_answer->survives(bounds.windows_for(Score{8}).value(), 0, threes, three_for_two));
    CHECK_FALSE(instance.known_answer->survives(bounds.windows_for(Score{7}).value(), 0, threes, three_for_two));
}

TEST_CASE("the whole search keeps any answer that it is handed") {
    int known = 0;
    for_problems(600, varied_problem, [&](const Problem& problem, Random& random) {
        std::vector<Assignment> answers;
        const Goal best = brute_force(problem);
        for_each_answer(problem, [&](const Assignment& answer, Score score) {
            if (score == best) answers.push_back(answer);
        });
        if (answers.empty()) return;
        Budget budget;
        Presolved presolved(problem, false, budget);
        presolved.set_known_answer(problem, answers[random.below(std::ssize(answers))]);
        REQUIRE(evaluate(problem, solve_by_search(presolved, {}, budget).assignment.value()) == best);
        ++known;
    });
    CHECK(known > 200);
}

}  // namespace kss::testing
