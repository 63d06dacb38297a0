// Decides when a node of the cover search should solve the LP of what is left, for fresh reduced costs.
#pragma once

#include "search/exact/cover/pattern_lp.hpp"

namespace kss {

// There is one for each depth. It compares what an LP has lately cost there with the search below one node.
class Repricing {
public:
    [[nodiscard]] bool pays(const Instance& instance) const {
        const int64_t rows = PatternLp::rows(instance);
        const int64_t cost = pricing_work_ > 0 ? pricing_work_ : 40 * rows * rows;  // a guess at first
        return rows <= tuning::kMostRepricedRows && search_work_ > tuning::kSearchWorkPerLpWork * cost;
    }
    void note_search(int64_t work) { search_work_ += (work - search_work_) / 8; }

    // Nothing if the remainder is refuted. `patterns` are all that it can use.
    std::optional<ReducedCosts> solve(const GoalWindows& windows, const Remainder& remainder,
                                      const PatternList& patterns, WorkCounter& counter) {
        WorkCounter own(kHuge);
        PatternLp lp(windows, remainder, patterns, own);
        PatternLp::Status status = PatternLp::Status::running;
        while (status == PatternLp::Status::running) {
            status = lp.solve_over(patterns, own);
        }
        own.spend(60 * patterns.size());
        pricing_work_ += (own.spent() - pricing_work_) / (pricing_work_ == 0 ? 1 : 4);
        counter.spend(own.spent());
        return status == PatternLp::Status::solved ? std::optional(lp.costs()) : std::nullopt;
    }

private:
    int64_t search_work_ = 0;  // both are moving averages
    int64_t pricing_work_ = 0;
};

}  // namespace kss
