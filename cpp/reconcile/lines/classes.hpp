// A ledger's lines in classes: those with the same side, value and day. The lines of a class can stand in for one
// another in any match, so every engine works on classes with counts, and its time does not grow with the copies.
#pragma once

#include "core/budget.hpp"
#include "reconcile/cost.hpp"
#include "reconcile/ledger.hpp"

namespace kss::reconciling {

struct LineClass {
    int64_t value;
    int64_t day;
    int32_t first;  // its place in the list of all lines by class
    bool is_left;   // in a ledger of one side: whether it is positive
};

// A match as the class of each of its lines, ascending, and how often it is made.
struct ClassMatch {
    std::vector<int32_t> classes;
    int32_t times;
};

using Answer = std::vector<ClassMatch>;

// They are numbered by day, and within a day by value.
class Classes {
public:
    // Without `merges`, every line is a class of its own.
    Classes(const Ledger& ledger, bool merges, Budget& budget);

    [[nodiscard]] const Ledger& ledger() const { return ledger_; }
    [[nodiscard]] int32_t size() const { return static_cast<int32_t>(classes_.size()); }
    const LineClass& operator[](int32_t index) const { return classes_[index]; }
    [[nodiscard]] const std::vector<int32_t>& counts() const { return counts_; }
    // The classes whose day is from `before` days before that of `index` to `max_days` after it.
    [[nodiscard]] Window nearby(int32_t index, int64_t before) const;
    // No match has more lines.
    [[nodiscard]] int64_t largest_match() const { return largest_match_; }

    // The lines of a class are used in order. This is the one that follows `used` others.
    [[nodiscard]] int32_t line(int32_t index, int32_t used) const { return lines_[classes_[index].first + used]; }
    // Entry n less entry 0 is the sum of the positions of the first n lines of the class.
    [[nodiscard]] const int64_t* position_sums(int32_t index) const { return &position_sums_[classes_[index].first]; }

    // Of one match, without its positions. The classes must be ascending.
    [[nodiscard]] Cost cost_of_match(std::span<const int32_t> members) const;
    [[nodiscard]] Cost cost_of(const Answer& answer) const;
    // How many lines of each class it leaves.
    [[nodiscard]] std::vector<int32_t> left_by(const Answer& answer) const;

private:
    const Ledger& ledger_;
    std::vector<LineClass> classes_;
    std::vector<int32_t> counts_;
    std::vector<int32_t> lines_;
    std::vector<int64_t> position_sums_{0};
    int64_t largest_match_ = 0;
    int difference_shift_ = 0;  // the low bits that a Cost drops of each difference, so that no sum of them overflows
};

}  // namespace kss::reconciling
