#include "search/exact/cover/waste_case.hpp"

#include "search/exact/cover/tuning.hpp"
#include "search/state/known_answer.hpp"

namespace kss {

bool WasteCase::holds(const KnownAnswer& answer) const {
    int64_t total = 0;
    for (const KnownAnswer::Filled& group : answer.groups()) {
        total = saturating_add(total, cost_of(group.kind, group.pattern, group.sum));
    }
    return total <= limit;
}

std::vector<WasteCase> waste_cases(const GoalWindows& windows) {
    const Instance& instance = *windows.instance;
    if (!instance.uses("cover_search.waste_cases")) return {};
    const std::vector<int32_t> open = instance.kind_counts();
    std::vector<Window> sums(instance.kinds(), kAnySum);
    if (windows.misses > 0 || windows.narrow_open({}, open, sums) < 0) return {};
    const Waste waste(sums, open, windows.total);
    const int64_t budget = waste.budget(open, windows.total);
    if (budget <= 0 || budget == kHuge || budget / tuning::kMostBudgetPerWindow > waste.range(sums, open).high)
        return {};

    int32_t runs = 0;
    while (runs < instance.runs() && instance.run_start[runs] < instance.groups() / 2) {
        ++runs;
    }
    const int64_t part = mul_div(budget, tuning::kLeadingWastePercent, 100);
    std::vector<WasteCase> cases{{waste, runs, true, part}, {waste, runs, false, budget - part - 1}};
    if (const KnownAnswer* known = known_answer_meeting(instance, windows.goal)) {
        KSS_ASSERT(cases[0].holds(*known) || cases[1].holds(*known));
    }
    return cases;
}

}  // namespace kss
