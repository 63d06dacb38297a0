// The items that a kind of group may take at all, so that a listing of subsets need not try the others.
#pragma once

#include <optional>
#include <vector>

#include "search/state/instance.hpp"

namespace kss {

// The counts by run, with 0 for each run that the kind may not hold, or that has another key than the one given.
inline std::vector<int32_t> eligible(const Instance& instance, std::span<const int32_t> counts, int32_t kind,
                                     std::optional<int32_t> key = std::nullopt) {
    const Rules& rules = instance.problem.rules;
    std::vector<int32_t> kept(counts.begin(), counts.end());
    for (int32_t run = 0; run < instance.runs(); ++run) {
        const Profile& profile = rules.of(instance.run_start[run]);
        if (!rules.allows(profile, instance.kind_start[kind]) || profile.key != key.value_or(profile.key))
            kept[run] = 0;
    }
    return kept;
}

}  // namespace kss
