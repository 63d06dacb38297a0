// The choice among listed matches, as a set packing problem: take as many columns as possible, each any number of
// times, within the capacity of every row. A column is a match. A row is a class of lines, or a limit that the search
// adds.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/assert.hpp"
#include "core/work_counter.hpp"
#include "reconcile/cost.hpp"

namespace kss::reconciling {

// A column by its `id`, and how often it is taken.
struct Use {
    int32_t id;
    int32_t times;
};

struct Solution {
    std::vector<Use> uses;
    int64_t matches = 0;

    void add(Use use) {
        uses.push_back(use);
        matches += use.times;
    }
    void add(const Solution& other) {
        uses.insert(uses.end(), other.uses.begin(), other.uses.end());
        matches += other.matches;
    }
};

// A solution, and a number of matches that none exceeds.
struct Packed {
    Solution solution;
    int64_t bound = 0;
};

class SetSystem {
public:
    struct Row {
        int32_t capacity = 0;
        const int64_t* position_sums = nullptr;  // see Classes; null for a row that the search added
        bool is_left = false;
        bool is_cut = false;  // it follows from the other rows, for whole solutions
        bool basic = true;    // of its slack, in the last LP
        double price = 0;     // from 0 to 1; see relaxation.hpp

        // The sum of the positions of its lines from one count of used lines to another.
        [[nodiscard]] int64_t positions(int64_t from, int64_t to) const {
            return position_sums == nullptr ? 0 : position_sums[to] - position_sums[from];
        }
    };
    struct Entry {
        int32_t row;
        int32_t copies;  // positive
    };
    struct Column {
        int32_t id;  // its place among all listed matches; ascending
        int32_t lines;
        int64_t difference;
        int32_t days;
        bool basic = false;
        bool dropped = false;  // the next reduction leaves it out
        // How often the known answer of a test takes it, or the solution that stands for that answer in this system.
        // That solution always fits the rows, so no bound may be below it.
        uint16_t known = 0;
        double amount = 0;  // a suggestion: how often the best answer or the last LP takes it

        [[nodiscard]] Cost cost() const { return {-1, lines, difference, days}; }
    };

    // Holds the memory for that many of each. Throws OutOfMemory.
    SetSystem(int64_t row_count, int64_t column_count, int64_t entry_count, Budget& budget);

    // The entries must be in ascending rows.
    void add_column(const Column& column, std::span<const Entry> entries);

    [[nodiscard]] int32_t height() const { return static_cast<int32_t>(rows.size()); }
    [[nodiscard]] int32_t width() const { return static_cast<int32_t>(columns.size()); }
    [[nodiscard]] int64_t entry_count() const { return std::ssize(entries_); }
    [[nodiscard]] int64_t bytes() const { return bytes_; }
    [[nodiscard]] std::span<const Entry> entries(int32_t column) const {
        return {entries_.data() + starts_[column], entries_.data() + starts_[column + 1]};
    }
    // How often a column fits, given what is left of each row.
    [[nodiscard]] int32_t times_within(int32_t column, std::span<const int32_t> room) const;
    [[nodiscard]] std::vector<int32_t> capacities() const;
    // Rows are in the order of time, so this is too.
    [[nodiscard]] std::vector<int32_t> columns_by_first_row(WorkCounter& counter) const;

    [[nodiscard]] int64_t known_matches() const;
    [[nodiscard]] bool known_fits() const;

    std::vector<Row> rows;
    std::vector<Column> columns;

private:
    int64_t bytes_;
    Reservation memory_;
    std::vector<Entry> entries_;
    std::vector<int32_t> starts_{0};
};

// The columns of each row.
class Incidence {
public:
    struct Entry {
        int32_t column;
        int32_t copies;

        bool operator==(const Entry&) const = default;
    };

    // It holds as much memory again as the system, which also covers its user's arrays. Throws OutOfMemory.
    Incidence(const SetSystem& sets, WorkCounter& counter);

    std::span<const Entry> operator[](int32_t row) const {
        return {entries_.data() + starts_[row], entries_.data() + starts_[row + 1]};
    }

private:
    Reservation memory_;
    std::vector<Entry> entries_;
    std::vector<int32_t> starts_;
};

// A solution that can be changed one column at a time.
class Selection {
public:
    explicit Selection(const SetSystem& sets, const Solution& start = {});

    // Takes the suggested amounts as far as they fit, and then whatever else fits.
    void round(WorkCounter& counter);
    // Negative to take it out. Throws if it does not fit, so every solution that passes through here is checked.
    void add(int32_t column, int32_t times);

    [[nodiscard]] int32_t fits(int32_t column) const { return sets_.times_within(column, room_); }
    [[nodiscard]] int32_t room(int32_t row) const { return room_[row]; }
    [[nodiscard]] int32_t times(int32_t column) const { return times_[column]; }
    [[nodiscard]] const Cost& cost() const { return cost_; }
    [[nodiscard]] Solution solution() const;

private:
    const SetSystem& sets_;
    std::vector<int32_t> room_;
    std::vector<int32_t> times_;
    Cost cost_;
};

// An amount this close to a whole number counts as whole.
inline constexpr double kWholeTolerance = 1e-6;

inline int32_t whole_part(double amount) {
    return static_cast<int32_t>(std::min(amount + kWholeTolerance, 1e9));
}

inline double fractional_part(double amount) {
    return amount - whole_part(amount) > kWholeTolerance ? amount - whole_part(amount) : 0;
}

}  // namespace kss::reconciling
