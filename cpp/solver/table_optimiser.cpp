#include "solver/table_optimiser.hpp"

#include <algorithm>

#include "search/bounds/bounds.hpp"
#include "search/heuristics/greedy.hpp"
#include "solver/search_solver.hpp"
#include "solver/table_solver.hpp"

namespace kss {
namespace {

// The caller's problem, with no sum larger than in an answer within the windows, and no size either if those count.
Problem capped_to(const GoalWindows& windows, const Presolved& presolved, Problem problem) {
    const Instance& instance = presolved.instance();
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        const auto [sum, size] = windows.kinds[kind];
        for (int32_t group = instance.kind_start[kind]; group < instance.kind_start[kind + 1]; ++group) {
            Group& own = problem.groups[presolved.origin_of(group)];
            own.sum.high = std::min(own.sum.high, presolved.restore_sum(sum.high));
            if (instance.traits().goal_caps_items) own.size.high = std::min(own.size.high, size.high);
        }
    }
    return problem;
}

Outcome solve_for_easier_goals(const Problem& problem, const Presolved& presolved, const Bounds& bounds,
                               const SearchState& state, const Options& options, Budget& budget) {
    const Instance& instance = presolved.instance();
    const std::optional<GoalWindows> loosest = bounds.windows_for(std::nullopt);
    if (!loosest || instance.items() == 0) return solve_by_table(problem, options, budget);
    const Problem widest = capped_to(*loosest, presolved, problem);
    // A group seldom has to pass its target by more than one item.
    int64_t stride = instance.traits().adds_distances ? instance.values[0] * instance.problem.scale + 1 : 1;
    for (;; stride = saturating_mul(stride, 2)) {
        const Goal goal = state.goal_past_bound(stride);
        const std::optional<GoalWindows> windows = bounds.windows_for(goal);
        if (!windows) continue;
        const Problem capped = capped_to(*windows, presolved, problem);
        Outcome outcome = solve_by_table(capped, options, budget);
        if (capped.groups == widest.groups || !goal || state.beats(outcome.objective, goal)) return outcome;
    }
}

}  // namespace

Outcome recorded(Outcome outcome, Method method, Stats& stats) {
    if (outcome.assignment) stats.record(name_of(method), Finding::Kind::answer, outcome.objective);
    if (outcome.status == Status::infeasible) stats.record(name_of(method), Finding::Kind::infeasible);
    if (outcome.status == Status::optimal && outcome.bound)
        stats.record(name_of(method), Finding::Kind::bound, outcome.bound);
    return outcome;
}

Outcome optimise_by_table(const Problem& problem, const Presolved& presolved, const Options& options, Budget& budget) {
    const Instance& instance = presolved.instance();
    const Recorder recorder = recorder_for(presolved, budget);
    SearchState state(instance);
    try {
        WorkCounter counter(budget);
        const Bounds bounds(instance, &counter);
        recorder.run(kPresolveName, state, counter, [&] { bounds.tighten(state, counter); });
        const SearchState unanswered = state;
        const std::optional<GoalWindows> windows = bounds.windows_for(state.goal_past_bound(1));
        if (windows && instance.uses("greedy.split")) {
            recorder.run("greedy", state, counter, [&] {
                state.offer(greedy_split(instance, aims_for(*windows).kinds, counter), Source::construction);
            });
        }
        if (state.best()) budget.report_scores(recorder.restored(state.best()), recorder.bound_of(state));
        if (options.is_close_enough(state)) return outcome_of(presolved, state);

        const auto fill_table = [&] {
            const ObjectiveTraits& traits = instance.traits();
            if (state.best() && !traits.may_miss_groups) {
                // One level easier than the greedy split, so that the table holds that one too.
                const Goal goal = unanswered.goal_past_bound(saturating_add(unanswered.steps_to(state.best()), 1));
                return solve_by_table(capped_to(bounds.windows_for(goal).value(), presolved, problem), options, budget);
            }
            if (!traits.adds_distances && !traits.goal_caps_items) return solve_by_table(problem, options, budget);
            return solve_for_easier_goals(problem, presolved, bounds, state, options, budget);
        };
        Outcome outcome = fill_table();
        // An exact table's outcome must agree with the greedy split and with the bounds.
        const bool is_refuted = beats(problem.objective, recorder.restored(state.best()), outcome.objective);
        KSS_CHECK(may_miss(options.method) || !is_refuted);
        KSS_CHECK(!outcome.objective ||
                  (!state.infeasible() && !beats(problem.objective, outcome.objective, recorder.bound_of(state))));
        return recorded(std::move(outcome), options.method, budget.stats());
    } catch (const Stopped&) {
        answer_greedily(instance, state, recorder, budget);
        return outcome_of(presolved, state);
    }
}

}  // namespace kss
