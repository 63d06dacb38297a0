#include "reconcile/evidence/book.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {

Book::Book(const Records& records)
    : records_(records), lag_(records.lag), max_days_(std::min(records.ledger.max_days, 2 * kMaxDay)) {
    const Ledger& ledger = records.ledger;
    std::vector<int32_t> numbers(ledger.values.size());  // of each position; -1 if it is taken
    for (const Lines& lines : records.accepted) {
        for (const int32_t position : lines) {
            numbers[position] = -1;
        }
    }
    const auto as_tuple = [&](const Line& line) {
        const auto text = records.references.empty() ? std::string_view() : records.references[line.position];
        return std::tuple(line.amount, text, line.position);
    };
    for (const int side : {kLeft, kRight}) {
        left_lines_ = size();
        for (int32_t position = 0; position < std::ssize(numbers); ++position) {
            const int64_t value = ledger.values[position];
            const bool is_left = ledger.two_sided ? position < ledger.left_lines : value >= 0;
            if (numbers[position] < 0 || is_left != (side == kLeft)) continue;
            const int32_t key = records.keys.empty() ? kNoKey : records.keys[position];
            lines_.push_back({is_left ? value : -value, ledger.days[position], key, position});
            has_dates_ |= lines_.back().day != lines_.front().day;
            has_keys_ |= key != kNoKey;
        }
        std::sort(lines_.begin() + left_lines_, lines_.end(), [&](const Line& one, const Line& other) {
            if (one.day != other.day || one.key != other.key)
                return std::pair(one.day, one.key) < std::pair(other.day, other.key);
            return as_tuple(one) < as_tuple(other);
        });
    }
    for (int32_t line = 0; line < size(); ++line) {
        numbers[lines_[line].position] = line;
    }
    find_repeat_rates();
    for (Lines lines : records.rejected) {
        std::ranges::transform(lines, lines.begin(), [&](int32_t position) { return numbers[position]; });
        std::ranges::sort(lines);
        if (lines.front() >= 0) rejected_.emplace(lines.front(), lines);
    }
}

void Book::find_repeat_rates() {
    std::vector<std::pair<int32_t, int64_t>> prices;
    for (const Line& line : std::span(lines_).subspan(left_lines_)) {
        if (line.key != kNoKey) prices.emplace_back(line.key, line.amount);
    }
    std::ranges::sort(prices);
    for (auto first = prices.begin(), last = first; first != prices.end(); first = last) {
        double repeats = 0;
        for (auto earliest = first; last != prices.end() && last->first == first->first; ++last) {
            if (*last != *earliest) earliest = last;
            repeats += static_cast<double>(last - earliest);
        }
        const auto count = static_cast<double>(last - first);
        repeat_rates_.resize(first->first + 1);
        if (last - first >= tuning::kFewestForRepeats) repeat_rates_.back() = repeats / (count * (count - 1) / 2);
    }
}

Lines Book::lines_of(int side, const Flags& open) const {
    Lines lines;
    for (int32_t line = side == kLeft ? 0 : left_lines_; line < (side == kLeft ? left_lines_ : size()); ++line) {
        if (open[line]) lines.push_back(line);
    }
    return lines;
}

Lines Book::positions_of(LineSpan lines) const {
    Lines positions(lines.size());
    std::ranges::transform(lines, positions.begin(), [&](int32_t line) { return lines_[line].position; });
    std::ranges::sort(positions);
    return positions;
}

int32_t Book::key_of(LineSpan lines) const {
    const auto keyed = std::ranges::find_if(lines, [&](int32_t line) { return lines_[line].key != kNoKey; });
    return keyed == lines.end() ? kNoKey : lines_[*keyed].key;
}

Window Book::reach(int32_t line, int side) const {
    const int64_t day = lines_[line].day;
    if (!lag_ || side == this->side(line)) return {day - spread(), day + spread()};
    return side == kLeft ? Window{day + lag_->low, day + lag_->high} : Window{day - lag_->high, day - lag_->low};
}

Window Book::reach_of_reversal(int32_t line) const {
    const int64_t days = lag_ ? records_.reversal_days() : max_days_;
    return {lines_[line].day - days, lines_[line].day + days};
}

