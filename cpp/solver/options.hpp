// How to solve a problem. The limits on time, memory and threads are in the Budget.
#pragma once

#include <array>

#include "algorithms/layering.hpp"
#include "core/model.hpp"
#include "core/names.hpp"

namespace kss {

enum class Method : std::uint8_t { automatic, bellman, deterministic, randomized, search };

// As users write them.
inline constexpr auto kMethodNames = std::to_array<Named<Method>>({
    {Method::automatic, "auto"},
    {Method::bellman, "bellman"},
    {Method::deterministic, "deterministic"},
    {Method::randomized, "randomized"},
    {Method::search, "search"},
});

constexpr const char* name_of(Method method) {
    return name_in(kMethodNames, method);
}

// The others may run the search.
constexpr bool is_table_method(Method method) {
    return method != Method::automatic && method != Method::search;
}

struct Options {
    Method method = Method::automatic;
    Chance chance{};
    double gap = 0;  // stop once the objective is within this fraction of the bound

    [[nodiscard]] bool is_close_enough(const std::optional<Score>& best, const Score& bound) const {
        return gap > 0 && best && relative_gap(*best, bound) <= gap;
    }
};

}  // namespace kss
