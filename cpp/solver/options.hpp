#pragma once

#include "algorithms/layering.hpp"

namespace kss {

enum class Method : std::uint8_t { automatic, bellman, deterministic, randomized, search };

struct Options {
    Method method = Method::automatic;
    Chance chance{};
};

}  // namespace kss
