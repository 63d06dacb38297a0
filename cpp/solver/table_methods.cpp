#include "solver/table_methods.hpp"

#include <stdexcept>

#include "algorithms/paper.hpp"
#include "table/tuning.hpp"

namespace kss {
namespace {

[[noreturn]] void refuse() {
    throw std::invalid_argument("method: this is not a table method");
}

}  // namespace

std::pair<BitTable, Method> cheapest_exact_table(std::span<const int64_t> values, const Box& box, Budget& budget) {
    budget.require(BitTable::bytes_needed(box.bounds));
    const double bellman = bellman_table_cost(values, box);
    if (bellman > kQuickTableNanoseconds && deterministic_cost(values, box) * kDeterministicHandicap < bellman) {
        try {
            return {deterministic_table(values, box, budget), Method::deterministic};
        } catch (const OutOfMemory&) {
            return {bellman_table(values, box, budget), Method::bellman};  // It needs little beyond the table.
        }
    }
    return {bellman_table(values, box, budget), Method::bellman};
}

BitTable table_by_method(std::span<const int64_t> values, const Box& box, const Options& options, Budget& budget,
                         const Enough& enough) {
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
