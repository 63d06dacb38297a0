// For narrow values and few items a group: moves the bound by the pattern program, then rounds its mix to an answer.
#pragma once

#include "search/engine.hpp"

namespace kss {

// Null where it does not apply.
std::unique_ptr<Engine> make_diving(const EngineContext& context);

}  // namespace kss
