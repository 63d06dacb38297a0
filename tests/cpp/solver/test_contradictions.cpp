// Findings that cannot both be true must throw. These checks are KSS_CHECK, and so run in release builds too.
#include "search/exact/goal_search.hpp"
#include "search/patterns/packing_state.hpp"
#include "solver/automatic.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

const Problem kFiveItems{{3, 3, 2, 2, 2}, {Group{}, Group{}}, true, Objective::min_max};
const Assignment kEvenSplit = {0, 0, 1, 1, 1};

// As a search would that ignores a rule: it finds one answer that breaks it, and is then exhausted.
class CarelessSearch final : public ExactSearch {
public:
    Step run(int64_t /*memory_bytes*/, WorkCounter& /*counter*/) override {
        return std::exchange(has_found_, true) ? Step::exhausted : Step::found;
    }
    [[nodiscard]] Assignment answer() const override { return {0, 0, 1, 1, kUnused}; }
    void tighten_goal(const GoalWindows& /*windows*/) override {}
    [[nodiscard]] bool depends_on_goal() const override { return false; }
    std::unique_ptr<ExactSearch> split(int64_t /*memory_bytes*/) override { return nullptr; }

private:
    bool has_found_ = false;
};

class CarelessEngine final : public GoalSearch {
public:
    explicit CarelessEngine(const EngineContext& context) : GoalSearch(context, 0) {}

private:
    bool begin(SearchState& state, WorkCounter& /*counter*/) override {
        launch(state.best(), state, std::make_unique<CarelessSearch>());
        return true;
    }
};

}  // namespace

TEST_CASE("an exact search that offers an invalid answer throws, and refutes nothing") {
    const Instance instance(kFiveItems);
    const Bounds bounds(instance);
    SearchState state(instance);
    WorkCounter counter(kHuge);
    CHECK_THROWS_AS(CarelessEngine({instance, bounds, 0}).advance(0, state, counter), AssertionFailure);
    CHECK_FALSE(state.settled());
    CHECK_FALSE(state.offer(CarelessSearch().answer(), Source::construction));  // A heuristic may fail.
}

TEST_CASE("only a table that is exact and has finished settles a problem") {
    const Instance instance(kFiveItems);
    const auto settled_by = [&](const Outcome& outcome) {
        SearchState state(instance);
        settle_by_table(outcome, state);
        return state.settled();
    };
    CHECK(settled_by({Status::optimal, kEvenSplit}));
    CHECK_THROWS_AS(settled_by({Status::unknown}), AssertionFailure);
    CHECK_THROWS_AS(settled_by({Status::probably_infeasible}), AssertionFailure);
    CHECK_THROWS_AS(settled_by({Status::feasible, kEvenSplit}), AssertionFailure);
    CHECK_THROWS_AS(settled_by({Status::probably_optimal, kEvenSplit}), AssertionFailure);
    CHECK_THROWS_AS(settled_by({Status::optimal, CarelessSearch().answer()}), AssertionFailure);
}

TEST_CASE("a packing and a bound that contradict each other throw, in whichever order they come") {
    const PatternProblem problem{{{5, {2, 2}}}, {{{{0, 10}}, {0, 2}, 1}}};
    const Packing one_bin{{0, {{0, 2}}}};
    PackingState packed(problem);
    REQUIRE(packed.offer(one_bin));
    CHECK_THROWS_AS(PackingState(packed).raise_bound(2), AssertionFailure);
    CHECK_THROWS_AS(PackingState(packed).raise_bound(kHuge), AssertionFailure);
    PackingState bounded(problem);
    bounded.raise_bound(2);
    CHECK_THROWS_AS(PackingState(bounded).offer(one_bin), AssertionFailure);
    CHECK_THROWS_AS(PackingState(bounded).merge(packed), AssertionFailure);
    CHECK_THROWS_AS(packed.merge(bounded), AssertionFailure);
}

TEST_CASE("the last check refuses a status or a bound that the groups contradict") {
    const auto objective_of = [](Status status, const Assignment& groups, int64_t bound) {
        return checked(kFiveItems, {.status = status, .assignment = groups, .bound = Score{bound}}).objective;
    };
    CHECK(objective_of(Status::optimal, kEvenSplit, 6) == Score{6});
    CHECK_THROWS_AS(objective_of(Status::feasible, kEvenSplit, 7), AssertionFailure);
    CHECK_THROWS_AS(objective_of(Status::infeasible, kEvenSplit, 6), AssertionFailure);
    CHECK_THROWS_AS(objective_of(Status::optimal, {0, 1, 0, 1, 0}, 6), AssertionFailure);
}

}  // namespace kss::testing
