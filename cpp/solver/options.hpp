#pragma once

#include <array>

#include "algorithms/layering.hpp"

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
};

}  // namespace kss
