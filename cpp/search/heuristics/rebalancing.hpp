// Local search: re-splits two groups at a time until every sum is within its aim. It finds answers and proves nothing.
#pragma once

#include "search/engine.hpp"

namespace kss {

std::unique_ptr<Engine> make_rebalancing(const EngineContext& context);

}  // namespace kss
