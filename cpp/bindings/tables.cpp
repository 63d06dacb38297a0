// _core.tables: the table behind ReachableSums.
#include <algorithm>
#include <tuple>

#include "bindings/call.hpp"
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
};

Table fill(const Integers& values, Point bounds, Point max_sizes, const py::tuple& settings) {
    Table table{to_vector(values), std::move(bounds), std::move(max_sizes)};
    return run(settings, [&](const Options& options, Budget& budget) {
        table.layout = lay_out_all_sums(table.values, table.bounds, table.max_sizes, budget);
        if (options.method == Method::automatic) {
            std::tie(table.cells, table.method) = cheapest_exact_table(table.values, table.layout.box, budget);
        } else {
            table.cells = table_by_method(table.values, table.layout.box, options, budget);
            table.method = options.method;
        }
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
py::array_t<int32_t> witness(const Table& table, const Point& point, const py::tuple& settings) {
    const Assignment assignment = run(settings, [&](Options options, Budget& budget) {
        options.method = table.method;
        return caller_groups(witness_by_method(table.values, table.layout.box, point, options, budget), table.values,
                             table.layout);
    });
    return py::array_t<int32_t>(std::ssize(assignment), assignment.data());
}

py::tuple state_of(const Table& table) {
    const std::span<const Word> words = table.cells.words();
    return py::make_tuple(Integers(std::ssize(table.values), table.values.data()), table.bounds, table.max_sizes,
                          static_cast<int>(table.method), Words(std::ssize(words), words.data()));
}

Table from_state(const py::tuple& state) {
    Table table{to_vector(state[0].cast<Integers>()), state[1].cast<Point>(), state[2].cast<Point>()};
    table.method = static_cast<Method>(state[3].cast<int>());
    const auto words = state[4].cast<Words>();
    Budget budget({.bytes = words.nbytes()});
    table.layout = lay_out_all_sums(table.values, table.bounds, table.max_sizes, budget);
    table.cells = BitTable(table.layout.box.bounds, budget);
    std::copy_n(words.data(), table.cells.words().size(), table.cells.words().begin());
    return table;
}

}  // namespace

void bind_tables(py::module_& parent) {
    py::class_<Table>(parent.def_submodule("tables"), "Table")
        .def(py::init(&fill))
        .def_property_readonly("axes", &axes)
        .def_property_readonly("method", [](const Table& table) { return table_method_name(table.method); })
        .def("contains", [](const Table& table, const Point& point) { return table.cells.test(point); })
        .def("count", &count)
        .def("unpack", &unpack)
        .def("witness", &witness)
        .def(py::pickle(&state_of, &from_state));
}

}  // namespace kss::bindings
