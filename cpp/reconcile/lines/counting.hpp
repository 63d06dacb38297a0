// Bounds on the number of matches that hold before the larger matches are listed. They count lines:
//
// - Each match needs a line of each side, and the two must be near in time. In a ledger of one side it needs a
//   positive line and one that is not, or else two lines that are each within the tolerance.
// - If at most b matches of up to s lines fit side by side, every further match needs at least s + 1 lines.
// - The matches can use every line only if the whole ledger balances to within their tolerances together.
#pragma once

#include "reconcile/lines/classes.hpp"

namespace kss::reconciling {

class CountingBound {
public:
    explicit CountingBound(const Classes& classes);

    // Learns that at most `matches` of up to `size` lines fit side by side. The size is from 2, and never falls.
    void limit(int64_t size, int64_t matches);
    // No answer has more matches.
    [[nodiscard]] int64_t most_matches() const;
    // No answer with this many matches has fewer lines.
    [[nodiscard]] int64_t fewest_lines(int64_t matches) const;

private:
    const Ledger& ledger_;
    int64_t imbalance_ = 0;
    int64_t by_sides_ = 0;
    std::vector<int64_t> most_up_to_{0, 0};  // by size
};

}  // namespace kss::reconciling
