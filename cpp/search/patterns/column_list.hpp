// Patterns as columns of the linear program, packed into two flat arrays.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "search/patterns/pattern_problem.hpp"

namespace kss {

// The rows of a Subproblem that one bin uses, in ascending order: its items, and its kind once.
using Column = std::span<const Copies>;
using OwnedColumn = std::vector<Copies>;

// With the same row twice, whether it holds two copies.
inline bool holds_both(Column column, int32_t first, int32_t second) {
    const auto entry = std::ranges::find(column, first, &Copies::item);
    if (entry == column.end()) return false;
    return first == second ? entry->copies > 1 : std::ranges::find(column, second, &Copies::item) != column.end();
}

class ColumnList {
public:
    struct Use {
        double amount = 0;   // the bins that a solution fills this way
        bool basic = false;  // whether it is in the simplex method's basis
    };

    void add(Column column, Use use) {
        entries_.insert(entries_.end(), column.begin(), column.end());
        ends_.push_back(entries_.size());
        uses_.push_back(use);
    }
    void add(Column column) { add(column, Use{}); }
    void append(const ColumnList& other) {
        for (int32_t index = 0; index < other.size(); ++index) {
            add(other[index]);
        }
    }
    void clear() {
        entries_.clear();
        ends_.clear();
        uses_.clear();
    }

    [[nodiscard]] int32_t size() const { return static_cast<int32_t>(uses_.size()); }
    [[nodiscard]] Column operator[](int32_t index) const {
        return {entries_.data() + (index == 0 ? 0 : ends_[index - 1]), entries_.data() + ends_[index]};
    }
    [[nodiscard]] const Use& use(int32_t index) const { return uses_[index]; }
    [[nodiscard]] double total_amount() const {
        double total = 0;
        for (const Use& each : uses_) {
            total += each.amount;
        }
        return total;
    }
    [[nodiscard]] int64_t entries() const { return std::ssize(entries_); }
    [[nodiscard]] int64_t bytes() const {
        return entries() * int64_t{sizeof(Copies)} + size() * int64_t{sizeof(Use) + sizeof(size_t)};
    }

private:
    std::vector<Copies> entries_;
    std::vector<size_t> ends_;
    std::vector<Use> uses_;
};

// An amount is whole if it lies this close to an integer.
inline constexpr double kWholeTolerance = 1e-5;

inline int64_t whole_part(double amount) {
    // No true amount comes near the limit, but a failed program's might.
    return static_cast<int64_t>(std::min(amount, 1e15) + kWholeTolerance);
}

// 0 for a whole amount.
inline double fractional_part(double amount) {
    const double fraction = amount - static_cast<double>(whole_part(amount));
    return fraction > kWholeTolerance ? fraction : 0;
}

}  // namespace kss
