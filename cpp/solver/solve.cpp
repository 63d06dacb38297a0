#include "solver/solve.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "search/bounds.hpp"
#include "search/greedy.hpp"
#include "solver/automatic.hpp"
#include "solver/presolve.hpp"
#include "solver/table_solver.hpp"

namespace kss {
namespace {

Outcome outcome_of(const Presolved& presolved, const Standing& standing) {
    Outcome outcome{.method = standing.source()};
    if (standing.best()) {
        outcome.status = standing.settled() ? Status::optimal : Status::feasible;
        outcome.assignment = presolved.restore(standing.assignment());
    } else if (standing.settled()) {
        outcome.status = Status::infeasible;
        return outcome;
    }
    if (has_score(presolved.instance().problem.objective)) outcome.bound = presolved.restore(standing.bound());
    return outcome;
}

Outcome solve_by_search(const Problem& problem, const Options& options, Budget& budget) {
    const Presolved presolved(problem, false, budget);
    Standing standing(presolved.instance());
    const bool scored = has_score(problem.objective);
    double first_gap = 0;
    const auto report = [&] {
        if (!scored) return;
        // The share done is that of the digits of the first gap that have been closed.
        const double gap = standing.best() ? std::log1p(static_cast<double>(standing.steps_to(standing.best()))) : 0;
        first_gap = std::max(first_gap, gap);
        if (first_gap > 0) budget.report_share(1 - gap / first_gap);
        const Goal best = standing.best() ? Goal(presolved.restore(*standing.best())) : std::nullopt;
        budget.report_scores(best, presolved.restore(standing.bound()));
    };
    try {
        settle(presolved.instance(), options, standing, budget, report);
    } catch (const Stopped&) {
        report();
    }
    Outcome outcome = outcome_of(presolved, standing);
    if (options.method == Method::search || !standing.settled()) outcome.method = kBySearch;
    return outcome;
}

// A greedy split caps the table, and is the answer if time runs out.
Outcome optimise_by_table(const Problem& problem, const Options& options, Budget& budget) {
    Meter meter(kHuge, &budget);
    const Presolved presolved(problem, false, budget);
    const Instance& instance = presolved.instance();
    const Bounds bounds(instance);
    Standing standing(instance);
    bounds.tighten(standing, meter);
    const Standing unanswered = standing;
    Problem capped = problem;
    if (const std::optional<Frame> frame = bounds.frame(standing.goal_past_bound(1))) {
        standing.offer(greedy_split(instance, aims_for(*frame), meter), kByConstruction);
    }
    if (standing.best() && problem.objective != Objective::most_groups) {
        // One level easier than the greedy split, so that the table holds that one too.
        const Goal goal = unanswered.goal_past_bound(saturating_add(unanswered.steps_to(standing.best()), 1));
        const int64_t highest = presolved.restore_sum(bounds.frame(goal).value().envelope().sum.high);
        for (Group& group : capped.groups) {
            group.sum.high = std::min(group.sum.high, highest);
        }
    }
    Outcome fallback = outcome_of(presolved, standing);
    if (fallback.assignment) budget.report_scores(evaluate(problem, *fallback.assignment), fallback.bound);
    try {
        return solve_by_table(capped, options, budget);
    } catch (const Stopped&) {
        return fallback;
    }
}

Outcome dispatch(const Problem& problem, const Options& options, Budget& budget) {
    if (options.method == Method::automatic || options.method == Method::search) {
        return solve_by_search(problem, options, budget);
    }
    if (std::ranges::any_of(problem.values, [](int64_t value) { return value < 0; })) {
        throw std::invalid_argument("values: negative numbers need the method \"auto\" or \"search\"");
    }
    return has_score(problem.objective) ? optimise_by_table(problem, options, budget)
                                        : solve_by_table(problem, options, budget);
}

}  // namespace

Outcome solve(const Problem& problem, const Options& options, Budget& budget) {
    validate(problem);
    try {
        return checked(problem, dispatch(problem, options, budget));
    } catch (const Stopped&) {
        return {.method = name_of(options.method)};
    }
}

}  // namespace kss
