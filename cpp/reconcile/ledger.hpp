// The problem of `reconcile`, the form of its answer, and the check that every answer passes.
#pragma once

#include <span>
#include <vector>

#include "core/model.hpp"

namespace kss::reconciling {

inline constexpr int64_t kMaxDay = 1'000'000'000;  // in magnitude

// A match is from 2 to `max_size` lines whose values sum to at most `tolerance` in magnitude, and whose days are at
// most `max_days` apart. If there are two sides, it has a line of each.
struct Ledger {
    std::vector<int64_t> values;  // those of the left side, and then those of the right side negated
    std::vector<int64_t> days;    // one per line; all equal for a ledger without dates
    int64_t left_lines = 0;
    bool two_sided = true;
    int64_t tolerance = 0;
    int64_t max_size = 4;
    int64_t max_days = 0;

    [[nodiscard]] Features features() const;
};

struct Match {
    std::vector<int32_t> lines;  // ascending
    bool ambiguous = true;       // false only if no other match of at most its size has one of its lines
};

struct Reconciliation {
    std::vector<Match> matches;  // disjoint, in the order of their first lines
    int64_t bound = 0;           // no answer has more
};

// Throws std::invalid_argument, naming the cause, for a ledger outside the limits of core/model.hpp.
void validate(const Ledger& ledger);

// Throws std::logic_error unless the matches obey the ledger's rules, share no line and are within the bound. No
// engine takes part, so it can judge them.
void check(const Ledger& ledger, const Reconciliation& answer);

}  // namespace kss::reconciling
