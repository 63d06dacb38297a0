#include "solver/table_solver.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

#include "core/assert.hpp"
#include "solver/table_layout.hpp"
#include "solver/table_methods.hpp"
#include "solver/table_scan.hpp"
#include "solver/tuning.hpp"
#include "table/tuning.hpp"

namespace kss {
namespace {

using Point = std::vector<int64_t>;

std::vector<int64_t> scaled_values(const Problem& problem, const TableLayout& layout) {
    std::vector<int64_t> values = problem.values;
    if (layout.unit > 1) std::ranges::for_each(values, [&](int64_t& value) { value /= layout.unit; });
    return values;
}

// Whether the windows leave a single cell of the table to look at.
bool is_one_point(const TableLayout& layout) {
    const auto exact = [](Window window) { return window.low == window.high; };
    return !layout.goal.traits().may_miss_groups && std::ranges::all_of(axis_windows(layout, layout.goal), exact);
}

// The best cell of the table. While the table grows, it looks for one that reaches a plain bound, which ends the run
// early. Only if there is none does it compare all the cells.
std::optional<Point> choose_point(std::span<const int64_t> values, const TableLayout& layout, const Options& options,
                                  Budget& budget) {
    const std::optional<Problem> ideal = ideal_goal(layout);
    const bool look_always = ideal && scan_words(layout, *ideal) <= tuning::kCheapScanWords;
    std::optional<Point> point;
    int64_t next_look = 1;
    const auto enough = [&](const BellmanProgress& progress) {
        if (!ideal || progress.steps < next_look) return false;
        next_look = look_always ? progress.steps + 1 : 2 * progress.steps;
        point = best_point(progress.table, layout, *ideal, budget);
        return point.has_value();
    };
    const BitTable table = table_by_method(values, layout.box, options, budget, enough);
    if (!point && ideal && has_score(layout.goal.objective)) point = best_point(table, layout, *ideal, budget);
    return point ? point : best_point(table, layout, layout.goal, budget);
}

// The best answer, with groups numbered as in the box.
std::optional<Assignment> fill_box(const Problem& problem, const TableLayout& layout, const Options& options,
                                   Budget& budget) {
    const Box& box = layout.box;
    if (box.groups.empty()) return Assignment(problem.values.size(), kUnused);
    budget.require(bellman_bytes(box, 2));  // No method recovers groups in less.
    const std::vector<int64_t> values = scaled_values(problem, layout);
    if (options.method == Method::bellman && is_one_point(layout)) return bellman_find(values, box, box.bounds, budget);
    const std::optional<Point> point = choose_point(values, layout, options, budget);
    if (!point) return std::nullopt;
    return witness_by_method(values, box, *point, options, budget);
}

}  // namespace

Outcome solve_by_table(const Problem& problem, const Options& options, Budget& budget) {
    if (!is_table_method(options.method)) throw std::invalid_argument("method: this is not a table method");
    const StatsScope scope(budget.stats(), name_of(options.method));
    const bool certain = !may_miss(options.method);
    Outcome outcome{.status = certain ? Status::infeasible : Status::probably_infeasible,
                    .method = name_of(options.method)};
    const std::optional<TableLayout> layout = lay_out(problem, budget);
    std::optional<Assignment> assignment = layout ? fill_box(problem, *layout, options, budget) : std::nullopt;
    if (!assignment) return outcome;
    assignment = caller_groups(std::move(*assignment), problem.values, *layout);
    const std::optional<Score> score = evaluate(problem, *assignment);
    if (!score) {
        // The windows of the implied group are checked by the scan. In these two cases there was no scan, so invalid
        // groups mean that there is no answer. In any other case they are a fault.
        KSS_CHECK(layout->box.groups.empty() || is_one_point(*layout));
        return outcome;
    }
    outcome.status = certain || !has_score(problem.objective) ? Status::optimal : Status::probably_optimal;
    outcome.assignment = std::move(assignment);
    if (has_score(problem.objective)) outcome.objective = outcome.bound = score;
    return outcome;
}

TableCost bellman_cost(const Problem& problem) {
    Budget unlimited;
    const std::optional<TableLayout> layout = lay_out(problem, unlimited);
    if (!layout || layout->box.groups.empty()) return {};
    const int64_t bytes = bellman_bytes(layout->box, 2);
    if (bytes == kHuge) return {kHuge, std::numeric_limits<double>::max()};
    const double table = bellman_table_cost(scaled_values(problem, *layout), layout->box);
    const auto placed = static_cast<double>(std::min<int64_t>(layout->item_count, tuning::kTypicalPlacedBundles));
    const double groups = table * tuning::kRecoveryRuns + placed * tuning::kRecoveryNanoseconds;
    if (is_one_point(*layout)) return {bytes, groups};
    return {bytes, table + static_cast<double>(scan_words(*layout, layout->goal)) * kCachedWordNanoseconds + groups};
}

}  // namespace kss
