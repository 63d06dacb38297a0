// kss::solve and kss::Solutions, with their answers as Python tuples.
#include "solver/solve.hpp"

#include <algorithm>

#include "bindings/call.hpp"
#include "solver/diagnosis.hpp"
#include "solver/solutions.hpp"

namespace kss::bindings {
namespace {

// No sum or size comes near kHuge, so a window keeps its meaning.
int64_t clamped(py::handle integer) {
    int overflow = 0;
    const int64_t value = PyLong_AsLongLongAndOverflow(integer.ptr(), &overflow);
    if (value == -1 && PyErr_Occurred() != nullptr) throw py::error_already_set();
    return overflow != 0 ? overflow * kHuge : std::max(value, -kHuge);
}

// The list as an array, or None unless it holds only Python ints from `least` that fit.
py::object plain_integers(const py::list& numbers, int64_t least) {
    Integers integers(std::ssize(numbers));
    int64_t* next = integers.mutable_data();
    for (const py::handle number : numbers) {
        if (!PyLong_CheckExact(number.ptr())) return py::none();
        int overflow = 0;
        *next = PyLong_AsLongLongAndOverflow(number.ptr(), &overflow);
        if (overflow != 0 || *next++ < least) return py::none();
    }
    return integers;
}

Window window_of(const py::tuple& ends) {
    return {clamped(ends[0]), clamped(ends[1])};
}

Problem problem_of(const Integers& values, const py::list& sums, const std::optional<py::list>& sizes, bool place_all,
                   Objective objective) {
    Problem problem{to_vector(values), std::vector<Group>(sums.size()), place_all, objective};
    for (size_t group = 0; group < problem.groups.size(); ++group) {
        problem.groups[group].sum = window_of(sums[group]);
        if (sizes) problem.groups[group].size = window_of((*sizes)[group]);
    }
    return problem;
}

void set_entry(py::handle fresh_tuple, size_t position, py::object entry) {
    PyTuple_SET_ITEM(fresh_tuple.ptr(), position, entry.release().ptr());
}

// The caller's view of the items: what stands for each of its values in a group, and, where `counts` made copies, the
// value that each item is a copy of.
struct Items {
    py::list shown;
    std::optional<Integers> origins;
};

// (indices, groups, unused, sums, missed)
py::tuple groups_of(const Problem& problem, const Assignment& assignment, const Items& items) {
    const py::list& shown = items.shown;
    const int64_t* origins = items.origins ? items.origins->data() : nullptr;
    const Totals totals = totals_of(problem, assignment);
    const size_t group_count = problem.groups.size();
    const py::tuple indices(group_count);
    const py::tuple groups(group_count);
    const py::tuple sums(group_count);
    py::list missed;
    for (size_t group = 0; group < group_count; ++group) {
        set_entry(indices, group, py::tuple(totals.sizes[group]));
        set_entry(groups, group, py::tuple(totals.sizes[group]));
        set_entry(sums, group, py::int_(totals.sums[group]));
        if (!problem.groups[group].accepts(totals.sums[group], totals.sizes[group])) missed.append(group);
    }
    const py::tuple unused(std::ranges::count(assignment, kUnused));
    size_t unused_count = 0;
    bool any_container = false;
    std::vector<size_t> filled(group_count);
    for (size_t copy = 0; copy < assignment.size(); ++copy) {
        const int32_t group = assignment[copy];
        const size_t item = origins == nullptr ? copy : origins[copy];
        any_container = any_container || PyType_IS_GC(Py_TYPE(PyList_GET_ITEM(shown.ptr(), item)));
        if (group == kUnused) {
            set_entry(unused, unused_count++, shown[item]);
        } else {
            set_entry(PyTuple_GET_ITEM(indices.ptr(), group), filled[group], py::int_(item));
            set_entry(PyTuple_GET_ITEM(groups.ptr(), group), filled[group]++, shown[item]);
        }
    }
    // The collector would find out the same, by visiting every item of every group.
    for (size_t group = 0; group < group_count; ++group) {
        PyObject_GC_UnTrack(PyTuple_GET_ITEM(indices.ptr(), group));
        if (!any_container) PyObject_GC_UnTrack(PyTuple_GET_ITEM(groups.ptr(), group));
    }
    return py::make_tuple(indices, groups, unused, sums, py::tuple(missed));
}

// (status, groups or None, objective, bound, method, statistics)
py::tuple outcome_of(const Problem& problem, const Outcome& outcome, std::span<const EngineStats> engines,
                     const Items& items) {
    const py::object groups =
        outcome.assignment ? groups_of(problem, *outcome.assignment, items) : py::object(py::none());
    return py::make_tuple(name_in(kStatusNames, outcome.status), groups, to_python(outcome.objective),
                          to_python(outcome.bound), outcome.method, to_python(engines));
}

py::tuple solve_for_python(const Integers& values, const py::list& sums, const std::optional<py::list>& sizes,
                           bool place_all, std::string_view objective, const py::list& targets, const py::list& shown,
                           const std::optional<Integers>& origins, const py::tuple& settings) {
    Problem problem = problem_of(values, sums, sizes, place_all, value_named(kObjectiveTraits, objective));
    for (const py::handle target : targets) {
        problem.targets.push_back(clamped(target));
    }
    std::vector<EngineStats> engines;
    const Outcome outcome = run(settings, [&](const Options& options, Budget& budget) {
        Outcome found = solve(problem, options, budget);
        budget.report_scores(found.objective, found.bound);
        engines = budget.stats().take_engines();
        return found;
    });
    return outcome_of(problem, outcome, engines, {shown, origins});
}

std::optional<int32_t> out_of_reach(const Integers& values, const py::list& sums, const std::optional<py::list>& sizes,
                                    const py::tuple& settings) {
    const Problem problem = problem_of(values, sums, sizes, false, Objective::none);
    validate(problem);
    return run(settings, [&](const Options&, Budget& budget) { return group_out_of_reach(problem, budget); });
}

// One thread at a time may use it.
class SolutionIterator {
public:
    SolutionIterator(const Integers& values, const py::list& sums, const std::optional<py::list>& sizes, bool place_all)
        : problem_(problem_of(values, sums, sizes, place_all, Objective::none)) {
        validate(problem_);
    }

    py::object next(const py::list& shown, const std::optional<Integers>& origins, const py::tuple& settings) {
        run_without_gil(settings, [&](const Options& options, Budget& budget) {
            if (!solutions_) solutions_.emplace(problem_, options);
            if (pending_) return;
            for (const EngineStats& earlier : engines_) {
                budget.stats().of(earlier.name) = earlier;
            }
            pending_ = solutions_->next(budget);
            engines_ = budget.stats().take_engines();
        });
        if (!pending_) return py::none();
        return outcome_of(problem_, *std::exchange(pending_, std::nullopt), engines_, {shown, origins});
    }

private:
    Problem problem_;
    std::optional<Solutions> solutions_;
    std::optional<Outcome> pending_;    // an answer found just as Python raised is kept for the next call
    std::vector<EngineStats> engines_;  // what ran to find it, and those before it
};

}  // namespace

void bind_solve(py::module_& module) {
    module.def("plain_integers", plain_integers);
    module.def("solve", solve_for_python);
    module.def("out_of_reach", out_of_reach);
    py::class_<SolutionIterator>(module, "SolutionIterator")
        .def(py::init<const Integers&, const py::list&, const std::optional<py::list>&, bool>())
        .def("__reduce__",
             [](const SolutionIterator&) { throw py::type_error("a solutions iterator cannot be pickled"); })
        .def("next", &SolutionIterator::next);
}

}  // namespace kss::bindings
