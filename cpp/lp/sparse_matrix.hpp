// A sparse matrix of small integers, stored column by column.
#pragma once

#include <span>
#include <vector>

#include "core/arithmetic.hpp"

namespace kss {

// Two numbers that go through the same steps, so that one pass over a matrix serves two vectors.
struct alignas(16) Twin {
    double first = 0;
    double second = 0;

    Twin operator+(Twin other) const { return {first + other.first, second + other.second}; }
    Twin operator-(Twin other) const { return {first - other.first, second - other.second}; }
    Twin operator*(double factor) const { return {first * factor, second * factor}; }
};

class SparseMatrix {
public:
    struct Entry {
        int32_t row = 0;
        float value = 0;  // exact up to 2^24
    };

    void clear() {
        entries_.clear();
        starts_.assign(1, 0);
    }
    // The entries must be in different rows.
    void add_column(std::span<const Entry> entries) {
        entries_.insert(entries_.end(), entries.begin(), entries.end());
        entries_.resize((entries_.size() + kBlock - 1) / kBlock * kBlock);
        starts_.push_back(static_cast<int32_t>(entries_.size()));
    }

    [[nodiscard]] int32_t columns() const { return static_cast<int32_t>(starts_.size()) - 1; }
    [[nodiscard]] int64_t entries() const { return std::ssize(entries_); }
    // It may end in entries whose value is 0.
    [[nodiscard]] std::span<const Entry> column(int32_t index) const {
        return {entries_.data() + starts_[index], entries_.data() + starts_[index + 1]};
    }

    template <class Number>
    [[nodiscard]] Number dot(int32_t index, const Number* dense) const {
        Number sum{};
        const Entry* const end = entries_.data() + starts_[index + 1];
        for (const Entry* at = entries_.data() + starts_[index]; at != end; at += kBlock) {
            sum = sum + (dense[at[0].row] * at[0].value + dense[at[1].row] * at[1].value) +
                  (dense[at[2].row] * at[2].value + dense[at[3].row] * at[3].value);
        }
        return sum;
    }
    void add_multiple(int32_t index, double factor, std::span<double> dense) const {
        for (const Entry entry : column(index)) {
            dense[entry.row] += factor * entry.value;
        }
    }

private:
    // Columns are padded to whole blocks. Most then have one block, and the processor predicts the loop over them.
    static constexpr size_t kBlock = 4;

    std::vector<Entry> entries_;
    std::vector<int32_t> starts_{0};
};

}  // namespace kss
