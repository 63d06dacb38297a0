// Every engine of the schedule. A new row is tested here without being named.
#include <set>

#include "search/heuristics/rebalancing.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {
namespace {

// Too large for the oracles, and large enough for indexes, subsearches and reduced costs to come into play.
Problem large_problem(Random& random) {
    return mid_sized_problem(random, any_objective(random), one_of(random, {1 << 14, 1 << 17, 1 << 20}));
}

std::vector<SearchState> findings_of_each(const Instance& instance, int64_t turn_length) {
    const Bounds bounds(instance);
    const EngineContext context{instance, bounds, kEngineBytes};
    std::vector<SearchState> findings;
    for (const ScheduledEngine& row : schedule()) {
        CAPTURE(std::string(row.technique.name()));
        if (!can_run(row, context)) continue;
        findings.push_back(
            run_alone(*row.make(context), instance, row.make == make_rebalancing ? 10 : 60, turn_length));
    }
    return findings;
}

// No engine may rule out an answer that another has found. Returns what they know together.
SearchState cross_examine(const Instance& instance) {
    const std::vector<SearchState> findings = findings_of_each(instance, 5000);
    SearchState together(instance);
    for (const SearchState& finding : findings) {
        together.merge(finding);
    }
    for (const SearchState& finding : findings) {
        if (together.best()) REQUIRE_FALSE(finding.refuted(std::nullopt));
        REQUIRE_FALSE(finding.beats(together.best(), finding.bound()));
    }
    return together;
}

}  // namespace

TEST_CASE("no engine rules out an answer") {
    const auto check = [](const Instance& instance, const Goal& best) {
        for (const SearchState& finding : findings_of_each(instance, 700)) {
            require_sound(finding, best);
        }
    };
    for_instances(500, varied_problem, check);
    for_instances(50, any_mid_sized_problem, check);
}

TEST_CASE("no engine relies on a rule that may stand aside") {
    Random random(seed());
    const auto check = [&](const Instance& usual, const Goal& best) {
        const auto is_rule = [](std::string_view name) { return name.find('.') != std::string_view::npos; };
        Instance instance(usual.problem, random_switches(random, is_rule));
        if (best) instance = with_known_answer(std::move(instance));
        for (const SearchState& finding : findings_of_each(instance, 700)) {
            require_sound(finding, best);
        }
    };
    for_instances(400, varied_problem, check);
    for_instances(30, any_mid_sized_problem, check);
}

TEST_CASE("the engines agree with each other on large instances") {
    int settled = 0;
    for_problems(150, large_problem, [&](const Problem& problem, Random&) {
        const Instance instance = instance_of(problem);
        const SearchState together = cross_examine(instance);
        settled += together.settled() ? 1 : 0;
        if (together.best()) cross_examine(with_known_answer(instance, together.answer()));
    });
    CHECK(settled > 90);
}

TEST_CASE("the engines that apply stay within the memory, and have different names") {
    for_problems(300, varied_problem, [](const Problem& problem, Random&) {
        const Instance instance = instance_of(problem);
        const Bounds bounds(instance);
        double memory = kBoundsMemory;
        std::set<std::string> names;
        for (const ScheduledEngine& row : schedule()) {
            if (!can_run(row, {instance, bounds, kEngineBytes})) continue;
            memory += row.memory;
            REQUIRE(names.insert(row.technique.name()).second);
        }
        REQUIRE(memory < 0.9);
    });
}

}  // namespace kss::testing
