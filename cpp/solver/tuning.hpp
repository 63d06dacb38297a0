// How much effort goes into choosing among equally good answers and explaining why there is none. None of it affects
// what is proved. Work is counted as in search/tuning.hpp, in units of one or two nanoseconds.
#pragma once

#include "core/arithmetic.hpp"

namespace kss::tuning {

// What starting a search costs, which its engines do not count.
inline constexpr int64_t kSetUpWork = 5'000;
inline constexpr int64_t kSetUpWorkPerItem = 100;

// The work for bringing sums closer to their targets. A call with a tolerance pays all of it whenever exact sums are
// neither found nor ruled out, so it is kept to about what a person does not notice.
inline constexpr int64_t kClosenessWork = 60'000'000;
// The work for dropping items that cancel, and for finding single items. Small groups are found quickly or not at all.
inline constexpr int64_t kBrevityWork = 5'000'000;
// Larger problems get more of both, as every attempt has to read their items.
inline constexpr int64_t kRefiningWorkPerItem = 200;
inline constexpr int64_t kRefiningWorkPerGroup = 20'000;

// Up to this many items, ties are broken even after the time limit: sorting them takes a few milliseconds.
inline constexpr int64_t kMostItemsPastLimit = 100'000;

// The work for finding a target that no subset reaches, in all and for each target.
inline constexpr int64_t kDiagnosisWork = 100'000'000;
inline constexpr int64_t kDiagnosisWorkPerGroup = 10'000'000;

// When the system refuses memory, the search starts again with this part of what it had, and at most this much.
inline constexpr int64_t kRetreatDivisor = 4;
inline constexpr int64_t kMostBytesAfterRetreat = int64_t{256} << 20;

}  // namespace kss::tuning
