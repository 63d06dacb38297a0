// Improves matched groups by exchanges that need no search: look-ups of one or two items, and moves of whole groups.
#pragma once

#include <span>

#include "core/budget.hpp"
#include "solver/matches.hpp"

namespace kss {

// As many groups stay met. Each exchange makes one more of them exact; or else brings one closer, or leaves one with
// fewer items, and moves none away. `order` lists the items by ascending value. Throws Stopped between exchanges.
void exchange_items(Matches& matches, std::span<const int32_t> order, Budget& budget);

}  // namespace kss
