// The engines for Objective::least_moves.
#pragma once

#include "search/engine.hpp"

namespace kss {

inline bool moves_apply(const EngineContext& /*context*/) {
    return false;
}
inline std::unique_ptr<Engine> make_few_moves(const EngineContext& /*context*/) {
    return nullptr;
}
inline std::unique_ptr<Engine> make_move_search(const EngineContext& /*context*/) {
    return nullptr;
}

}  // namespace kss
