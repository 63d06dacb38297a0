#include "solver/table_scan.hpp"

#include <algorithm>

#include "core/ideal.hpp"
#include "core/work_counter.hpp"
#include "table/tuning.hpp"

namespace kss {
namespace {

constexpr int64_t kTaskBits = kTaskWords * kWordBits;

// Along a row of the table only the last group's sum changes, and the implied group's sum changes against it. The score
// gets no better as that sum moves away from one ideal column (see core/ideal.hpp). So only the nearest set cell on
// each side of that column needs a look, and the cells in which a group is missed.
class Scan {
public:
    Scan(const BitTable& table, const TableLayout& layout, const Problem& goal, Budget& budget)
        : table_(table),
          layout_(layout),
          goal_(goal),
          counter_(budget),
          windows_(axis_windows(layout, goal)),
          point_(windows_.size()),
          sums_(goal.groups.size()),
          sizes_(goal.groups.size()) {}

    std::optional<std::vector<int64_t>> run() {
        for (size_t axis = 0; axis + 1 < point_.size(); ++axis) {
            point_[axis] = first_on(axis);
        }
        do {
            scan_row();
        } while ((!score_ || has_score(goal_.objective)) && next_allowed_row());
        return score_ ? std::optional(best_) : std::nullopt;
    }

private:
    [[nodiscard]] bool may_miss() const { return goal_.traits().may_miss_groups; }
    [[nodiscard]] int64_t first_on(size_t axis) const { return may_miss() ? 0 : windows_[axis].low; }

    bool next_allowed_row() {
        for (auto axis = std::ssize(point_) - 2; axis >= 0; --axis) {
            point_[axis] = std::max(point_[axis] + 1, windows_[axis].low);
            if (point_[axis] <= windows_[axis].high) return true;
            point_[axis] = first_on(axis);
        }
        return false;
    }

    void scan_row() {
        counter_.spend(kLineOverheadWords + std::ssize(point_));
        row_ = table_.row(table_.row_of(point_));
        read_other_groups();
        Window columns = windows_.back();
        if (layout_.implied != kUnused) {
            const Window implied = goal_.groups[layout_.implied].sum;
            columns = {std::max(columns.low, rest_ - implied.high), std::min(columns.high, rest_ - implied.low)};
        }
        const int64_t ideal = ideal_column();
        if (goal_.traits().needs_equal_sums && sums_.size() > 1) {
            if (columns.contains(ideal)) consider_if_set(ideal);
            return;
        }
        consider(highest_in({columns.low, std::min(columns.high, ideal)}));
        consider(lowest_in({std::max(columns.low, ideal + 1), columns.high}));
        if (may_miss()) {
            consider_if_set(0);
            if (layout_.implied != kUnused) consider_if_set(rest_);
        }
    }

    void read_other_groups() {
        point_.back() = 0;
        rest_ = layout_.total;
        int64_t items_left = layout_.item_count;
        for (size_t index = 0; index < layout_.group_of.size(); ++index) {
            const GroupAxes axes = layout_.box.groups[index];
            const int32_t group = layout_.group_of[index];
            sums_[group] = point_[axes.sum];
            sizes_[group] = axes.size == kNoAxis ? 0 : point_[axes.size];
            rest_ -= sums_[group];
            items_left -= sizes_[group];
        }
        if (layout_.implied != kUnused && layout_.goal.groups[layout_.implied].size != Window{}) {
            sizes_[layout_.implied] = items_left;
        }
    }

    [[nodiscard]] int64_t ideal_column() const {
        const int32_t last = layout_.group_of.back();
        const int64_t ideal = layout_.implied != kUnused
                                  ? ideal_share(goal_, last, layout_.implied, rest_)
                                  : ideal_sum(goal_, last, windows_.back(), sums_[layout_.group_of.front()]);
        return std::clamp<int64_t>(ideal, -1, kMaxMagnitude);
    }

    int64_t lowest_in(Window columns) {
        for (; !columns.empty(); columns.low += kTaskBits) {
            const Window part{columns.low, std::min(columns.high, columns.low + kTaskBits - 1)};
            if (const int64_t column = lowest_bit(row_, part); column != kNoBit) return column;
            counter_.spend((part.high - part.low) / kWordBits);
        }
        return kNoBit;
    }

    int64_t highest_in(Window columns) {
        for (; !columns.empty(); columns.high -= kTaskBits) {
            const Window part{std::max(columns.low, columns.high - kTaskBits + 1), columns.high};
            if (const int64_t column = highest_bit(row_, part); column != kNoBit) return column;
            counter_.spend((part.high - part.low) / kWordBits);
        }
        return kNoBit;
    }

    void consider_if_set(int64_t column) {
        if (column >= 0 && column <= table_.bounds().back() && test_bit(row_, column)) consider(column);
    }

    void consider(int64_t column) {
        if (column == kNoBit) return;
        sums_[layout_.group_of.back()] = column;
        if (layout_.implied != kUnused) sums_[layout_.implied] = rest_ - column;
        const std::optional<Score> score = evaluate(goal_, sums_, sizes_);
        if (!score || (score_ && !better(goal_.objective, *score, *score_))) return;
        score_ = score;
        best_ = point_;
        best_.back() = column;
    }

    const BitTable& table_;
    const TableLayout& layout_;
    const Problem& goal_;
    WorkCounter counter_;
    std::vector<Window> windows_;
    std::vector<int64_t> point_;
    std::span<const Word> row_;
    std::vector<int64_t> sums_;
    std::vector<int64_t> sizes_;  // 0 where no size is needed
    int64_t rest_ = 0;            // what the last group and the implied one share
    std::vector<int64_t> best_;
    std::optional<Score> score_;
};

}  // namespace

std::optional<std::vector<int64_t>> best_point(const BitTable& table, const TableLayout& layout, const Problem& goal,
                                               Budget& budget) {
    return Scan(table, layout, goal, budget).run();
}

std::vector<Window> axis_windows(const TableLayout& layout, const Problem& goal) {
    std::vector<Window> windows(layout.box.bounds.size());
    for (size_t index = 0; index < layout.group_of.size(); ++index) {
        const GroupAxes axes = layout.box.groups[index];
        const Group& group = goal.groups[layout.group_of[index]];
        windows[axes.sum] = group.sum;
        if (axes.size != kNoAxis) windows[axes.size] = group.size;
    }
    return windows;
}

int64_t scan_words(const TableLayout& layout, const Problem& goal) {
    const std::vector<Window> windows = axis_windows(layout, goal);
    const int64_t missed = goal.traits().may_miss_groups ? 1 : 0;
    int64_t words = kLineOverheadWords + (windows.back().high - windows.back().low) / kWordBits;
    for (const Window window : std::span(windows).first(windows.size() - 1)) {
        words = saturating_mul(words, window.high - window.low + 1 + missed);
    }
    return words;
}

}  // namespace kss
