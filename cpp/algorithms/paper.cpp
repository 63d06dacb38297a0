#include "algorithms/paper.hpp"

#include <algorithm>
#include <stdexcept>

#include "algorithms/disjoint_ss.hpp"
#include "algorithms/k_subset_sum.hpp"

namespace kss {
namespace {

using paper::Items;
using paper::RunContext;

// `algorithm(items, box, run)` returns the SumsetExpression to evaluate.
template <class Algorithm>
BitTable table_by(Algorithm algorithm, std::span<const int64_t> values, const Box& box, Budget& budget,
                  AlgorithmControl* control) {
    budget.require(BitTable::bytes_needed(box.bounds));
    AlgorithmControl defaults;
    const RunContext run{budget, control != nullptr ? *control : defaults, true};
    return algorithm(Items::useful(values, box, budget), box, run)->sums(box.bounds).to_table(box.bounds, budget);
}

template <class Algorithm>
Assignment witness_by(Algorithm algorithm, std::span<const int64_t> values, const Box& box, CoordinateView point,
                      Budget& budget, AlgorithmControl* control) {
    AlgorithmControl defaults;
    const RunContext run{budget, control != nullptr ? *control : defaults, false};
    Assignment assignment(values.size(), kUnused);
    algorithm(Items::useful(values, box, budget), box, run)->recover(point, assignment);
    return assignment;
}

auto with_chance(const Chance& chance) {
    if (!(chance.delta > 0 && chance.delta < 1)) throw std::invalid_argument("delta must be above 0 and below 1");
    return [&chance](const Items& items, const Box& box, RunContext run) {
        return paper::k_subset_sum(items, box, chance, run);
    };
}

}  // namespace

BitTable deterministic_table(std::span<const int64_t> values, const Box& box, Budget& budget,
                             AlgorithmControl* control) {
    return table_by(paper::disjoint_ss, values, box, budget, control);
}

Assignment deterministic_witness(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                                 Budget& budget, AlgorithmControl* control) {
    if (!lies_within(point, box.bounds)) paper::throw_unreached();
    // The algorithm is exact in any box, so the smallest one that holds the point will do.
    const Box up_to_point{{point.begin(), point.end()}, box.groups};
    return witness_by(paper::disjoint_ss, values, up_to_point, point, budget, control);
}

double deterministic_cost(std::span<const int64_t> values, const Box& box) {
    return paper::cost_with_even_classes(values, box);
}

BitTable randomized_table(std::span<const int64_t> values, const Box& box, Budget& budget, const Chance& chance,
                          AlgorithmControl* control) {
    return table_by(with_chance(chance), values, box, budget, control);
}

Assignment randomized_witness(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                              Budget& budget, const Chance& chance, AlgorithmControl* control) {
    if (!lies_within(point, box.bounds)) paper::throw_unreached();
    // The layers and the colours depend on the box, so a smaller box could miss a point that the table holds.
    return witness_by(with_chance(chance), values, box, point, budget, control);
}

}  // namespace kss
