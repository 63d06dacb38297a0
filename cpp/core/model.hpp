// The one problem that every engine solves, and the form of its answer.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/names.hpp"
#include "core/objective.hpp"
#include "core/window.hpp"

namespace kss {

inline constexpr int64_t kMaxItems = 10'000'000;
inline constexpr int64_t kMaxGroups = 100'000;
inline constexpr int64_t kMaxMagnitude = int64_t{1} << 62;  // of all values together

struct Problem {
    std::vector<int64_t> values;  // negative only if the objective matches targets
    std::vector<Group> groups;
    bool place_all = false;
    Objective objective = Objective::none;
    // None, or for each group the sum in its window that it would rather have. They only choose among equal answers.
    std::vector<int64_t> targets{};

    [[nodiscard]] const ObjectiveTraits& traits() const { return traits_of(objective); }
};

// The group of each item.
using Assignment = std::vector<int32_t>;
inline constexpr int32_t kUnused = -1;

enum class Status : std::uint8_t { optimal, infeasible, feasible, unknown, probably_optimal, probably_infeasible };

inline constexpr auto kStatusNames = std::to_array<Named<Status>>({
    {Status::optimal, "optimal"},
    {Status::infeasible, "infeasible"},
    {Status::feasible, "feasible"},
    {Status::unknown, "unknown"},
    {Status::probably_optimal, "probably_optimal"},
    {Status::probably_infeasible, "probably_infeasible"},
});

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

// Throws std::invalid_argument, naming the cause, for a problem outside the model or its limits.
void validate(const Problem& problem);

Totals totals_of(const Problem& problem, const Assignment& assignment);

// The score of an assignment (0 where there is none), or nothing if it breaks any rule of the problem. No engine takes
// part, so it can judge them.
std::optional<Score> evaluate(const Problem& problem, const Assignment& assignment);

// The outcome with its objective worked out afresh. Throws std::logic_error if its groups break a rule or its bound
// passes them, which no input should be able to cause.
Outcome checked(const Problem& problem, Outcome outcome);

}  // namespace kss
