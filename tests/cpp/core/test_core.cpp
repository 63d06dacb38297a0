#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "core/budget.hpp"
#include "core/buffer.hpp"
#include "core/model.hpp"

namespace kss {

TEST_CASE("arithmetic saturates and divides wide products exactly") {
    CHECK(saturating_add(kHuge - 1, 5) == kHuge);
    CHECK(saturating_add(-kHuge + 1, -5) == -kHuge);
    CHECK(saturating_mul(kMaxMagnitude, 2) == kHuge);
    CHECK(floor_div(-7, 2) == -4);
    CHECK(ceil_div(-7, 2) == -3);
    CHECK(mul_div(kMaxMagnitude - 1, kMaxMagnitude - 1, kMaxMagnitude) == kMaxMagnitude - 2);
    CHECK(mul_div(kMaxMagnitude, 4, 2) == kHuge);
    CHECK(Score{kMaxMagnitude, kMaxMagnitude - 1} < Score{kMaxMagnitude - 1, kMaxMagnitude - 2});
    CHECK(Score{6, 4} == Score{3, 2});
}

TEST_CASE("evaluate refuses every broken rule") {
    Problem problem{{3, 5, 0}, {{{3, 3}}, {{5, 5}, {1, 1}}}};
    CHECK(evaluate(problem, {0, 1, kUnused}));
    CHECK_FALSE(evaluate(problem, {1, 0, kUnused}));
    CHECK_FALSE(evaluate(problem, {0, 1, 1}));
    CHECK_FALSE(evaluate(problem, {0, 1, 2}));
    CHECK_FALSE(evaluate(problem, {0, 1}));
    problem.objective = Objective::most_groups;
    CHECK(evaluate(problem, {0, kUnused, 0}) == Score{1});
    CHECK_FALSE(evaluate(problem, {0, kUnused, 1}));
    problem.place_all = true;
    CHECK_FALSE(evaluate(problem, {0, 1, kUnused}));
}

TEST_CASE("validate holds the magnitudes to 2^62") {
    CHECK_NOTHROW(validate({{kMaxMagnitude - 1, -1}, {Group{}}}));
    CHECK_THROWS_AS(validate({{kMaxMagnitude, -1}, {Group{}}}), std::invalid_argument);
    CHECK_THROWS_AS(validate({{-kHuge - 1}, {Group{}}}), std::invalid_argument);
}

TEST_CASE("buffers count against the budget until they are gone") {
    Budget budget({.bytes = 5 << 20});
    {
        const Buffer<char> buffer(3 << 20, budget);
        CHECK(std::ranges::count(buffer.span(), 0) == 3 << 20);
        CHECK_THROWS_AS(Buffer<char>(3 << 20, budget), OutOfMemory);
    }
    CHECK(budget.free_bytes() == 5 << 20);
    CHECK_THROWS_AS(Buffer<int64_t>(kHuge / 2, budget), OutOfMemory);
}

TEST_CASE("parallel_for runs each task once, nests, and passes on exceptions") {
    Budget budget({.threads = 3});
    for (int round = 0; round < 200; ++round) {
        std::vector<int> runs(40);
        budget.parallel_for(10, [&](int64_t outer, int) {
            budget.parallel_for(4, [&](int64_t inner, int) { ++runs[outer * 4 + inner]; });
        });
        REQUIRE(std::ranges::count(runs, 1) == 40);
    }
    CHECK_THROWS_AS(budget.parallel_for(8, [](int64_t, int) { throw Stopped(); }), Stopped);
}

TEST_CASE("shared tasks run once each, get help inside a task, and pass on exceptions") {
    for (const int threads : {1, 2, 5}) {
        Budget budget({.threads = threads});
        std::vector<std::atomic<int>> runs(60);
        budget.parallel_for(
            3, [&](int64_t outer, int) { budget.share(20, [&](int64_t inner, int) { ++runs[outer * 20 + inner]; }); });
        CHECK(std::ranges::all_of(runs, [](const std::atomic<int>& count) { return count == 1; }));
        const auto fail = [&](int64_t, int) { budget.share(4, [](int64_t, int) { throw Stopped(); }); };
        CHECK_THROWS_AS(budget.parallel_for(2, fail), Stopped);
    }
    // Each of two shared tasks waits for the other, so this ends in time only if the idle thread takes one.
    for (const int64_t sharer : {0, 1}) {
        Budget budget({.seconds = 60, .threads = 2});
        std::atomic<int> started = 0;
        const auto meet = [&](int64_t, int) {
            for (++started; started < 2; std::this_thread::yield()) {
                budget.check();
            }
        };
        CHECK_NOTHROW(budget.parallel_for(2, [&](int64_t task, int) { budget.share(task == sharer ? 2 : 0, meet); }));
    }
}

TEST_CASE("the watcher stops every worker") {
    Budget budget({.threads = 2, .watcher = [](const Progress&) { return true; }});
    const auto spin = [&](int64_t, int) {
        while (true) {
            budget.check();
        }
    };
    CHECK_THROWS_AS(budget.parallel_for(2, spin), Stopped);
}

}  // namespace kss
