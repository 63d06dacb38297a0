#include "solver/automatic.hpp"

#include <array>

#include "search/exact/cover/cover_engine.hpp"
#include "search/heuristics/diving.hpp"
#include "search/heuristics/rebalancing.hpp"
#include "search/portfolio.hpp"
#include "search/ratio/sweep.hpp"
#include "solver/table_solver.hpp"
#include "solver/tuning.hpp"

namespace kss {
namespace {

// The table's cost is known and the search's is not. Searching for nearly as long first loses little either way. This
// is the work that it gets per nanosecond of the table.
constexpr double kSearchBeforeTable = 0.4;

using Lineup = std::array<Entrant, 7>;

// Most instances fall to the first engine or two, so the others wait for as long as those usually take.
Lineup lineup_for(const Instance& instance) {
    const int64_t construction = 400 * instance.items() + 2'000 * instance.groups();
    const int64_t listing = instance.needs_enumeration() ? 30'000 : construction + 300'000;
    const int64_t diving = instance.has_small_groups() || instance.runs() <= instance.groups() ? 1'000'000 : 30'000'000;
    if (!has_score(instance.problem.objective)) {
        return {{
            {make_first_repeat, 0, 1},
            {make_improving_bin_completion, 0, 3},
            {make_rebalancing, 0, 0.5},
            {make_signed_sums, 30'000, 3},
            {make_cover_engine, listing, 3},
            {make_sweep, 30'000, 1},
            {make_diving, diving, 1},
        }};
    }
    // Rebalancing has the first turn, as a good answer gives every other engine a goal to work to. But from a short
    // shelf with items to spare, filling each bin to the brim is quicker.
    const bool brimming =
        instance.problem.objective == Objective::max_total && instance.items() > 20 && instance.items() <= 100;
    return {{
        {make_weakening_bin_completion, brimming ? 0 : construction, 1},
        {make_rebalancing, brimming ? construction : 0, 0.5},
        {make_improving_bin_completion, instance.items() <= 20 ? 0 : construction + 100'000, 3},
        {make_signed_sums, 30'000, 3},
        {make_cover_engine, listing, 3},
        {make_sweep, 30'000, 1},
        {make_diving, diving, 1},
    }};
}

// The instance, narrowed to the answers that beat the best one.
Problem narrowed_problem(const GoalWindows& windows) {
    const Instance& instance = *windows.instance;
    Problem problem = instance.problem;
    if (problem.objective == Objective::most_groups) return problem;
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        for (int32_t group = instance.kind_start[kind]; group < instance.kind_start[kind + 1]; ++group) {
            problem.groups[group].sum = windows.kinds[kind].sum;
        }
    }
    return problem;
}

// Decides when the search has had its chance and Bellman's table should finish the job.
class TableFallback {
public:
    TableFallback(const Instance& instance, const Options& options)
        : next_look_(options.method == Method::automatic && instance.values.negatives() == 0
                         ? 10'000 + 200 * (instance.items() + instance.groups())
                         : kHuge) {}

    bool due(const Bounds& bounds, SearchState& state, int64_t work, int64_t memory_bytes) {
        if (work < next_look_) return false;
        const std::optional<GoalWindows> windows = bounds.windows_for(state.best(), state);
        if (!windows) return false;
        problem_ = narrowed_problem(*windows);
        const TableCost cost = bellman_cost(problem_);
        const double worthwhile = cost.nanoseconds * kSearchBeforeTable;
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
            if (outcome.assignment) state.offer(std::move(*outcome.assignment), kSource);
            state.refute(state.best(), kSource);
        } catch (const OutOfMemory&) {
            return;
        } catch (const std::bad_alloc&) {
            return;
        }
    }

private:
    static constexpr const char* kSource = name_of(Method::bellman);
    int64_t next_look_;
    Problem problem_;
};

// Searches until the table is due. Returns whether the call is over.
bool search_until_table(const Instance& instance, uint64_t seed, int64_t memory_bytes, TableFallback& table,
                        SearchState& state, Budget& budget, const std::function<bool(int64_t)>& enough) {
    WorkCounter counter(budget);
    Bounds bounds(instance);
    if (has_score(instance.problem.objective)) bounds.tighten(state, counter);
    Portfolio portfolio(instance, bounds, lineup_for(instance), memory_bytes, seed);
    while (!state.settled() && !table.due(bounds, state, portfolio.work(), memory_bytes)) {
        portfolio.play_round(state, budget);
        if (enough(portfolio.work())) return true;
    }
    return state.settled();
}

}  // namespace

void settle(const Instance& instance, const Options& options, SearchState& state, Budget& budget,
            const std::function<bool(int64_t)>& enough) {
    TableFallback table(instance, options);
    int64_t memory_bytes = budget.free_bytes();
    while (!state.settled()) {
        try {
            if (search_until_table(instance, options.chance.seed, memory_bytes, table, state, budget, enough)) return;
            table.run(state, budget);
        } catch (const std::bad_alloc&) {
            // The limit promised more than the system has. The engines are gone, and the standing holds only what
            // they had finished proving, so leaner ones can go on from it.
            if (memory_bytes == 0) throw;
            memory_bytes = std::min(memory_bytes / tuning::kRetreatDivisor, tuning::kMostBytesAfterRetreat);
        }
    }
}

}  // namespace kss
