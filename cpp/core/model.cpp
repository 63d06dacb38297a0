#include "core/model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace kss {

double relative_gap(const Score& a, const Score& b) {
    if (a == b) return 0;
    // The difference is taken in integers, as two wide scores may round to one double.
    const WideProduct first = wide_product(a.numerator, b.denominator);
    const WideProduct second = wide_product(b.numerator, a.denominator);
    const auto [smaller, larger] = std::minmax(first, second);
    const WideProduct difference{larger.high - smaller.high - (larger.low < smaller.low ? 1 : 0),
                                 larger.low - smaller.low};
    const auto as_double = [](WideProduct wide) {
        return std::ldexp(static_cast<double>(wide.high), 64) + static_cast<double>(wide.low);
    };
    return as_double(difference) / as_double(larger);
}

void validate(const Problem& problem) {
    const auto require = [](bool holds, const char* message) {
        if (!holds) throw std::invalid_argument(message);
    };
    require(std::ssize(problem.values) <= kMaxItems, "values: at most 10,000,000 items are supported");
    require(!problem.groups.empty(), "there must be at least one group");
    require(std::ssize(problem.groups) <= kMaxGroups, "at most 100,000 groups are supported");
    require(problem.targets.empty() || problem.targets.size() == problem.groups.size(),
            "targets: there must be none, or one for each group");
    const bool signed_values = matches_targets(problem.objective);
    int64_t room = kMaxMagnitude;
    for (const int64_t value : problem.values) {
        require(value >= 0 || signed_values, "values: negative numbers work only when matching targets");
        require(value >= -room && value <= room, "values: the magnitudes must sum to at most 2**62");
        room -= value < 0 ? -value : value;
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

std::optional<Score> evaluate(const Problem& problem, std::span<const int64_t> sums, std::span<const int64_t> sizes) {
    int64_t met = 0;
    for (size_t group = 0; group < sums.size(); ++group) {
        if (problem.groups[group].accepts(sums[group], sizes[group])) {
            ++met;
        } else if (problem.objective != Objective::most_groups || sums[group] != 0 || sizes[group] != 0) {
            return std::nullopt;
        }
    }
    const auto [smallest, largest] = std::ranges::minmax(sums);
    switch (problem.objective) {
        case Objective::none:
            return Score{};
        case Objective::equal_sums:
            return smallest == largest ? std::optional(Score{}) : std::nullopt;
        case Objective::min_max:
            return Score{largest};
        case Objective::max_min:
            return Score{smallest};
        case Objective::min_difference:
            return Score{largest - smallest};
        case Objective::min_ratio:
            return smallest > 0 ? std::optional(Score{largest, smallest}) : std::nullopt;
        case Objective::max_total:
            return Score{std::accumulate(sums.begin(), sums.end(), int64_t{0})};
        case Objective::most_groups:
            return Score{met};
    }
    return std::nullopt;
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
