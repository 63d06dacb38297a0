// Improves matched groups by exchanges that need no search: look-ups of one or two items, and moves of whole groups.
#pragma once

#include <span>

#include "core/budget.hpp"
#include "solver/matches.hpp"

namespace kss {

// The number of groups that are met stays the same. Each exchange makes one more group exact, or else it brings a group
// closer or leaves it with fewer items, and moves no group away. So they come to an end. `order` lists the items by
// ascending value. Throws Stopped between exchanges.
void exchange_items(Matches& matches, std::span<const int32_t> order, Budget& budget);

}  // namespace kss
