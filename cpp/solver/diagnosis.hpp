// Why a problem has no answer, where a brief search can tell.
#pragma once

#include <optional>

#include "core/budget.hpp"
#include "core/model.hpp"

namespace kss {

// The first group that is proved to accept no subset of the items, even with all of them to choose from. Nothing if
// there is none, or if a bounded effort finds none. Throws Stopped.
std::optional<int32_t> group_out_of_reach(const Problem& problem, Budget& budget);

}  // namespace kss
