#include "core/model.hpp"

#include <algorithm>
#include <stdexcept>

namespace kss {

void validate(const Problem& problem) {
    const auto require = [](bool holds, const char* message) {
        if (!holds) throw std::invalid_argument(message);
    };
    require(static_cast<size_t>(problem.objective) < kObjectiveTraits.size(),
            "the objective is not a value of kss::Objective");
    require(std::ssize(problem.values) <= kMaxItems, "values: at most 10,000,000 items are supported");
    require(!problem.groups.empty(), "there must be at least one group");
    require(std::ssize(problem.groups) <= kMaxGroups, "at most 100,000 groups are supported");
    require(problem.targets.empty() || problem.targets.size() == problem.groups.size(),
            "targets: there must be none, or one for each group");
    const bool signed_values = matches_targets(problem.objective);
    int64_t magnitude_left = kMaxMagnitude;
    for (const int64_t value : problem.values) {
        require(value >= 0 || signed_values, "values: negative numbers work only when matching targets");
        require(value >= -magnitude_left && value <= magnitude_left,
                "values: the magnitudes must sum to at most 2**62");
        magnitude_left -= value < 0 ? -value : value;
    }
}

Totals totals_of(const Problem& problem, const Assignment& assignment) {
    Totals totals{std::vector<int64_t>(problem.groups.size()), std::vector<int64_t>(problem.groups.size())};
    for (size_t item = 0; item < assignment.size(); ++item) {
        if (assignment[item] == kUnused) continue;
        totals.sums[assignment[item]] += problem.values[item];
        ++totals.sizes[assignment[item]];
    }
    return totals;
}

std::optional<Score> evaluate(const Problem& problem, const Assignment& assignment) {
    const int32_t first = problem.place_all ? 0 : kUnused;
    const auto in_range = [&](int32_t group) { return group >= first && group < std::ssize(problem.groups); };
    if (assignment.size() != problem.values.size() || !std::ranges::all_of(assignment, in_range)) return std::nullopt;
    const Totals totals = totals_of(problem, assignment);
    return evaluate(problem, totals.sums, totals.sizes);
}

Outcome checked(const Problem& problem, Outcome outcome) {
    if (!outcome.assignment) return outcome;
    const std::optional<Score> score = evaluate(problem, *outcome.assignment);
    if (!score || (outcome.bound && better(problem.objective, *score, *outcome.bound))) {
        throw std::logic_error("internal error: the method \"" + outcome.method + "\" gave a wrong answer");
    }
    if (has_score(problem.objective)) outcome.objective = score;
    return outcome;
}

}  // namespace kss
