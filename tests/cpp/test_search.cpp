// Each engine alone, and each bound, against brute force.
#include <doctest/doctest.h>

#include "brute_force.hpp"
#include "search/floating.hpp"
#include "search/probing.hpp"
#include "search/rebalance.hpp"
#include "solver/presolve.hpp"

namespace kss {
namespace {

using Make = std::unique_ptr<Engine> (*)(const Workshop&);

// Calls check(instance, best score) for small problems of every objective and magnitude.
template <class Check>
void for_small_instances(int count, Check check) {
    Random random(testing::seed());
    for (int round = 0; round < count * testing::effort(); ++round) {
        const Problem problem = testing::varied_problem(random);
        INFO(testing::describe(problem));
        Meter meter(kHuge);
        const Presolved presolved(problem, false, meter);
        check(presolved.instance(), testing::brute_force(presolved.instance().problem));
    }
}

void require_sound(const Standing& standing, const std::optional<Score>& best) {
    if (standing.settled()) REQUIRE(standing.best() == best);
    REQUIRE_FALSE(standing.beats(best, standing.bound()));
}

// In short turns, so that it has to pause and resume.
Standing run_alone(Engine& engine, const Instance& instance, int turns) {
    Standing standing(instance);
    for (int turn = 0; turn < turns && !standing.settled() && engine.lanes() > 0; ++turn) {
        for (int lane = engine.lanes() - 1; lane >= 0; --lane) {
            Meter meter(700);
            engine.advance(lane, standing, meter);
        }
        engine.regroup(standing, 4);
    }
    return standing;
}

void check_complete_engine(Make make, int count, int64_t room = 1 << 24) {
    int applied = 0;
    for_small_instances(count, [&](const Instance& instance, const std::optional<Score>& best) {
        const Bounds bounds(instance);
        const auto engine = make({instance, bounds, room});
        if (!engine) return;
        ++applied;
        const Standing standing = run_alone(*engine, instance, 1'000'000);
        REQUIRE(standing.settled());
        require_sound(standing, best);
    });
    CHECK(applied > 10);
}

}  // namespace

TEST_CASE("no bound passes the optimum") {
    int tight = 0;
    for_small_instances(1500, [&](const Instance& instance, const std::optional<Score>& best) {
        Meter meter(kHuge);
        Bounds bounds(instance);
        Standing standing(instance);
        bounds.tighten(standing, meter);
        require_sound(standing, best);
        if (bounds.learn_reach(standing, kHuge, 1 << 16, meter)) bounds.tighten(standing, meter);
        require_sound(standing, best);
        tight += best == standing.bound() && has_score(instance.problem.objective) ? 1 : 0;
    });
    CHECK(tight > 300);
}

TEST_CASE("every answer lies within the frame of each goal that it meets") {
    for_small_instances(400, [&](const Instance& instance, const std::optional<Score>& best) {
        const Bounds bounds(instance);
        const Standing standing(instance);
        const Goal near_best = best ? standing.goal_past_bound(saturating_add(standing.steps_to(best), 2)) : Goal();
        for (const Goal& goal : {Goal(), near_best}) {
            const std::optional<Frame> frame = bounds.frame(goal);
            bool within = true;
            testing::for_each_answer(instance.problem, [&](const Assignment& answer, Score score) {
                if (!standing.beats(score, goal)) return;
                const Totals totals = totals_of(instance.problem, answer);
                for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
                    const int64_t sum = totals.sums[instance.kind_start[kind]];
                    const int64_t size = totals.sizes[instance.kind_start[kind]];
                    const bool missed = !instance.kind_group(kind).accepts(sum, size);
                    within = within && frame && (missed || frame->kinds[kind].accepts(sum, size));
                }
            });
            REQUIRE(within);
        }
    });
}

TEST_CASE("bin completion, improving") {
    check_complete_engine(make_improving_fill, 1500);
}

TEST_CASE("bin completion, widening") {
    check_complete_engine(make_widening_fill, 700);
}

TEST_CASE("bin completion with no memory for aids") {
    check_complete_engine(make_improving_fill, 500, 0);
}

TEST_CASE("cover search") {
    check_complete_engine(make_widening_cover, 1500);
}

TEST_CASE("sweep") {
    check_complete_engine(make_sweep, 1000);
}

TEST_CASE("signed sums") {
    check_complete_engine(make_signed_sums, 1000);
}

TEST_CASE("first repeat") {
    Random random(testing::seed());
    for (int round = 0; round < 400; ++round) {
        const Group group{{0, random.between(0, 150)}, {1}};
        Problem problem = testing::random_problem(random, Objective::equal_sums, 0, 90);
        problem.groups = {group, group};
        problem.place_all = false;
        INFO(testing::describe(problem));
        Meter meter(kHuge);
        const Presolved presolved(problem, false, meter);
        const Bounds bounds(presolved.instance());
        const auto engine = make_first_repeat({presolved.instance(), bounds, 1 << 20});
        const Standing standing = run_alone(*engine, presolved.instance(), 1000);
        REQUIRE(standing.settled());
        require_sound(standing, testing::brute_force(problem));
    }
}

TEST_CASE("rebalancing claims nothing false and finds most optima") {
    int feasible = 0;
    int reached = 0;
    for_small_instances(500, [&](const Instance& instance, const std::optional<Score>& best) {
        const Bounds bounds(instance);
        const Standing standing = run_alone(*make_rebalancing({instance, bounds, 1 << 20}), instance, 200);
        require_sound(standing, best);
        feasible += best ? 1 : 0;
        reached += best && standing.best() == best ? 1 : 0;
    });
    CHECK(reached > feasible * 3 / 4);
}

}  // namespace kss
