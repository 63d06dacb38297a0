#include "search/exact/bin_completion/dominance.hpp"

#include <algorithm>

#include "search/tuning.hpp"

namespace kss {

// A later group may shrink only if no window has a lower end, and grow only if none has an upper end that it could
// reach.
Dominance::Dominance(const Instance& instance)
    : instance_(&instance),
      others_may_shrink_(
          instance.uses("dominance.fuller") && instance.traits().fuller_is_no_worse &&
          std::ranges::all_of(instance.problem.groups, [](const Group& group) { return group.sum.low <= 0; })),
      others_may_grow_(instance.uses("dominance.lighter") && instance.traits().goal_floors_sums &&
                       instance.kinds() == 1 && instance.problem.place_all &&
                       instance.kind_group(0).sum.high >= instance.values.total()) {}

int32_t Dominance::heavier_free_item(const FreeItems& free, int32_t begin, int32_t end, int64_t weight, int64_t slack) {
    if (end > 0 && instance_->run_value(end - 1) < weight) {
        const auto too_light = [&](int64_t run) { return instance_->run_value(static_cast<int32_t>(run)) < weight; };
        end = static_cast<int32_t>(first_where(0, end, too_light));
    }
    for (int32_t run = end - 1; run >= begin && instance_->run_value(run) - weight <= slack; --run) {
        if (free[run] == 0) continue;
        used_slack_ = used_slack_ || instance_->run_value(run) > weight;
        return run;
    }
    return kNoRun;
}

// An item of `run` leaves, or makes way for a lighter free one of a run before `end`. The sum may drop by `excess`.
std::optional<Exchange> Dominance::lighten(int32_t run, int32_t end, const FreeItems& free, int64_t excess) const {
    const int64_t value = instance_->run_value(run);
    if (!instance_->sized() && value <= excess) return Exchange{{run, kNoRun}};
    for (int32_t lighter = run + 1; lighter < end && value - instance_->run_value(lighter) <= excess; ++lighter) {
        if (free[lighter] > 0) return Exchange{{run, kNoRun}, lighter};
    }
    return std::nullopt;
}

std::optional<Exchange> Dominance::find_exchange(std::span<const int32_t> pattern, const FreeItems& free, int32_t kept,
                                                 Window window) {
    const int64_t sum = instance_->sum_of(pattern);
    const int64_t slack = others_may_shrink_ ? window.high - sum : 0;
    const auto size = std::ssize(pattern);
    const auto fixed = std::ranges::find(pattern, kept) - pattern.begin();

    // Give up an item, or swap it for a lighter one. A free item lighter than the next one is tried for that instead.
    for (int64_t at = 0; at < size && others_may_grow_ && sum > window.low; ++at) {
        if (at == fixed) continue;
        const int32_t end = at + 1 < size ? pattern[at + 1] + 1 : instance_->runs();
        if (const std::optional<Exchange> exchange = lighten(pattern[at], end, free, sum - window.low)) {
            used_slack_ = true;
            return exchange;
        }
    }

    // Take in a free item.
    if (slack > 0 && !instance_->sized()) {
        const int32_t run = heavier_free_item(free, 0, instance_->runs(), 0, slack);
        if (run != kNoRun) return Exchange{.entering = run};
    }

    // Swap one item for a heavier one. A free item too heavy to replace one item is too heavy for the later ones.
    for (int32_t at = 0, begin = 0; at < size && slack > 0; ++at) {
        if (at == fixed) continue;
        const int32_t run = heavier_free_item(free, begin, pattern[at], instance_->run_value(pattern[at]), slack);
        if (run != kNoRun) return Exchange{{pattern[at], kNoRun}, run};
        begin = pattern[at];
    }

    // Swap two items for one.
    if (!instance_->uses("dominance.pairs") || instance_->sized() || size > tuning::kMostItemsForPairs)
        return std::nullopt;
    for (int64_t first = 0; first < size; ++first) {
        for (int64_t second = first + 1; second < size && first != fixed; ++second) {
            if (second == fixed) continue;
            const int64_t weight = instance_->run_value(pattern[first]) + instance_->run_value(pattern[second]);
            const int32_t run = heavier_free_item(free, 0, pattern[first], weight, slack);
            if (run != kNoRun) return Exchange{{pattern[first], pattern[second]}, run};
        }
    }
    return std::nullopt;
}

}  // namespace kss