bool Book::may_join(LineSpan lines) const {
    std::array<Window, 2> days{{{kMaxDay, -kMaxDay}, {kMaxDay, -kMaxDay}}};
    int32_t key = kNoKey;
    for (const int32_t line : lines) {
        const Line& own = lines_[line];
        if (key != kNoKey && own.key != kNoKey && own.key != key) return false;
        key = std::max(key, own.key);
        Window& span = days[side(line)];
        span = {std::min(span.low, own.day), std::max(span.high, own.day)};
    }
    const auto [left, right] = days;
    if (left.empty() || right.empty()) return reach_of_reversal(lines.front()).contains(lines_[lines.back()].day);
    if (!lag_) return std::max(left.high, right.high) - std::min(left.low, right.low) <= max_days_;
    return left.low - right.high >= lag_->low && left.high - right.low <= lag_->high;
}

bool Book::is_rejected(LineSpan lines) const {
    return !rejected_.empty() && std::ranges::any_of(lines, [&](int32_t line) {
        const auto [first, last] = rejected_.equal_range(line);
        return std::any_of(first, last, [&](const auto& entry) {
            const Lines& rejected = entry.second;
            const Sums sums = sums_of(rejected);
            return std::ranges::includes(lines, rejected) &&
                   (rejected.size() == lines.size() || fits(sums, Fit::exact) || fits(sums, Fit::loose));
        });
    });
}

Sums Book::sums_of(LineSpan lines) const {
    Sums sums;
    for (const int32_t line : lines) {
        sums.of[side(line)] += lines_[line].amount;
        sums.right_lines += side(line);
    }
    return sums;
}

// By how much the left sum may fall short of a right sum of this magnitude.
Window Book::shortfalls(int64_t magnitude, int64_t right_lines, Fit fit) const {
    if (fit == Fit::exact) return {0, 0};
    const int64_t fee = records_.fee.on(magnitude, right_lines);
    if (fit == Fit::loose) return {-records_.ledger.tolerance, saturating_add(records_.ledger.tolerance, fee)};
    return {std::max<int64_t>(fee - saturating_mul(records_.fee.cent, right_lines), 1), fee};
}

bool Book::fits(const Sums& sums, Fit fit) const {
    const auto [left, right] = sums.of;
    if (fit == Fit::exact || left == right) return fit == Fit::exact && left == right;
    return left != 0 && right != 0 && (left > 0) == (right > 0) &&
           shortfalls(std::abs(right), sums.right_lines, fit).contains(std::abs(right) - std::abs(left));
}

Window Book::partner_sums(int side, int64_t sum, Window right_lines, Fit fit) const {
    if (fit == Fit::exact) return {sum, sum};
    const int64_t own = std::abs(sum);
    const Fee& fee = records_.fee;
    const int64_t leeway = fit == Fit::loose ? records_.ledger.tolerance : 0;
    Window other;
    if (side == kRight) {
        const Window allowed = shortfalls(own, right_lines.high, fit);
        other = {own - allowed.high, saturating_add(own, right_lines.low == right_lines.high ? -allowed.low : leeway)};
    } else {
        // The fee grows with the right sum, which is unknown. Solving for that in floating point takes a margin.
        const double kept = static_cast<double>(fee.denominator - fee.rate) / static_cast<double>(fee.denominator);
        const auto gross = [&](int64_t added, double margin) {
            const auto net = static_cast<double>(saturating_add(own, added));
            return static_cast<int64_t>(std::clamp(net / kept * margin, 0.0, 0x1p62));
        };
        const int64_t least = fee.on(0, right_lines.low) - saturating_mul(fee.cent, right_lines.high);
        other = {fit == Fit::loose ? own - leeway : gross(saturating_add(least, -1), 1 - 1e-12),
                 gross(saturating_add(shortfalls(0, right_lines.high, fit).high, 1), 1 + 1e-12)};
    }
    other = {std::max<int64_t>(other.low, 1), sum == 0 ? 0 : std::min(other.high, kMaxMagnitude)};
    return sum >= 0 ? other : Window{-other.high, -other.low};
}

double Book::breadth(const Sums& sums, Fit fit) const {
    const int64_t magnitude = std::abs(sums.of[kRight]);
    const Window allowed = shortfalls(magnitude, sums.right_lines, fit);
    return std::max(static_cast<double>(std::min(allowed.high, magnitude)) - static_cast<double>(allowed.low), 0.0) + 1;
}

}  // namespace kss::reconciling::evidence
