// kss::solve for packings, and the choice among the cheapest.
#include "bindings/outcome.hpp"
#include "bindings/problem.hpp"
#include "core/assert.hpp"
#include "core/lists.hpp"
#include "solver/preference.hpp"
#include "solver/solve.hpp"

namespace kss::bindings {
namespace {

Problem packing_problem(const Integers& values, const py::list& capacities, const py::list& costs,
                        const py::list& stock, const py::tuple& size, const py::int_& kerf) {
    if (costs.size() != capacities.size() || stock.size() != capacities.size()) {
        throw std::invalid_argument("costs and stock: there must be one of each for each capacity");
    }
    Problem problem{to_vector(values), {}, true, Objective::min_cost};
    for (size_t kind = 0; kind < capacities.size(); ++kind) {
        problem.groups.push_back({{0, clamped(capacities[kind])}, window_of(size)});
        problem.supplies.push_back({clamped(costs[kind]), clamped(stock[kind])});
    }
    problem.kerf = clamped(kerf);
    return problem;
}

// Puts the bins in the order of their keys, and returns the pattern_starts(), of which each key's first bin is one.
std::vector<int32_t> order_by_key(const Problem& problem, std::span<const int64_t> keys, Outcome& outcome) {
    std::vector<int64_t> key_of(outcome.bins.size());
    for (size_t item = 0; item < keys.size(); ++item) {
        key_of[(*outcome.assignment)[item]] = keys[item];
    }
    if (!std::ranges::is_sorted(key_of)) {
        std::vector<int32_t> order = first_numbers(std::ssize(key_of));
        std::ranges::sort(order, {}, [&](int32_t bin) { return std::pair(key_of[bin], bin); });
        const std::vector<int32_t> kinds = outcome.bins;
        std::vector<int32_t> place_of(order.size());
        for (int32_t place = 0; place < std::ssize(order); ++place) {
            outcome.bins[place] = kinds[order[place]];
            place_of[order[place]] = place;
        }
        std::ranges::for_each(*outcome.assignment, [&](int32_t& bin) { bin = place_of[bin]; });
        std::ranges::sort(key_of);
    }
    std::vector<int32_t> starts = pattern_starts(problem, *outcome.assignment, outcome.bins);
    for (int32_t bin = 1; bin < std::ssize(key_of); ++bin) {
        if (key_of[bin] != key_of[bin - 1]) starts.push_back(bin);
    }
    std::ranges::sort(starts);
    starts.erase(std::ranges::unique(starts).begin(), starts.end());
    return starts;
}

// (outcome, bins, patterns) for the packing that find(options, budget) gives, improved as `wish` asks: by the name of a
// preference, and the trim. `keys` has one for each item, or none.
template <class Find>
py::tuple run_packing(const Problem& problem, const Items& items, const py::tuple& settings, const py::object& wish,
                      std::span<const int64_t> keys, Find find) {
    const Prefer prefer =
        wish.is_none() ? Prefer::any : value_named(kPreferNames, wish[py::int_(0)].cast<std::string>());
    const int64_t trim = wish.is_none() ? 0 : clamped(py::object(wish[py::int_(1)]));
    std::vector<EngineStats> engines;
    std::vector<int32_t> starts;
    const Outcome outcome = run(settings, [&](Options options, Budget& budget) {
        options.prefer = Prefer::any;
        Outcome found = find(options, budget);
        budget.report_scores(found.objective, found.bound);
        options.prefer = prefer;
        found = with_preference(problem, std::move(found), options, budget, trim);
        engines = budget.stats().take_engines();
        if (found.assignment) {
            starts = keys.empty() ? pattern_starts(problem, *found.assignment, found.bins)
                                  : order_by_key(problem, keys, found);
        }
        return found;
    });
    const py::tuple common = outcome_of(problem, outcome, engines, items);
    if (!outcome.assignment) return py::make_tuple(common, py::none(), py::none());
    return py::make_tuple(common, kinds_of(outcome.bins), patterns_of(starts, std::ssize(outcome.bins)));
}

py::tuple pack_for_python(const Integers& values, const py::list& capacities, const py::list& costs,
                          const py::list& stock, const py::tuple& size, const py::int_& kerf, const py::list& shown,
                          const std::optional<Integers>& origins, const py::tuple& settings, const py::object& rules,
                          const py::object& wish, const std::optional<std::pair<Integers, Integers>>& part) {
    Problem problem = packing_problem(values, capacities, costs, stock, size, kerf);
    if (part) {
        add_rules(rules, part->first, problem, part->second);
    } else {
        add_rules(rules, origins, problem);
    }
    return run_packing(problem, {shown, origins}, settings, wish, {},
                       [&](const Options& options, Budget& budget) { return solve(problem, options, budget); });
}

// From the positions of each bin's values, whose copies are handed out in order. Those of one value are neighbours.
Assignment assignment_of(const py::tuple& indices, const std::optional<Integers>& origins, int64_t items,
                         int64_t values) {
    const int64_t* origin_of = origins ? origins->data() : nullptr;
    std::vector<int64_t> next_copy(values, items);
    for (int64_t item = items - 1; item >= 0; --item) {
        next_copy.at(origin_of == nullptr ? item : origin_of[item]) = item;
    }
    Assignment assignment(items, kUnused);
    for (int32_t bin = 0; bin < std::ssize(indices); ++bin) {
        for (const py::handle entry : indices[bin].cast<py::tuple>()) {
            const int64_t value = clamped(entry);
            const int64_t item = next_copy.at(value)++;
            KSS_CHECK(item < items && (origin_of == nullptr ? item : origin_of[item]) == value);
            assignment[item] = bin;
        }
    }
    return assignment;
}

// As pack_for_python, but it starts from the given bins, and checks them against every rule. `rows` has
// each item's position among the values that the rules are about.
py::tuple finish_packing(const Integers& values, const py::list& capacities, const py::list& costs,
                         const py::list& stock, const py::tuple& size, const py::int_& kerf, const py::list& shown,
                         const std::optional<Integers>& origins, const py::tuple& settings, const py::object& rules,
                         const py::object& wish, const py::tuple& indices, const std::vector<int32_t>& kinds,
                         const std::optional<Integers>& keys, const std::optional<Integers>& rows) {
    Problem problem = packing_problem(values, capacities, costs, stock, size, kerf);
    add_rules(rules, rows, problem);
    const std::vector<int64_t> key_of = keys ? to_vector(*keys) : std::vector<int64_t>();
    KSS_CHECK((!keys || key_of.size() == problem.values.size()) && (!origins || origins->size() == values.size()));
    Outcome given{.status = Status::feasible,
                  .assignment = assignment_of(indices, origins, values.size(), std::ssize(shown)),
                  .bins = kinds};
    return run_packing(problem, {shown, origins}, settings, wish, key_of, [&](const Options&, Budget&) {
        validate(problem);
        return checked(problem, std::move(given));
    });
}

}  // namespace

void bind_pack(py::module_& module) {
    module.def("pack", pack_for_python, py::arg(), py::arg(), py::arg(), py::arg(), py::arg(), py::arg(), py::arg(),
               py::arg(), py::arg(), py::arg() = py::none(), py::arg() = py::none(), py::arg() = py::none());
    module.def("finish_packing", finish_packing);
}

}  // namespace kss::bindings
