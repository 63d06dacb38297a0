// Algorithm 3, DisjointSS, and with size axes Algorithm 7, CardDisjointSS: the sums of each class of items modulo b
// are found on their quotients, where tables are b times shorter on every sum axis, and then added up.
#pragma once

#include "algorithms/disjoint_sc.hpp"
#include "algorithms/modulus.hpp"
#include "algorithms/residue_class.hpp"

namespace kss::paper {

inline ExpressionPtr disjoint_ss(const Items& items, const Box& box, RunContext run) {
    const int64_t modulus = run.control.modulus ? *run.control.modulus : choose_modulus(items, box, run.budget);
    const Partition classes = residue_classes(items, modulus, run.budget);
    const auto sums_of_class = [=](int64_t index) {
        run.report(index, classes.size());
        if (classes[index].size() > 1) ++run.control.multi_item_classes;
        const Quotients quotients = divide(classes[index], modulus, box, run.budget);
        return restored(disjoint_sc(quotients.items, quotients.box, run), quotients, box, run);
    };
    return sumset_of(classes.size(), sums_of_class, box, run);
}

}  // namespace kss::paper
