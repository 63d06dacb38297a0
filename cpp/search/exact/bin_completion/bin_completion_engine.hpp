// The two engines that run bin completion (bin_completion.hpp). Both take every instance, and either would settle it
// alone, given time. goal_search.hpp says why their refutations are sound.
#pragma once

#include "search/engine.hpp"

namespace kss {

// Branch and bound: its goal is always to beat the best answer.
std::unique_ptr<Engine> make_bin_completion(const EngineContext& context);

// Iterative weakening: its goals start next to the bound and get easier.
std::unique_ptr<Engine> make_weakening(const EngineContext& context);

}  // namespace kss
