#include "solver/solve.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/order.hpp"
#include "solver/pack_solver.hpp"
#include "solver/presolve.hpp"
#include "solver/search_solver.hpp"
#include "solver/table_optimiser.hpp"
#include "solver/table_solver.hpp"
#include "solver/tie_break.hpp"

namespace kss {
namespace {

Outcome dispatch(const Problem& problem, std::span<const int32_t> order, const Options& options, Budget& budget) {
    if (!is_table_method(options.method)) return solve_by_search(presolve(problem, order, budget), options, budget);
    if (std::ranges::any_of(problem.values, [](int64_t value) { return value < 0; })) {
        throw std::invalid_argument("values: negative numbers need the method \"auto\" or \"search\"");
    }
    if (has_score(problem.objective)) return optimise_by_table(problem, order, options, budget);
    return recorded(solve_by_table(problem, options, budget), options.method, budget.stats());
}

}  // namespace

Outcome solve(const Problem& problem, const Options& options, Budget& budget) {
    validate(problem);
    if (problem.traits().chooses_bins) return checked(problem, solve_packing(problem, options, budget));
    try {
        const std::vector<int32_t> order = ascending_order(problem.values, budget);
        // The engine's own answer is checked first, so that breaking ties never works on an invalid one, or hides it.
        Outcome found = checked(problem, dispatch(problem, order, options, budget));
        return checked(problem, with_ties_broken(problem, order, std::move(found), budget));
    } catch (const Stopped&) {
        return {.method = name_of(options.method)};
    }
}

}  // namespace kss
