#include "solver/table_methods.hpp"

#include <stdexcept>

namespace kss {
namespace {

[[noreturn]] void refuse() {
    throw std::invalid_argument("method: this is not a table method");
}

}  // namespace

const char* table_method_name(Method method) {
    switch (method) {
        case Method::bellman:
            return "bellman";
        default:
            refuse();
    }
}

BitTable table_by_method(std::span<const int64_t> values, const Box& box, const Options& options, Budget& budget,
                         const Enough& enough) {
    switch (options.method) {
        case Method::bellman:
            return bellman_table(values, box, budget, enough);
        default:
            refuse();
    }
}

Assignment witness_by_method(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                             const Options& options, Budget& budget) {
    switch (options.method) {
        case Method::bellman:
            return bellman_witness(values, box, point, budget);
        default:
            refuse();
    }
}

}  // namespace kss
