#include "solver/search_solver.hpp"

#include <algorithm>
#include <cmath>

#include "solver/automatic.hpp"
#include "solver/tuning.hpp"

namespace kss {

Presolved presolve(const Problem& problem, std::span<const int32_t> order, Budget& budget) {
    const StatsScope scope(budget.stats(), kPresolveName);
    return {problem, order, false, budget};
}

Outcome outcome_of(const Presolved& presolved, const SearchState& state) {
    Outcome outcome{.method = name_of(state.source())};
    if (state.best()) {
        outcome.status = state.settled() ? Status::optimal : Status::feasible;
        outcome.assignment = presolved.restore(state.assignment());
    } else if (state.settled()) {
        outcome.status = Status::infeasible;
        return outcome;
    }
    if (has_score(presolved.instance().problem.objective)) outcome.bound = presolved.restore(state.bound());
    return outcome;
}

Outcome solve_by_search(const Presolved& presolved, const Options& options, Budget& budget) {
    SearchState state(presolved.instance());
    const bool scored = has_score(presolved.instance().problem.objective);
    double first_gap = 0;
    const auto report = [&] {
        if (!scored) return;
        // Progress is the part of the first gap between answer and bound that has been closed, on a logarithmic scale.
        const double gap = state.best() ? std::log1p(static_cast<double>(state.steps_to(state.best()))) : 0;
        first_gap = std::max(first_gap, gap);
        if (first_gap > 0) budget.report_share(1 - gap / first_gap);
        const Goal best = state.best() ? Goal(presolved.restore(*state.best())) : std::nullopt;
        budget.report_scores(best, presolved.restore(state.bound()));
    };
    try {
        run_search(presolved.instance(), options, state, recorder_for(presolved, budget), budget,
                   [&](int64_t /*work*/) {
                       report();
                       return options.is_close_enough(state.best(), state.bound());
                   });
    } catch (const Stopped&) {
        report();
    }
    Outcome outcome = outcome_of(presolved, state);
    if (options.method == Method::search || !state.settled()) outcome.method = name_of(Source::search);
    return outcome;
}

Outcome search_briefly(const Problem& problem, int64_t quota, int64_t& spent, Budget& budget) {
    const Presolved presolved(problem, false, budget);
    SearchState state(presolved.instance());
    int64_t used = 0;
    run_search(presolved.instance(), {Method::search}, state, Recorder(), budget, [&](int64_t work) {
        used = work;
        return work >= quota;
    });
    spent += used + tuning::kSetUpWork + tuning::kSetUpWorkPerItem * std::ssize(problem.values);
    return outcome_of(presolved, state);
}

}  // namespace kss
