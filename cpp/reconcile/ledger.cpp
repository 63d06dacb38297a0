#include "reconcile/ledger.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

namespace kss::reconciling {
namespace {

bool obeys_rules(const Ledger& ledger, std::span<const int32_t> lines) {
    int64_t sum = 0;
    int64_t on_left = 0;
    Window days{kHuge, -kHuge};
    for (const int32_t line : lines) {
        sum += ledger.values[line];
        on_left += line < ledger.left_lines ? 1 : 0;
        days = {std::min(days.low, ledger.days[line]), std::max(days.high, ledger.days[line])};
    }
    const int64_t size = std::ssize(lines);
    return size >= 2 && size <= ledger.max_size && std::abs(sum) <= ledger.tolerance &&
           days.high - days.low <= ledger.max_days && (!ledger.two_sided || (on_left > 0 && on_left < size));
}

}  // namespace

Features Ledger::features() const {
    // A new field stops this line from compiling, so that it cannot go without a feature unnoticed.
    [[maybe_unused]] const auto& [f1, f2, f3, f4, f5, f6, f7] = *this;
    Features all = (two_sided ? 0 : kOneSide) | (tolerance > 0 ? kTolerance : 0);
    for (int64_t line = 0; line < std::ssize(values); ++line) {
        if (line < left_lines ? values[line] < 0 : values[line] > 0) all |= kNegativeValues;
        if (days[line] != days[0]) all |= kDates;
    }
    return all;
}

void validate(const Ledger& ledger) {
    const auto require = [](bool holds, const char* rule) {
        if (!holds) throw std::invalid_argument(rule);
    };
    const int64_t lines = std::ssize(ledger.values);
    require(lines <= kMaxItems, "left and right: at most 10,000,000 lines are supported");
    require(std::ssize(ledger.days) == lines, "dates: there must be one for each line");
    require(Window{0, lines}.contains(ledger.left_lines), "left: there are not that many lines");
    require(ledger.tolerance >= 0 && ledger.max_days >= 0, "tolerance and days must not be negative");
    require(ledger.max_size >= 2, "max_size must be at least 2");
    int64_t room = kMaxMagnitude;
    for (int64_t line = 0; line < lines; ++line) {
        require(Window{-room, room}.contains(ledger.values[line]),
                "the magnitudes of all lines must sum to at most 2**62 once scaled to integers");
        room -= std::abs(ledger.values[line]);
        require(Window{-kMaxDay, kMaxDay}.contains(ledger.days[line]), "dates: a day number is beyond 10**9");
    }
}

void check(const Ledger& ledger, const Reconciliation& answer) {
    std::vector<bool> used(ledger.values.size());
    for (const Match& match : answer.matches) {
        for (const int32_t line : match.lines) {
            if (used.at(line)) throw std::logic_error("internal error: a line is in two matches");
            used[line] = true;
        }
        if (!obeys_rules(ledger, match.lines)) throw std::logic_error("internal error: a match breaks a rule");
    }
    if (std::ssize(answer.matches) > answer.bound) throw std::logic_error("internal error: the bound is too low");
}

}  // namespace kss::reconciling
