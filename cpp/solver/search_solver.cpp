#include "solver/search_solver.hpp"

#include <algorithm>
#include <cmath>

#include "solver/automatic.hpp"
#include "solver/tuning.hpp"

namespace kss {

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

Outcome solve_by_search(const Problem& problem, std::span<const int32_t> order, const Options& options,
                        Budget& budget) {
    const Presolved presolved(problem, order, false, budget);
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
        settle(presolved.instance(), options, standing, budget, [&](int64_t /*work*/) {
            report();
            return options.is_close_enough(standing.best(), standing.bound());
        });
    } catch (const Stopped&) {
        report();
    }
    Outcome outcome = outcome_of(presolved, standing);
    if (options.method == Method::search || !standing.settled()) outcome.method = kBySearch;
    return outcome;
}

Outcome search_briefly(const Problem& problem, int64_t quota, int64_t& spent, Budget& budget) {
    const Presolved presolved(problem, false, budget);
    Standing standing(presolved.instance());
    int64_t used = 0;
    settle(presolved.instance(), {Method::search}, standing, budget, [&](int64_t work) {
        used = work;
        return work >= quota;
    });
    spent += used + tuning::kSetUpWork + tuning::kSetUpWorkPerItem * std::ssize(problem.values);
    return outcome_of(presolved, standing);
}

}  // namespace kss
