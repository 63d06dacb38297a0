#include "solver/table_methods.hpp"

#include <stdexcept>

#include "algorithms/paper.hpp"
#include "algorithms/power_series.hpp"

namespace kss {
namespace {

void record_counts(const AlgorithmControl& control, Method method, bool is_table, Stats& stats) {
    EngineStats& engine = stats.of(name_of(method));
    if (method == Method::power_series) engine.count("exponentials") += control.exponentials;
    if (may_miss(method)) engine.count("bellman_recoveries") += control.bellman_recoveries;
    if (method != Method::deterministic && method != Method::randomized) return;
    engine.count("fft_sumsets") += control.sumsets.single_fft + control.sumsets.double_fft;
    engine.count("shift_sumsets") += control.sumsets.shift;
    engine.count("sparse_sumsets") += control.sumsets.sparse;
    engine.count("reused_spectra") += control.sumsets.reused_spectra;
    engine.count("skipped_items") += control.skipped_items;
    if (method == Method::randomized) {
        engine.count("random_colorings") += control.random_colorings;
        engine.count("tree_merges") += control.tree_merges;
        if (is_table) engine.count("layers") = control.layers;
    } else if (is_table && control.modulus_used > 0) {
        engine.count("modulus") = control.modulus_used;
        engine.count("residue_classes") = control.residue_classes;
        engine.count("multi_item_classes") = control.multi_item_classes;
    }
}

// Returns run(control), with the caller's choices in `control`. Its counts are recorded even if it is cut short.
template <class Run>
auto under_control(const Options& options, bool is_table, Budget& budget, Run run) {
    if (!is_table_method(options.method)) throw std::invalid_argument("method: this is not a table method");
    if (options.modulus && *options.modulus < 1) throw std::invalid_argument("modulus must be at least 1");
    AlgorithmControl control{options.modulus, {options.sumset}};
    try {
        auto result = run(&control);
        record_counts(control, options.method, is_table, budget.stats());
        return result;
    } catch (const Stopped&) {
        record_counts(control, options.method, is_table, budget.stats());
        throw;
    }
}

}  // namespace

BitTable table_by_method(std::span<const int64_t> values, const Box& box, const Options& options, Budget& budget,
                         const StopCondition& enough) {
    if (options.method == Method::bellman) return bellman_table(values, box, budget, enough);
    return under_control(options, true, budget, [&](AlgorithmControl* control) {
        if (options.method == Method::deterministic) return deterministic_table(values, box, budget, control);
        if (options.method == Method::randomized) return randomized_table(values, box, budget, options.chance, control);
        return power_series_table(values, box, budget, options.chance, control);
    });
}

Assignment witness_by_method(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                             const Options& options, Budget& budget) {
    if (options.method == Method::bellman) return bellman_witness(values, box, point, budget);
    return under_control(options, false, budget, [&](AlgorithmControl* control) {
        if (options.method == Method::deterministic) return deterministic_witness(values, box, point, budget, control);
        if (options.method == Method::randomized)
            return randomized_witness(values, box, point, budget, options.chance, control);
        return power_series_witness(values, box, point, budget, options.chance, control);
    });
}

}  // namespace kss
