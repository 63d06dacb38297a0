#include "search/exact/dominance.hpp"

#include <algorithm>

#include "search/tuning.hpp"

namespace kss {

Dominance::Dominance(const Instance& instance) : instance_(&instance) {
    const Objective objective = instance.problem.objective;
    others_may_shrink_ =
        (objective == Objective::none || objective == Objective::min_max || objective == Objective::max_total) &&
        std::ranges::all_of(instance.problem.groups, [](const Group& group) { return group.sum.low <= 0; });
    others_may_grow_ = objective == Objective::max_min && instance.kinds() == 1 && instance.problem.place_all &&
                       instance.kind_group(0).sum.high >= instance.values.total();
}

bool Dominance::free_item_near(std::span<const int32_t> free, int32_t begin, int32_t end, int64_t weight,
                               int64_t spare) {
    if (end > 0 && instance_->run_value(end - 1) < weight) {
        const auto too_light = [&](int64_t run) { return instance_->run_value(static_cast<int32_t>(run)) < weight; };
        end = static_cast<int32_t>(first_where(0, end, too_light));
    }
    for (int32_t run = end - 1; run >= begin && instance_->run_value(run) - weight <= spare; --run) {
        if (free[run] == 0) continue;
        used_slack_ = used_slack_ || instance_->run_value(run) > weight;
        return true;
    }
    return false;
}

// Whether an item can leave, or make way for a smaller free one of a run before `end`, at a cost of `excess` at most.
bool Dominance::can_spare(int32_t run, int32_t end, std::span<const int32_t> free, int64_t excess) const {
    const int64_t value = instance_->run_value(run);
    if (!instance_->sized() && value <= excess) return true;
    for (int32_t smaller = run + 1; smaller < end && value - instance_->run_value(smaller) <= excess; ++smaller) {
        if (free[smaller] > 0) return true;
    }
    return false;
}

bool Dominance::discards(std::span<const int32_t> pattern, std::span<const int32_t> free, int32_t kept, Window window) {
    if (instance_->values.negatives() > 0) return false;
    const int64_t sum = instance_->sum_of(pattern);
    const int64_t spare = others_may_shrink_ ? window.high - sum : 0;
    const auto size = std::ssize(pattern);
    const auto fixed = std::ranges::find(pattern, kept) - pattern.begin();
    for (int64_t at = 0; at < size && others_may_grow_ && sum > window.low; ++at) {
        const int32_t end = at + 1 < size ? pattern[at + 1] + 1 : instance_->runs();
        if (at == fixed || !can_spare(pattern[at], end, free, sum - window.low)) continue;
        used_slack_ = true;
        return true;
    }
    if (spare > 0) {  // Take in a free item, or swap one in for a smaller one.
        if (!instance_->sized() && free_item_near(free, 0, instance_->runs(), 0, spare)) return true;
        // A free item too heavy to replace one item is too heavy for the later ones, so each run is passed once.
        int32_t begin = 0;
        for (int64_t at = 0; at < size; ++at) {
            if (at == fixed) continue;
            if (free_item_near(free, begin, pattern[at], instance_->run_value(pattern[at]), spare)) return true;
            begin = pattern[at];
        }
    }
    if (instance_->sized() || size > tuning::kMostItemsForPairs) return false;
    // Swap one in for two.
    for (int64_t first = 0; first < size; ++first) {
        for (int64_t second = first + 1; second < size && first != fixed; ++second) {
            const int64_t weight = instance_->run_value(pattern[first]) + instance_->run_value(pattern[second]);
            if (second != fixed && free_item_near(free, 0, pattern[first], weight, spare)) return true;
        }
    }
    return false;
}

}  // namespace kss
