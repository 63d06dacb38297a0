#pragma once

#include <array>

#include "algorithms/layering.hpp"
#include "core/model.hpp"

namespace kss {

enum class Method : std::uint8_t { automatic, bellman, deterministic, randomized, search };

// As users write it.
constexpr const char* name_of(Method method) {
    constexpr std::array names = {"auto", "bellman", "deterministic", "randomized", "search"};
    return names[static_cast<size_t>(method)];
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
