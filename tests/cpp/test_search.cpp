// Each engine alone, and each bound, against brute force.
#include <doctest/doctest.h>

#include "brute_force.hpp"
#include "search/diving.hpp"
#include "search/floating.hpp"
#include "search/probing.hpp"
#include "search/rebalance.hpp"
#include "solver/presolve.hpp"
#include "solver/table_solver.hpp"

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
        Budget budget;
        const Presolved presolved(problem, false, budget);
        check(presolved.instance(), testing::brute_force(presolved.instance().problem));
    }
}

void require_sound(const Standing& standing, const std::optional<Score>& best) {
    if (standing.settled()) REQUIRE(standing.best() == best);
    REQUIRE_FALSE(standing.beats(best, standing.bound()));
}

// In short turns, so that it has to pause and resume.
Standing run_alone(Engine& engine, const Instance& instance, int turns, int64_t turn_length = 700) {
    Standing standing(instance);
    for (int turn = 0; turn < turns && !standing.settled() && engine.lanes() > 0; ++turn) {
        for (int lane = engine.lanes() - 1; lane >= 0; --lane) {
            Meter meter(turn_length);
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

// Too large for brute force, and large enough for aids, lanes, remembered failures and prices to come into play.
Problem mid_sized_problem(Random& random, int64_t most_groups, int64_t largest) {
    const Objective objective = testing::kObjectives[random.below(std::ssize(testing::kObjectives))];
    const int64_t groups = random.between(2, most_groups);
    const bool matching = objective == Objective::none || objective == Objective::most_groups;
    Problem problem{{}, {}, objective != Objective::max_total && random.below(matching ? 2 : 6) > 0, objective};
    const int64_t smallest = random.below(2) * largest / 4 - (matching && random.below(3) == 0 ? largest / 3 : 0);
    int64_t total = 0;
    for (int64_t left = random.between(10, 14) + groups * random.between(0, 2); left > 0; --left) {
        total += problem.values.emplace_back(random.between(smallest, largest));
    }
    const int64_t each = std::ssize(problem.values) / groups;
    const Window size = std::array<Window, 6>{{{each, each + 1}, {0, each + 1}, {each}}}[random.below(6)];
    const int64_t variety = random.below(2) * largest / 4 + 1;
    for (int64_t left = groups; left > 0; --left) {
        const int64_t share = total / groups * (problem.place_all ? 4 : 3) / 4 + random.below(variety) - variety / 2;
        const Window nearby{share - largest / 50, share + largest / 50};
        problem.groups.push_back(
            {matching ? nearby : Window{0, objective == Objective::max_total ? share : kHuge}, size});
    }
    return problem;
}

// No engine may rule out an answer that another has found. Returns what they know together.
Standing cross_examine(const Instance& instance) {
    const Bounds bounds(instance);
    std::vector<Standing> findings;
    Standing together(instance);
    for (const Make make : {make_improving_fill, make_widening_fill, make_widening_cover, make_diving, make_sweep,
                            make_signed_sums, make_rebalancing}) {
        const auto engine = make({instance, bounds, 1 << 26});
        if (!engine) continue;
        findings.push_back(run_alone(*engine, instance, make == make_rebalancing ? 10 : 150, 5000));
        together.learn(findings.back());
    }
    for (const Standing& finding : findings) {
        if (together.best()) REQUIRE_FALSE(finding.refuted(std::nullopt));
        REQUIRE_FALSE(finding.beats(together.best(), finding.bound()));
    }
    return together;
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

TEST_CASE("residues refute only what brute force does") {
    Random random(testing::seed());
    int decisive = 0;
    for (int round = 0; round < 500 * testing::effort(); ++round) {
        Problem problem = testing::random_problem(random, testing::kObjectives[round % 7], 0, 60);
        problem.groups.resize(std::min<size_t>(problem.groups.size(), 2 + (round % 8 == 0 ? 1 : 0)));
        problem.values.resize(8);
        if (round % 3 > 0 && has_score(problem.objective) && problem.objective != Objective::max_total) {
            std::ranges::fill(problem.groups, Group{});
            problem.place_all = true;
        }
        const int64_t modulus = random.between(2, 12);
        for (int64_t& value : problem.values) {
            value = random.between(1, 5) * modulus + (random.below(5) == 0 ? random.below(modulus) : 0);
        }
        INFO(testing::describe(problem));
        Meter meter(kHuge);
        Budget budget;
        const Presolved presolved(problem, false, budget);
        Bounds bounds(presolved.instance());
        Standing standing(presolved.instance());
        bounds.tighten(standing, meter);
        const Standing before = standing;
        if (!bounds.learn_residues(kHuge, meter)) continue;
        bounds.tighten(standing, meter);
        require_sound(standing, testing::brute_force(presolved.instance().problem));
        decisive += standing.bound() != before.bound() || standing.settled() != before.settled() ? 1 : 0;
    }
    CHECK(decisive > 20);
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

TEST_CASE("the pattern program refutes only what brute force does") {
    int moved = 0;
    for_small_instances(1500, [&](const Instance& instance, const std::optional<Score>& best) {
        const Bounds bounds(instance);
        const auto engine = make_diving({instance, bounds, 1 << 20});
        if (!engine) return;
        const Standing standing = run_alone(*engine, instance, 300);
        require_sound(standing, best);
        moved += standing.settled() && standing.source() == std::string("search") ? 1 : 0;
    });
    CHECK(moved > 20);
}

TEST_CASE("the engines agree with each other on mid-sized instances") {
    Random random(testing::seed());
    int settled = 0;
    for (int round = 0; round < 150 * testing::effort(); ++round) {
        const Problem problem = mid_sized_problem(random, 10, std::array{25, 100, 1000, 1'000'000}[random.below(4)]);
        INFO(testing::describe(problem));
        Budget budget;
        const Presolved presolved(problem, false, budget);
        settled += cross_examine(presolved.instance()).settled() ? 1 : 0;
    }
    CHECK(settled > 90);
}

TEST_CASE("the engines agree with Bellman's table on mid-sized instances") {
    Random random(testing::seed());
    for (int round = 0; round < 100 * testing::effort(); ++round) {
        const Problem problem = mid_sized_problem(random, 3, 40);
        if (std::ranges::min(problem.values) < 0 || bellman_cost(problem).bytes > 1 << 21) continue;
        INFO(testing::describe(problem));
        Budget budget;
        const Presolved presolved(problem, false, budget);
        const Problem& reduced = presolved.instance().problem;
        const Outcome outcome = solve_by_table(reduced, {Method::bellman}, budget);
        require_sound(cross_examine(presolved.instance()),
                      outcome.assignment ? evaluate(reduced, *outcome.assignment) : std::nullopt);
    }
}

TEST_CASE("first repeat") {
    Random random(testing::seed());
    for (int round = 0; round < 400; ++round) {
        const Group group{{0, random.between(0, 150)}, {1}};
        Problem problem = testing::random_problem(random, Objective::equal_sums, 0, 90);
        problem.groups = {group, group};
        problem.place_all = false;
        INFO(testing::describe(problem));
        Budget budget;
        const Presolved presolved(problem, false, budget);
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
