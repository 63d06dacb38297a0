#include "solver/automatic.hpp"

#include "search/portfolio.hpp"
#include "solver/table_solver.hpp"
#include "solver/tuning.hpp"

namespace kss {
namespace {

// The instance's problem with these narrower windows, which make its table smaller. Where groups may be missed, it is
// left as it is.
Problem narrowed_problem(const GoalWindows& windows) {
    const Instance& instance = *windows.instance;
    Problem problem = instance.problem;
    if (problem.traits().may_miss_groups) return problem;
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        for (int32_t group = instance.kind_start[kind]; group < instance.kind_start[kind + 1]; ++group) {
            problem.groups[group].sum = windows.kinds[kind].sum;
            if (instance.traits().goal_caps_items) problem.groups[group].size = windows.kinds[kind].size;
        }
    }
    return problem;
}

// Decides when the search has had its chance and Bellman's table should finish the job.
class TableFallback {
public:
    TableFallback(const Instance& instance, const Options& options)
        : next_look_(options.method == Method::automatic && instance.values.negatives() == 0
                         ? tuning::kWorkBeforeEstimate +
                               tuning::kWorkBeforeEstimatePerItem * (instance.items() + instance.groups())
                         : kHuge) {}

    bool due(const Bounds& bounds, SearchState& state, int64_t work, int64_t memory_bytes) {
        if (work < next_look_) return false;
        const std::optional<GoalWindows> windows = bounds.windows_for(state.best(), state);
        if (!windows) return false;
        problem_ = narrowed_problem(*windows);
        const TableCost cost = bellman_cost(problem_);
        const double worthwhile = cost.nanoseconds * tuning::kSearchBeforeTable;
        next_look_ = saturating_mul(work, 2);
        if (cost.bytes > memory_bytes) return false;
        if (worthwhile < static_cast<double>(next_look_)) next_look_ = static_cast<int64_t>(worthwhile);
        return work >= next_look_;
    }

    // Does nothing, now or later, if the memory turns out not to be there.
    void run(SearchState& state, Budget& budget) {
        next_look_ = kHuge;
        try {
            Outcome outcome = solve_by_table(problem_, {Method::bellman}, budget);
            if (outcome.assignment) state.offer(std::move(*outcome.assignment), Source::bellman);
            // The table held every answer that beat the best one, and gave the best of them.
            state.refute(state.best(), Source::bellman);
        } catch (const OutOfMemory&) {
            return;
        } catch (const std::bad_alloc&) {
            return;
        }
    }

private:
    int64_t next_look_;  // the work at which to estimate the cost again
    Problem problem_;
};

// Searches until the table is due. Returns whether the call is over.
bool search_until_table(const Instance& instance, uint64_t seed, int64_t memory_bytes, TableFallback& table,
                        SearchState& state, const Recorder& recorder, Budget& budget,
                        const std::function<bool(int64_t)>& enough) {
    WorkCounter counter(budget);
    Bounds bounds(instance, &counter);
    if (has_score(instance.problem.objective)) {
        recorder.run(kPresolveName, state, counter, [&] { bounds.tighten(state, counter); });
    }
    Portfolio portfolio(instance, bounds, schedule(), memory_bytes, seed, recorder);
    while (!state.settled() && !table.due(bounds, state, portfolio.work(), memory_bytes)) {
        portfolio.play_round(state, budget);
        if (enough(portfolio.work())) return true;
    }
    recorder.findings(kPresolveName, state);  // Estimating the table consults the bounds, which may have ended it.
    return state.settled();
}

}  // namespace

void run_search(const Instance& instance, const Options& options, SearchState& state, const Recorder& recorder,
                Budget& budget, const std::function<bool(int64_t)>& enough) {
    TableFallback table(instance, options);
    int64_t memory_bytes = budget.free_bytes();
    while (!state.settled()) {
        try {
            if (search_until_table(instance, options.chance.seed, memory_bytes, table, state, recorder, budget, enough))
                return;
            table.run(state, budget);
            recorder.findings(name_of(Method::bellman), state);
        } catch (const std::bad_alloc&) {
            // The limit promised more memory than the system has. The engines have been destroyed. The state holds only
            // finished proofs and checked answers, so new engines with less memory can go on from it.
            if (memory_bytes == 0) throw;
            memory_bytes = std::min(memory_bytes / tuning::kRetreatDivisor, tuning::kMostBytesAfterRetreat);
        }
    }
}

}  // namespace kss
