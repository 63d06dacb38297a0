// The cheapest packing of a PatternProblem, and a cost that none can beat.
#pragma once

#include "search/patterns/pattern_problem.hpp"
#include "search/state/incumbent.hpp"

namespace kss {

class PackingState : public Incumbent<Packing, int64_t> {
public:
    // The problem must outlive it.
    explicit PackingState(const PatternProblem& problem) : Incumbent(false, -kMostCost), problem_(&problem) {}

    // Keeps the packing if it is valid and the cheapest so far, and returns whether it was.
    bool offer(Packing packing) {
        const Optional cost = cost_of(*problem_, packing);
        if (!beats(cost, best())) return false;
        keep(cost, std::make_shared<const Packing>(std::move(packing)), Source::search);
        return true;
    }

    // Records that a packing of this cost is known elsewhere, so that only cheaper ones are kept.
    void lower_best(int64_t cost) {
        if (cost < best_cost()) keep(cost, nullptr, Source::search);
    }

    // Records a proof that no packing costs less. With kHuge, there is no packing at all.
    void raise_bound(int64_t cost) {
        KSS_ASSERT(!problem_->known_answer || cost <= cost_of(*problem_, *problem_->known_answer));
        if (cost > bound_cost()) rule_out(cost == kHuge ? Optional() : cost, Source::search);
    }

    [[nodiscard]] const PatternProblem& problem() const { return *problem_; }
    // In both, kHuge stands for no packing.
    [[nodiscard]] int64_t best_cost() const { return best().value_or(kHuge); }
    [[nodiscard]] int64_t bound_cost() const { return infeasible() ? kHuge : bound(); }
    // From the bound to a cost.
    [[nodiscard]] int64_t steps_to(const Optional& cost) const {
        return saturating_add(cost.value_or(kHuge), -bound());
    }

private:
    const PatternProblem* problem_;
};

}  // namespace kss
