// Several engines in rounds, and what is recorded of them.
#include <map>
#include <set>

#include "search/instance_search.hpp"
#include "support/engine_runs.hpp"

namespace kss::testing {
namespace {

class Idler final : public Engine {
public:
    void advance(int /*subsearch*/, SearchState& /*state*/, WorkCounter& counter) override {
        while (!counter.turn_over()) {
            counter.spend(tuning::kFirstTurn);
        }
    }
};

// The schedule with an idler in the place of rebalancing. It plays the first rounds alone, so that all turns of the
// others run side by side.
std::vector<ScheduledEngine> late_schedule() {
    std::vector<ScheduledEngine> rows(schedule().begin(), schedule().end());
    for (ScheduledEngine& row : rows) {
        row.starts_after = [](const Instance&) { return tuning::kWorkBeforeThreads; };
    }
    std::erase_if(rows, [](const ScheduledEngine& row) { return row.technique.name() == std::string("rebalancing"); });
    rows.push_back({"rebalancing", [](const EngineContext&) { return true; },
                    [](const EngineContext&) -> std::unique_ptr<Engine> { return std::make_unique<Idler>(); },
                    [](const Instance&) { return int64_t{0}; }, [](const Instance&, bool) { return 1.0; }, 0});
    return rows;
}

// Calls after_round(work so far).
template <class AfterRound>
SearchState run_together(const Instance& instance, Budget& budget, AfterRound after_round) {
    const std::vector<ScheduledEngine> rows = late_schedule();
    InstanceSearch portfolio(instance, rows, kEngineBytes, 0, {budget, instance.problem.objective, 1});
    SearchState state(instance);
    while (!state.settled()) {
        portfolio.play_round(state, budget);
        after_round(portfolio.work());
    }
    return state;
}

}  // namespace

TEST_CASE("turns side by side give the same answer, after the same work, on any number of threads") {
    for_instances(50, any_mid_sized_problem, [](const Instance& instance, const Goal& best) {
        std::set<std::pair<Assignment, int64_t>> endings;
        for (const int threads : {1, 2, 4}) {
            Budget budget({.threads = threads});
            int64_t work = 0;
            const SearchState state = run_together(instance, budget, [&](int64_t so_far) { work = so_far; });
            require_sound(state, best);
            endings.emplace(best ? state.answer() : Assignment(), work);
        }
        REQUIRE(endings.size() == 1);
    });
}

TEST_CASE("the statistics account for all work, and for the last answer and bound") {
    for_instances(50, any_mid_sized_problem, [](const Instance& instance, const Goal& best) {
        Budget budget;
        budget.stats().keep_findings();
        int64_t work = 0;
        run_together(instance, budget, [&](int64_t so_far) { work = so_far; });
        int64_t credited = 0;
        int64_t advances = 0;
        for (const EngineStats& engine : budget.stats().engines()) {
            credited += engine.work;
            advances += engine.answers + engine.bounds;
            if (engine.name == std::string("rebalancing")) REQUIRE(engine.answers + engine.bounds == 0);
        }
        REQUIRE(work == credited);

        const std::vector<Finding> findings = budget.stats().take_findings();
        REQUIRE(std::ssize(findings) == advances);
        std::map<Finding::Kind, Goal> last;
        for (const Finding& finding : findings) {
            last[finding.kind] = finding.score;
        }
        REQUIRE(last.contains(Finding::Kind::answer) == best.has_value());
        REQUIRE(last.contains(Finding::Kind::infeasible) == !best);
        if (!best || !has_score(instance.problem.objective)) return;
        REQUIRE(last[Finding::Kind::answer] == best);
        REQUIRE(last[Finding::Kind::bound] == best);
    });
}

}  // namespace kss::testing
