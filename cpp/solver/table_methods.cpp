#include "solver/table_methods.hpp"

#include <stdexcept>

#include "algorithms/paper.hpp"
#include "solver/tuning.hpp"

namespace kss {
namespace {

[[noreturn]] void refuse() {
    throw std::invalid_argument("method: this is not a table method");
}

}  // namespace

std::pair<BitTable, Method> cheapest_exact_table(std::span<const int64_t> values, const Box& box, Budget& budget) {
    budget.require(BitTable::bytes_needed(box.bounds));
    const double bellman = bellman_table_cost(values, box);
    const auto by = [&](Method method) {
        const StatsScope scope(budget.stats(), name_of(method));
        return std::pair(table_by_method(values, box, {method}, budget), method);
    };
    if (bellman > tuning::kQuickTableNanoseconds &&
        deterministic_cost(values, box) * tuning::kDeterministicHandicap < bellman) {
        try {
            return by(Method::deterministic);
        } catch (const OutOfMemory&) {
            return by(Method::bellman);  // It needs little beyond the table.
        }
    }
    return by(Method::bellman);
}

BitTable table_by_method(std::span<const int64_t> values, const Box& box, const Options& options, Budget& budget,
                         const StopCondition& enough) {
    switch (options.method) {
        case Method::bellman:
            return bellman_table(values, box, budget, enough);
        case Method::deterministic:
            return deterministic_table(values, box, budget);
        case Method::randomized:
            return randomized_table(values, box, budget, options.chance);
        default:
            refuse();
    }
}

Assignment witness_by_method(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                             const Options& options, Budget& budget) {
    switch (options.method) {
        case Method::bellman:
            return bellman_witness(values, box, point, budget);
        case Method::deterministic:
            return deterministic_witness(values, box, point, budget);
        case Method::randomized:
            return randomized_witness(values, box, point, budget, options.chance);
        default:
            refuse();
    }
}

}  // namespace kss
