#include "solver/solve.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/order.hpp"
#include "search/bounds/bounds.hpp"
#include "search/heuristics/greedy.hpp"
#include "solver/presolve.hpp"
#include "solver/search_solver.hpp"
#include "solver/table_solver.hpp"
#include "solver/tie_break.hpp"

namespace kss {
namespace {

// A greedy split caps the table, and is the answer if time runs out or if it is within the gap.
Outcome optimise_by_table(const Problem& problem, std::span<const int32_t> order, const Options& options,
                          Budget& budget) {
    WorkCounter counter(budget);
    const Presolved presolved(problem, order, false, budget);
    const Instance& instance = presolved.instance();
    const Bounds bounds(instance);
    SearchState state(instance);
    bounds.tighten(state, counter);
    const SearchState unanswered = state;
    Problem capped = problem;
    if (const std::optional<GoalWindows> windows = bounds.windows_for(state.goal_past_bound(1))) {
        state.offer(greedy_split(instance, aims_for(*windows), counter), kByConstruction);
    }
    if (state.best() && problem.objective != Objective::most_groups) {
        // One level easier than the greedy split, so that the table holds that one too.
        const Goal goal = unanswered.goal_past_bound(saturating_add(unanswered.steps_to(state.best()), 1));
        const int64_t highest = presolved.restore_sum(bounds.windows_for(goal).value().envelope().sum.high);
        for (Group& group : capped.groups) {
            group.sum.high = std::min(group.sum.high, highest);
        }
    }
    Outcome fallback = outcome_of(presolved, state);
    if (fallback.assignment) budget.report_scores(evaluate(problem, *fallback.assignment), fallback.bound);
    if (options.is_close_enough(state.best(), state.bound())) return fallback;
    try {
        return solve_by_table(capped, options, budget);
    } catch (const Stopped&) {
        return fallback;
    }
}

Outcome dispatch(const Problem& problem, std::span<const int32_t> order, const Options& options, Budget& budget) {
    if (options.method == Method::automatic || options.method == Method::search) {
        return solve_by_search(problem, order, options, budget);
    }
    if (std::ranges::any_of(problem.values, [](int64_t value) { return value < 0; })) {
        throw std::invalid_argument("values: negative numbers need the method \"auto\" or \"search\"");
    }
    return has_score(problem.objective) ? optimise_by_table(problem, order, options, budget)
                                        : solve_by_table(problem, options, budget);
}

}  // namespace

Outcome solve(const Problem& problem, const Options& options, Budget& budget) {
    validate(problem);
    try {
        const std::vector<int32_t> order = ascending_order(problem.values, budget);
        // The engine's own answer is judged first, so that breaking ties can neither trip over a fault nor hide one.
        Outcome found = checked(problem, dispatch(problem, order, options, budget));
        return checked(problem, with_ties_broken(problem, order, std::move(found), budget));
    } catch (const Stopped&) {
        return {.method = name_of(options.method)};
    }
}

}  // namespace kss
