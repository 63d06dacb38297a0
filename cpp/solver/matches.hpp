// An answer to a problem with targets, while it is being refined.
#pragma once

#include <cstdlib>
#include <vector>

#include "core/model.hpp"
#include "core/window_arithmetic.hpp"

namespace kss {

// The name under which the statistics show the choice among equal answers.
inline constexpr const char* kTieBreakName = "tie_break";

struct Matches {
    Matches(const Problem& of, Assignment& answer) : problem(of), assignment(answer), totals(totals_of(of, answer)) {}

    [[nodiscard]] int32_t groups() const { return static_cast<int32_t>(problem.groups.size()); }

    // A group is unmet only if the objective may miss groups, and then it is empty.
    [[nodiscard]] bool is_met(int32_t group) const {
        return problem.groups[group].accepts(totals.sums[group], totals.sizes[group]);
    }

    // Without targets, every sum in a group's window is as good as another.
    [[nodiscard]] int64_t distance(int32_t group, int64_t sum) const {
        return problem.targets.empty() ? 0 : std::abs(saturating_add(problem.targets[group], -sum));
    }
    [[nodiscard]] int64_t distance(int32_t group) const { return distance(group, totals.sums[group]); }
    [[nodiscard]] bool is_inexact(int32_t group) const { return is_met(group) && distance(group) > 0; }

    // The group, narrowed to the sums that are at most `limit` from its target.
    [[nodiscard]] Group within(int32_t group, int64_t limit) const {
        Group narrowed = problem.groups[group];
        if (problem.targets.empty() || limit == kHuge) return narrowed;
        const int64_t target = problem.targets[group];
        narrowed.sum = intersect(narrowed.sum, {saturating_add(target, -limit), saturating_add(target, limit)});
        return narrowed;
    }

    template <class Predicate>
    [[nodiscard]] std::vector<int32_t> groups_where(Predicate holds) const {
        std::vector<int32_t> chosen;
        for (int32_t group = 0; group < groups(); ++group) {
            if (holds(group)) chosen.push_back(group);
        }
        return chosen;
    }

    const Problem& problem;
    Assignment& assignment;
    Totals totals;
};

}  // namespace kss
