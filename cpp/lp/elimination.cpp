#include "lp/elimination.hpp"

#include <algorithm>
#include <cmath>

namespace kss {
namespace {

// A pivot is at least this part of the largest entry in its column, which keeps rounding errors from growing.
constexpr double kPivotThreshold = 0.1;
// A column with no larger entry left depends on those before it.
constexpr double kLeastLuPivot = 1e-8;
// A smaller entry is a zero but for rounding.
constexpr double kLuZero = 1e-13;
// The shortest columns that are compared for a pivot.
constexpr int kPivotColumnsCompared = 4;

}  // namespace

int64_t Elimination::run(const SparseMatrix& matrix, std::span<const int32_t> candidates, std::span<int32_t> basis,
                         EtaFile& lower, EtaFile& upper) {
    const auto rows = static_cast<int32_t>(basis.size());
    load(matrix, candidates, rows);
    lower.clear();
    upper.clear();
    std::ranges::fill(basis, -1);
    for (Pivot pivot = choose(); pivot.column >= 0; pivot = choose()) {
        basis[pivot.row] = candidates[pivot.column];
        eliminate(pivot, lower, upper);
    }
    for (int32_t row = 0; row < rows; ++row) {
        if (basis[row] >= 0) continue;
        basis[row] = row;
        upper.open(row);
    }
    return work_;
}

void Elimination::load(const SparseMatrix& matrix, std::span<const int32_t> candidates, int32_t rows) {
    // The lists only grow, so that their storage serves the next run.
    columns_.resize(std::max(columns_.size(), candidates.size()));
    columns_of_row_.resize(std::max<size_t>(columns_of_row_.size(), rows));
    by_length_.resize(std::max<size_t>(by_length_.size(), rows + 1));
    for (int32_t row = 0; row < rows; ++row) {
        columns_of_row_[row].clear();
        by_length_[row + 1].clear();
    }
    by_length_[0].clear();
    row_lengths_.assign(rows, 0);
    place_.assign(rows, -1);
    singleton_rows_.clear();
    shortest_ = 0;
    work_ = int64_t{120} * rows;
    for (int32_t index = 0; index < std::ssize(candidates); ++index) {
        Column& column = columns_[index];
        column.active.clear();
        column.finished.clear();
        column.done = false;
        for (const auto [row, value] : matrix.column(candidates[index])) {
            if (value == 0) continue;
            column.active.push_back({row, value});
            columns_of_row_[row].push_back(index);
            ++row_lengths_[row];
        }
        work_ += 10 * std::ssize(column.active);
        file(index);
    }
    for (int32_t row = 0; row < rows; ++row) {
        if (row_lengths_[row] == 1) singleton_rows_.push_back(row);
    }
}

void Elimination::file(int32_t column) {
    const size_t length = columns_[column].active.size();
    by_length_[length].push_back(column);
    shortest_ = std::min(shortest_, length);
}

void Elimination::retire(int32_t column) {
    columns_[column].done = true;
    for (const Element element : columns_[column].active) {
        if (--row_lengths_[element.row] == 1) singleton_rows_.push_back(element.row);
    }
}

// A row with one entry changes no other column.
Elimination::Pivot Elimination::singleton_row() {
    while (!singleton_rows_.empty()) {
        const int32_t row = singleton_rows_.back();
        singleton_rows_.pop_back();
        if (row_lengths_[row] != 1) continue;
        const int32_t column =
            *std::ranges::find_if(columns_of_row_[row], [&](int32_t index) { return !columns_[index].done; });
        const double value = std::ranges::find(columns_[column].active, row, &Element::row)->value;
        if (std::abs(value) >= kPivotThreshold) return {column, row};
    }
    return {};
}

Elimination::Pivot Elimination::choose() {
    Pivot best;
    int64_t least_fill = kHuge;
    int compared = 0;
    for (size_t length = shortest_; length <= row_lengths_.size(); ++length) {
        if (length > 1 && compared == 0) {
            if (const Pivot pivot = singleton_row(); pivot.column >= 0) return pivot;
            shortest_ = length;
        }
        std::vector<int32_t>& filed = by_length_[length];
        for (size_t at = filed.size(); at-- > 0;) {
            const int32_t index = filed[at];
            const Column& column = columns_[index];
            const bool current = !column.done && column.active.size() == length;
            double largest = 0;
            for (size_t entry = 0; current && entry < length; ++entry) {
                largest = std::max(largest, std::abs(column.active[entry].value));
            }
            if (largest < kLeastLuPivot) {
                if (current) retire(index);
                filed[at] = filed.back();
                filed.pop_back();
                continue;
            }
            for (const auto [row, value] : column.active) {
                const int64_t fill = static_cast<int64_t>(length - 1) * (row_lengths_[row] - 1);
                if (fill >= least_fill || std::abs(value) < kPivotThreshold * largest) continue;
                least_fill = fill;
                best = {index, row};
            }
            work_ += 10 + 4 * static_cast<int64_t>(length);
            if (++compared == kPivotColumnsCompared || least_fill == 0) return best;
        }
        if (compared > 0 && length > 2 * shortest_) break;
    }
    return best;
}

void Elimination::eliminate(Pivot pivot, EtaFile& lower, EtaFile& upper) {
    retire(pivot.column);
    row_lengths_[pivot.row] = 0;
    Column& column = columns_[pivot.column];
    const auto at = std::ranges::find(column.active, pivot.row, &Element::row);
    const double inverse = 1 / at->value;
    *at = column.active.back();
    column.active.pop_back();
    upper.open(pivot.row, inverse);
    for (const auto [row, value] : column.finished) {
        upper.add(row, value);
    }
    lower.open(pivot.row);
    for (Element& element : column.active) {
        element.value *= inverse;
        if (std::abs(element.value) > kLuZero) lower.add(element.row, element.value);
    }
    lower.drop_if_empty();
    for (const int32_t other : columns_of_row_[pivot.row]) {
        if (!columns_[other].done) subtract(other, pivot.row, column.active);
    }
}

// Takes from a column the multiple of the pivot's column that clears its entry in the pivot's row.
void Elimination::subtract(int32_t column, int32_t pivot_row, std::span<const Element> multipliers) {
    std::vector<Element>& active = columns_[column].active;
    const auto at = std::ranges::find(active, pivot_row, &Element::row);
    const double factor = at->value;
    *at = active.back();
    active.pop_back();
    work_ += 15 + 2 * std::ssize(active) + 3 * std::ssize(multipliers);
    if (std::abs(factor) > kLuZero) {
        columns_[column].finished.push_back({pivot_row, factor});
        const auto before = multipliers.empty() ? 0 : static_cast<int32_t>(active.size());
        for (int32_t index = 0; index < before; ++index) {
            place_[active[index].row] = index;
        }
        for (const auto [row, multiplier] : multipliers) {
            if (place_[row] >= 0) {
                active[place_[row]].value -= factor * multiplier;
            } else {
                active.push_back({row, -factor * multiplier});
                columns_of_row_[row].push_back(column);
                ++row_lengths_[row];
            }
        }
        for (int32_t index = 0; index < before; ++index) {
            place_[active[index].row] = -1;
        }
    }
    file(column);
}

}  // namespace kss
