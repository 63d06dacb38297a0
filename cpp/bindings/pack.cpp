// kss::solve for packings.
#include "bindings/outcome.hpp"
#include "bindings/problem.hpp"

namespace kss::bindings {
namespace {

// (outcome, bins, patterns)
py::tuple pack_for_python(const Integers& values, const py::list& capacities, const py::list& costs,
                          const py::list& stock, const py::tuple& size, const py::int_& kerf, const py::list& shown,
                          const std::optional<Integers>& origins, const py::tuple& settings, const py::object& rules,
                          const std::optional<std::pair<Integers, Integers>>& part) {
    if (costs.size() != capacities.size() || stock.size() != capacities.size()) {
        throw std::invalid_argument("costs and stock: there must be one of each for each capacity");
    }
    Problem problem{to_vector(values), {}, true, Objective::min_cost};
    for (size_t kind = 0; kind < capacities.size(); ++kind) {
        problem.groups.push_back({{0, clamped(capacities[kind])}, window_of(size)});
        problem.supplies.push_back({clamped(costs[kind]), clamped(stock[kind])});
    }
    problem.kerf = clamped(kerf);
    if (part) {
        add_rules(rules, part->first, problem, part->second);
    } else {
        add_rules(rules, origins, problem);
    }
    std::vector<EngineStats> engines;
    std::vector<int32_t> starts;
    const Outcome outcome = run(settings, [&](const Options& options, Budget& budget) {
        Outcome found = solve_and_report(problem, options, budget, engines);
        if (found.assignment) starts = pattern_starts(problem, *found.assignment, found.bins);
        return found;
    });
    const py::tuple common = outcome_of(problem, outcome, engines, {shown, origins});
    if (!outcome.assignment) return py::make_tuple(common, py::none(), py::none());
    return py::make_tuple(common, kinds_of(outcome.bins), patterns_of(starts, std::ssize(outcome.bins)));
}

}  // namespace

void bind_pack(py::module_& module) {
    module.def("pack", pack_for_python, py::arg(), py::arg(), py::arg(), py::arg(), py::arg(), py::arg(), py::arg(),
               py::arg(), py::arg(), py::arg() = py::none(), py::arg() = py::none());
}

}  // namespace kss::bindings
