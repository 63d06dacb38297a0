#include "reconcile/lines/counting.hpp"

#include <algorithm>
#include <cstdlib>

namespace kss::reconciling {
namespace {

// The most pairs of a left and a right line that are near in time, whatever their values. Pairing the earliest free
// lines of the two sides is best, and if those are too far apart, the earlier one is too early for all others too.
int64_t most_pairs_in_time(const Classes& classes) {
    std::vector<int32_t> free = classes.counts();
    int64_t pairs = 0;
    for (int32_t left = 0, right = 0; left < classes.size() && right < classes.size();) {
        const int64_t lead = classes[right].day - classes[left].day;
        if (!classes[left].is_left || free[left] == 0) {
            ++left;
        } else if (classes[right].is_left || free[right] == 0) {
            ++right;
        } else if (std::abs(lead) > classes.ledger().max_days) {
            ++(lead > 0 ? left : right);
        } else {
            const int32_t both = std::min(free[left], free[right]);
            free[left] -= both;
            free[right] -= both;
            pairs += both;
        }
    }
    return pairs;
}

}  // namespace

CountingBound::CountingBound(const Classes& classes) : ledger_(classes.ledger()) {
    int64_t small_lines = 0;
    for (const int64_t value : ledger_.values) {
        imbalance_ += value;
        small_lines += std::abs(value) <= ledger_.tolerance ? 1 : 0;
    }
    by_sides_ = most_pairs_in_time(classes) + (ledger_.two_sided ? 0 : small_lines / 2);
}

void CountingBound::limit(int64_t size, int64_t matches) {
    most_up_to_.resize(size + 1, matches);
    most_up_to_[size] = matches;
}

int64_t CountingBound::most_matches() const {
    const int64_t lines = std::ssize(ledger_.values);
    const auto too_many = [&](int64_t matches) {
        const bool may_use_all = std::abs(imbalance_) <= saturating_mul(matches, ledger_.tolerance);
        return fewest_lines(matches) > (may_use_all ? lines : lines - 1);
    };
    return first_where(1, by_sides_ + 1, too_many) - 1;
}

// The sum over all sizes s from 0 of the number of matches that have more than s lines.
int64_t CountingBound::fewest_lines(int64_t matches) const {
    int64_t lines = 0;
    for (const int64_t most : most_up_to_) {
        lines += std::max<int64_t>(matches - most, 0);
    }
    return lines;
}

}  // namespace kss::reconciling
