// Runs the core for Python: without the GIL, under the caller's limits, and open to Ctrl-C.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>

#include "bindings/gil.hpp"
#include "core/budget.hpp"
#include "solver/options.hpp"

namespace kss::bindings {

using Integers = py::array_t<int64_t, py::array::c_style>;

// A copy, so that no other Python thread can change the numbers while the core reads them.
inline std::vector<int64_t> to_vector(const Integers& array) {
    return {array.data(), array.data() + array.size()};
}

// NumPy's own copying would let go of the GIL.
template <class Number>
py::array_t<Number, py::array::c_style> to_array(std::span<const Number> numbers) {
    py::array_t<Number, py::array::c_style> array(std::ssize(numbers));
    std::ranges::copy(numbers, array.mutable_data());
    return array;
}

// (numerator, denominator), or None.
py::object to_python(const std::optional<Score>& score);

// For each engine that ran: (name, work, seconds, answers, bounds, ((name, count), ...)).
py::tuple to_python(std::span<const EngineStats> engines);

// `settings` is always a ksubsetsum._calls.options.Settings.
Options options_of(const py::tuple& settings);

void run_without_gil(const py::tuple& settings, const std::function<void(const Options&, Budget&)>& work);

// Returns work(options, budget), which runs without the GIL. Ctrl-C or an exception from the progress callable stops
// the Budget, and is raised here once `work` has unwound, whatever that returned or threw.
template <class Work>
auto run(const py::tuple& settings, Work&& work) {
    std::optional<std::invoke_result_t<Work, const Options&, Budget&>> result;
    run_without_gil(settings, [&](const Options& options, Budget& budget) { result.emplace(work(options, budget)); });
    return std::move(*result);
}

// OutOfMemory and std::bad_alloc become TableTooLarge, and Stopped becomes TimeoutError, in the whole module.
void translate_exceptions();

}  // namespace kss::bindings
