// _core.tables: the table behind ReachableSums.
#include <algorithm>
#include <array>
#include <tuple>

#include "bindings/call.hpp"
#include "solver/exact_table.hpp"
#include "solver/table_layout.hpp"
#include "solver/table_methods.hpp"

namespace kss::bindings {
namespace {

using Point = std::vector<int64_t>;
using Words = py::array_t<Word, py::array::c_style>;

// Points are on the table's own axes, which `axes` relates to the caller's.
struct Table {
    std::vector<int64_t> values;
    Point bounds;
    Point max_sizes;
    TableLayout layout{};
    Method method = Method::bellman;
    BitTable cells{};
    std::vector<EngineStats> engines{};  // what filled it; a pickle of the table leaves them out
};

Table fill(const Integers& values, Point bounds, Point max_sizes, const py::tuple& settings) {
    Table table{to_vector(values), std::move(bounds), std::move(max_sizes)};
    return run(settings, [&](const Options& options, Budget& budget) {
        table.layout = lay_out_all_sums(table.values, table.bounds, table.max_sizes, budget);
        if (options.method == Method::automatic) {
            std::tie(table.cells, table.method) = cheapest_exact_table(table.values, table.layout.box, options, budget);
        } else {
            const StatsScope scope(budget.stats(), name_of(options.method));
            table.cells = table_by_method(table.values, table.layout.box, options, budget);
            table.method = options.method;
        }
        table.engines = budget.stats().take_engines();
        return std::move(table);
    });
}

// For each axis of the table, the caller's: the sums by group, then the sizes by group.
Point axes(const Table& table) {
    Point public_axes(table.cells.axes());
    for (size_t index = 0; index < table.bounds.size(); ++index) {
        const GroupAxes group = table.layout.box.groups[index];
        public_axes[group.sum] = table.layout.group_of[index];
        if (group.size != kNoAxis) public_axes[group.size] = table.layout.group_of[index] + std::ssize(table.bounds);
    }
    return public_axes;
}

int64_t count(const Table& table, const py::tuple& settings) {
    return run(settings, [&](const Options&, Budget& budget) { return table.cells.count(budget); });
}

py::array_t<bool> unpack(const Table& table, const Point& shape, const py::tuple& settings) {
    int64_t bytes = 1;
    for (const int64_t extent : shape) {
        bytes = saturating_mul(bytes, extent);
    }
    run_without_gil(settings, [&](const Options&, Budget& budget) { budget.require(bytes); });
    py::array_t<bool> array(py::module_::import("numpy").attr("zeros")(shape, "bool"));
    auto* cells = reinterpret_cast<std::uint8_t*>(array.mutable_data());
    run_without_gil(settings, [&](const Options&, Budget& budget) { table.cells.unpack(cells, shape, budget); });
    return array;
}

// The group of each item.
py::array witness(const Table& table, const Point& point, const py::tuple& settings) {
    const Assignment assignment = run(settings, [&](Options options, Budget& budget) {
        options.method = table.method;
        return caller_groups(witness_by_method(table.values, table.layout.box, point, options, budget), table.values,
                             table.layout);
    });
    return to_array<int32_t>(assignment);
}

// A pickle stores the method as its position here, plus 1. Add new ones at the end.
constexpr std::array kStoredMethods = {Method::bellman, Method::deterministic, Method::randomized,
                                       Method::power_series};

// What a pickle holds of the table. It is the same in formats 1 and 2; see ksubsetsum._results.pickles.
py::tuple state_of(const Table& table) {
    return py::make_tuple(to_array<int64_t>(table.values), table.bounds, table.max_sizes,
                          std::ranges::find(kStoredMethods, table.method) - kStoredMethods.begin() + 1,
                          to_array<Word>(table.cells.words()));
}

void require_whole(bool holds, const char* fault) {
    if (!holds) throw py::value_error(std::string("this pickle of a ReachableSums is damaged: ") + fault);
}

Table from_state(const py::tuple& state) {
    require_whole(state.size() == 5, "its table does not have five parts");
    Table table{to_vector(state[0].cast<Integers>()), state[1].cast<Point>(), state[2].cast<Point>()};
    const auto is_negative = [](int64_t number) { return number < 0; };
    require_whole(!table.bounds.empty() && (table.max_sizes.empty() || table.max_sizes.size() == table.bounds.size()) &&
                      std::ranges::none_of(table.bounds, is_negative) &&
                      std::ranges::none_of(table.max_sizes, is_negative),
                  "its bounds describe no table");
    validate({table.values, {{}}, false, Objective::max_total});
    const auto method = state[3].cast<int>();
    require_whole(method >= 1 && method <= std::ssize(kStoredMethods), "it names no table method");
    table.method = kStoredMethods[method - 1];
    const auto words = state[4].cast<Words>();
    Budget budget;
    table.layout = lay_out_all_sums(table.values, table.bounds, table.max_sizes, budget);
    require_whole(BitTable::bytes_needed(table.layout.box.bounds) == words.nbytes(),
                  "its bits do not have the length that its bounds call for");
    table.cells = BitTable(table.layout.box.bounds, budget);
    std::copy_n(words.data(), table.cells.words().size(), table.cells.words().begin());
    return table;
}

// Pickle's own way for protocols 0 and 1 builds pybind11's base class, which aborts the process.
py::tuple reduce_table(const py::object& table) {
    return py::make_tuple(py::module_::import("copyreg").attr("__newobj__"), py::make_tuple(py::type::of(table)),
                          state_of(table.cast<const Table&>()));
}

}  // namespace

void bind_tables(py::module_& parent) {
    py::class_<Table>(parent.def_submodule("tables"), "Table")
        .def(py::init(&fill))
        .def_property_readonly("axes", &axes)
        .def_property_readonly("method", [](const Table& table) { return name_of(table.method); })
        .def_property_readonly("engines", [](const Table& table) { return to_python(table.engines); })
        .def("contains", [](const Table& table, const Point& point) { return table.cells.test(point); })
        .def("count", &count)
        .def("unpack", &unpack)
        .def("witness", &witness)
        .def("__reduce__", &reduce_table)
        .def(py::pickle(&state_of, &from_state));
}

}  // namespace kss::bindings
