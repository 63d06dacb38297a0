#include "reconcile/evidence/records.hpp"

#include <algorithm>
#include <cstdlib>
#include <set>
#include <stdexcept>

#include "core/assert.hpp"

namespace kss::reconciling::evidence {
namespace {

bool has_one_key(const Records& records, const Lines& lines) {
    int32_t key = kNoKey;
    return records.keys.empty() || std::ranges::all_of(lines, [&](int32_t line) {
               if (key == kNoKey) key = records.keys[line];
               return records.keys[line] == key || records.keys[line] == kNoKey;
           });
}

bool keeps_rules(const Records& records, const Lines& lines) {
    const Ledger& ledger = records.ledger;
    struct Side {
        int64_t sum = 0;
        int64_t lines = 0;
        Window days{kMaxDay, -kMaxDay};
    } left, right;
    for (const int32_t line : lines) {
        Side& side = (ledger.two_sided ? line < ledger.left_lines : ledger.values[line] >= 0) ? left : right;
        side.sum += &side == &left ? ledger.values[line] : -ledger.values[line];
        ++side.lines;
        side.days = {std::min(side.days.low, ledger.days[line]), std::max(side.days.high, ledger.days[line])};
    }
    const int64_t span = std::max(left.days.high, right.days.high) - std::min(left.days.low, right.days.low);
    if (left.lines == 0 || right.lines == 0) {
        return lines.size() == 2 && left.sum == right.sum && span <= records.reversal_days();
    }
    const bool is_timely = records.lag ? records.lag->contains(left.days.low - right.days.high) &&
                                             records.lag->contains(left.days.high - right.days.low)
                                       : span <= ledger.max_days;
    const bool have_one_sign = (left.sum > 0 && right.sum > 0) || (left.sum < 0 && right.sum < 0);
    const Window shortfalls{-ledger.tolerance,
                            saturating_add(ledger.tolerance, records.fee.on(std::abs(right.sum), right.lines))};
    return is_timely &&
           (left.sum == right.sum || (have_one_sign && shortfalls.contains(std::abs(right.sum) - std::abs(left.sum))));
}

}  // namespace

int64_t Fee::on(int64_t magnitude, int64_t right_lines) const {
    int64_t total = saturating_mul(whole, right_lines);
    uint64_t remainders = 0;
    for (const auto& [numerator, times] : {std::pair(rate, magnitude), std::pair(part, right_lines)}) {
        const int64_t quotient = mul_div(numerator, times, denominator);
        total = saturating_add(total, quotient);
        // The products may wrap, but their difference is small, and so exact.
        remainders += static_cast<uint64_t>(numerator) * times - static_cast<uint64_t>(quotient) * denominator;
    }
    return saturating_add(total, remainders >= static_cast<uint64_t>(denominator) ? 1 : 0);
}

int64_t Records::reversal_days() const {
    return lag ? std::max(std::abs(lag->low), std::abs(lag->high)) : ledger.max_days;
}

void validate(const Records& records) {
    // A new field stops this line from compiling, so that it cannot go unchecked here and in `check` unnoticed.
    const auto& [ledger, lag, fee, keys, references, accepted, rejected] = records;
    reconciling::validate(ledger);
    const auto require = [](bool holds, const char* rule) {
        if (!holds) throw std::invalid_argument(rule);
    };
    const size_t count = ledger.values.size();
    require(keys.empty() || keys.size() == count, "keys: there must be one for each line");
    require(references.empty() || references.size() == count, "references: there must be one for each line");
    require(ledger.two_sided || (!lag && fee.is_zero()), "lag and fee need two sides");
    require(!lag || (!lag->empty() && lag->low >= -4 * kMaxDay && lag->high <= 4 * kMaxDay), "lag is out of range");
    const Window shares{0, fee.denominator - 1};
    require(shares.contains(fee.rate) && shares.contains(fee.part) && fee.whole >= 0 && fee.cent >= 0,
            "fee is out of range");
    std::vector<bool> taken(count);
    for (const auto* decisions : {&accepted, &rejected}) {
        for (const Lines& lines : *decisions) {
            require(!lines.empty() && lines.front() >= 0 && static_cast<size_t>(lines.back()) < count &&
                        std::ranges::adjacent_find(lines, std::greater_equal()) == lines.end(),
                    "accept and reject: a match must name lines that exist, in order");
            for (const int32_t line : decisions == &accepted ? std::span(lines) : std::span<const int32_t>()) {
                require(!taken[line], "accept: a line is in two matches");
                taken[line] = true;
            }
        }
    }
}

void check(const Records& records, const Report& report) {
    std::set<Lines> missing(records.accepted.begin(), records.accepted.end());
    const std::set<Lines> rejected(records.rejected.begin(), records.rejected.end());
    std::vector<bool> used(records.ledger.values.size());
    for (const auto* claims : {&report.matches, &report.discrepancies}) {
        for (const Claim& claim : *claims) {
            for (const int32_t line : claim.lines) {
                KSS_CHECK(!used.at(line));
                used[line] = true;
            }
            KSS_CHECK(!rejected.contains(claim.lines) && !(claim.is_settled && claim.rival >= 0));
            if (claims == &report.discrepancies || missing.erase(claim.lines) > 0) continue;
            KSS_CHECK(has_one_key(records, claim.lines) && keeps_rules(records, claim.lines));
        }
    }
    KSS_CHECK(missing.empty() && std::ssize(report.matches) <= report.bound);
}

}  // namespace kss::reconciling::evidence
