// kss::reconciling::reconcile, with its matches as arrays.
#include "reconcile/reconcile.hpp"

#include "bindings/call.hpp"

namespace kss::bindings {
namespace {

// (the lines of one match after another, the size of each match, whether each is ambiguous, bound, engines)
py::tuple reconcile_for_python(const Integers& values, const Integers& days, std::optional<int64_t> left_lines,
                               int64_t tolerance, int64_t max_size, int64_t max_days, const py::tuple& settings) {
    const reconciling::Ledger ledger{
        to_vector(values), to_vector(days), left_lines.value_or(values.size()), left_lines.has_value(), tolerance,
        max_size,          max_days};
    reconciling::Reconciliation answer;
    std::vector<EngineStats> engines;
    run_without_gil(settings, [&](const Options& options, Budget& budget) {
        answer = reconciling::reconcile(ledger, options, budget);
        engines = budget.stats().take_engines();
    });
    std::vector<int64_t> lines;
    std::vector<int64_t> sizes;
    std::vector<int64_t> ambiguous;
    for (const reconciling::Match& match : answer.matches) {
        lines.insert(lines.end(), match.lines.begin(), match.lines.end());
        sizes.push_back(std::ssize(match.lines));
        ambiguous.push_back(match.ambiguous ? 1 : 0);
    }
    return py::make_tuple(to_array<int64_t>(lines), to_array<int64_t>(sizes), to_array<int64_t>(ambiguous),
                          answer.bound, to_python(engines));
}

}  // namespace

void bind_reconcile(py::module_& parent) {
    parent.def_submodule("ledgers").def("reconcile", reconcile_for_python);
}

}  // namespace kss::bindings
