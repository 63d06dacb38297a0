// The one problem that every engine solves, and the form of its answer.
#pragma once

#include <compare>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/arithmetic.hpp"

namespace kss {

inline constexpr int64_t kMaxItems = 10'000'000;
inline constexpr int64_t kMaxGroups = 100'000;
inline constexpr int64_t kMaxMagnitude = int64_t{1} << 62;  // of all values together

// The integers from `low` to `high`, both included.
struct Window {
    int64_t low = 0;
    int64_t high = kHuge;

    [[nodiscard]] bool contains(int64_t value) const { return low <= value && value <= high; }
    [[nodiscard]] bool empty() const { return low > high; }
    auto operator<=>(const Window&) const = default;
};

struct Group {
    Window sum;
    Window size{};

    [[nodiscard]] bool accepts(int64_t total, int64_t count) const {
        return sum.contains(total) && size.contains(count);
    }
    auto operator<=>(const Group&) const = default;
};

enum class Objective : std::uint8_t {
    none,            // any valid groups
    equal_sums,      // any valid groups that all have one sum
    min_max,         // the largest sum
    max_min,         // the smallest sum
    min_difference,  // largest - smallest
    min_ratio,       // largest / smallest; only positive sums are valid
    max_total,       // all sums together
    most_groups,     // the groups whose windows are met; each of the others stays empty
};

struct Problem {
    std::vector<int64_t> values;  // negative only under Objective::none and Objective::most_groups
    std::vector<Group> groups;
    bool place_all = false;
    Objective objective = Objective::none;
    // None, or for each group the sum in its window that it would rather have. They only choose among equal answers.
    std::vector<int64_t> targets{};
};

// The group of each item.
using Assignment = std::vector<int32_t>;
inline constexpr int32_t kUnused = -1;

// The value of an objective: a fraction, not always in lowest terms, that is never negative.
struct Score {
    int64_t numerator = 0;
    int64_t denominator = 1;

    std::strong_ordering operator<=>(const Score& other) const {
        return wide_product(numerator, other.denominator) <=> wide_product(other.numerator, denominator);
    }
    bool operator==(const Score& other) const { return std::is_eq(*this <=> other); }
};

enum class Status : std::uint8_t { optimal, infeasible, feasible, unknown, probably_optimal, probably_infeasible };

struct Outcome {
    Status status = Status::unknown;
    std::optional<Assignment> assignment{};
    std::optional<Score> objective{};  // of the assignment
    std::optional<Score> bound{};      // the best score not ruled out
    std::string method{};              // what settled it
};

struct Totals {
    std::vector<int64_t> sums;
    std::vector<int64_t> sizes;
};

constexpr bool has_score(Objective objective) {
    return objective != Objective::none && objective != Objective::equal_sums;
}

constexpr bool matches_targets(Objective objective) {
    return objective == Objective::none || objective == Objective::most_groups;
}

constexpr bool maximises(Objective objective) {
    return objective == Objective::max_min || objective == Objective::max_total || objective == Objective::most_groups;
}

inline bool better(Objective objective, const Score& a, const Score& b) {
    return maximises(objective) ? a > b : a < b;
}

// The distance between two scores, as a fraction of the larger; 0 if they are equal.
double relative_gap(const Score& a, const Score& b);

// Throws std::invalid_argument, naming the cause, for a problem outside the model or its limits.
void validate(const Problem& problem);

Totals totals_of(const Problem& problem, const Assignment& assignment);

// The score of groups with these sums and sizes (0 where there is no objective), or nothing if they break a window
// or a rule of the objective. Whether every item is placed is not its concern.
std::optional<Score> evaluate(const Problem& problem, std::span<const int64_t> sums, std::span<const int64_t> sizes);

// The same for an assignment, with every rule checked. No engine takes part, so it can judge them.
std::optional<Score> evaluate(const Problem& problem, const Assignment& assignment);

// The outcome with its objective worked out afresh. Throws std::logic_error if its groups break a rule or its bound
// passes them, which no input should be able to cause.
Outcome checked(const Problem& problem, Outcome outcome);

}  // namespace kss
