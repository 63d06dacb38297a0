// The problem of the strategy "evidence", the form of its answer, and the check that every answer passes.
#pragma once

#include <optional>
#include <string>

#include "reconcile/ledger.hpp"

namespace kss::reconciling::evidence {

using Lines = std::vector<int32_t>;  // ascending

inline constexpr int32_t kNoKey = -1;

// What the left sum of a match may fall short of the right sum in magnitude: a share of it, and a fixed amount for each
// right line.
struct Fee {
    int64_t denominator = 1;
    int64_t rate = 0;   // over the denominator, and below 1
    int64_t whole = 0;  // of the fixed amount
    int64_t part = 0;   // the rest of it, over the denominator
    int64_t cent = 1;   // the step to which the fee of a line may have been rounded

    [[nodiscard]] bool is_zero() const { return rate == 0 && whole == 0 && part == 0; }
    // Rounded down. `magnitude` is that of the right sum.
    [[nodiscard]] int64_t on(int64_t magnitude, int64_t right_lines) const;
};

// A ledger, and what else is known of its lines. Its `max_size` limits only the groups that are found by search, and
// two lines of one side may be a match too.
struct Records {
    Ledger ledger;
    std::optional<Window> lag{};  // the days by which each left line follows each right line, in place of `max_days`
    Fee fee{};
    std::vector<int32_t> keys{};            // one for each line, or none
    std::vector<std::string> references{};  // likewise. In UTF-8, with no capitals or punctuation beyond ASCII.
    std::vector<Lines> accepted{};          // matches that are made whatever the rules say
    std::vector<Lines> rejected{};

    // The most days between a line and its reversal.
    [[nodiscard]] int64_t reversal_days() const;
};

// Lines that belong together, or may.
struct Claim {
    Lines lines;
    std::string reason;
    bool is_settled = false;
    int32_t rival = -1;  // its place among the rivals
};

struct Report {
    std::vector<Claim> matches;  // disjoint, in the order of their first lines
    std::vector<Claim> rivals;
    std::vector<Claim> discrepancies;  // unmatched lines that share a reference
    std::vector<std::string> notes;    // on what was left out
    int64_t bound = 0;                 // the matches, and those that an unfinished pass may have missed
};

// Throws std::invalid_argument, naming the cause.
void validate(const Records& records);

// Throws std::logic_error unless the matches obey the rules and the decisions, share no line and are within the bound.
// No pass takes part, so it can judge them.
void check(const Records& records, const Report& report);

}  // namespace kss::reconciling::evidence
