#pragma once

#include "core/arithmetic.hpp"

namespace kss {

// The words in one task of a pass over a table, and between two looks at the clock. Fewer balance the threads better
// and stop sooner; more spend less on handing out tasks.
inline constexpr int64_t kTaskWords = 1 << 14;

}  // namespace kss
