// The lines that no decision has taken, in an order of their own, and the rules on which of them may be a match.
//
// Lines are numbered by side, day, key, amount and reference, and only then by position. The passes see nothing but
// these numbers, so the order of the caller's rows matters only among lines that are alike in all of those. In a ledger
// of one side, the negative lines count as the right side, and change their sign.
#pragma once

#include <array>
#include <map>

#include "reconcile/evidence/records.hpp"

namespace kss::reconciling::evidence {

inline constexpr int kLeft = 0;
inline constexpr int kRight = 1;

using LineSpan = std::span<const int32_t>;
using Flags = std::vector<std::uint8_t>;  // one for each line

// How the two sums of a match agree.
enum class Fit : std::uint8_t {
    exact,
    full_fee,  // they differ by the whole fee, to within its rounding
    loose,     // they differ, by no more than the fee and the tolerance allow
};

struct Line {
    int64_t amount;
    int64_t day;
    int32_t key;
    int32_t position;  // in the ledger
};

struct Sums {
    std::array<int64_t, 2> of{};  // each side
    int64_t right_lines = 0;
};

class Book {
public:
    explicit Book(const Records& records);

    [[nodiscard]] const Records& records() const { return records_; }
    [[nodiscard]] int32_t size() const { return static_cast<int32_t>(lines_.size()); }
    const Line& operator[](int32_t line) const { return lines_[line]; }
    [[nodiscard]] int side(int32_t line) const { return line < left_lines_ ? kLeft : kRight; }
    [[nodiscard]] bool has_dates() const { return has_dates_; }
    [[nodiscard]] bool has_keys() const { return has_keys_; }
    [[nodiscard]] Lines lines_of(int side, const Flags& open) const;
    [[nodiscard]] Lines positions_of(LineSpan lines) const;

    [[nodiscard]] bool is_one_sided(LineSpan lines) const { return side(lines.front()) == side(lines.back()); }
    // That of any of them that has one.
    [[nodiscard]] int32_t key_of(LineSpan lines) const;

    // The probability that two right lines of the key have one amount, as with a price list. 0 if it has few.
    [[nodiscard]] double repeat_rate(int32_t key) const {
        return key >= 0 && key < std::ssize(repeat_rates_) ? repeat_rates_[key] : 0;
    }

    // The days that the lines of a side may have, in a match of both sides that holds this line.
    [[nodiscard]] Window reach(int32_t line, int side) const;
    [[nodiscard]] Window reach_of_reversal(int32_t line) const;
    // The most days between two lines of one side, in a match of both sides.
    [[nodiscard]] int64_t spread() const { return lag_ ? lag_->high - lag_->low : max_days_; }
    // Whether their keys and dates allow them to be a match. They may be in any order.
    [[nodiscard]] bool may_join(LineSpan lines) const;
    // Whether they are a rejected match, or hold one that adds up by itself, and so would make it again in disguise.
    [[nodiscard]] bool is_rejected(LineSpan lines) const;

    [[nodiscard]] Sums sums_of(LineSpan lines) const;
    [[nodiscard]] bool fits(const Sums& sums, Fit fit) const;
    // Holds every sum of the other side that fits this one, if the match has that many right lines.
    [[nodiscard]] Window partner_sums(int side, int64_t sum, Window right_lines, Fit fit) const;
    // About how many left sums fit this right sum.
    [[nodiscard]] double breadth(const Sums& sums, Fit fit) const;

private:
    void find_repeat_rates();
    [[nodiscard]] Window shortfalls(int64_t magnitude, int64_t right_lines, Fit fit) const;

    const Records& records_;
    std::optional<Window> lag_;
    int64_t max_days_;
    std::vector<Line> lines_;
    int32_t left_lines_ = 0;
    bool has_dates_ = false;
    bool has_keys_ = false;
    std::vector<double> repeat_rates_;
    std::multimap<int32_t, Lines> rejected_;  // by their first lines
};

}  // namespace kss::reconciling::evidence
