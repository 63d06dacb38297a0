// Values in descending order, kept as prefix sums. They tell in constant time how heavy and how light a group of a
// given size can be, which is how the search and the table layout narrow a group's windows.
#pragma once

#include <algorithm>
#include <vector>

#include "core/assert.hpp"
#include "core/window.hpp"

namespace kss {

class SortedValues {
public:
    void clear() {
        prefix_.assign(1, 0);
        negatives_ = 0;
        positives_ = 0;
    }
    void append(int64_t value) {
        KSS_ASSERT(size() == 0 || value <= (*this)[size() - 1]);
        prefix_.push_back(prefix_.back() + value);
        negatives_ += value < 0 ? 1 : 0;
        positives_ += value > 0 ? 1 : 0;
    }
    void reserve(int64_t count) { prefix_.reserve(count + 1); }

    [[nodiscard]] int64_t size() const { return std::ssize(prefix_) - 1; }
    int64_t operator[](int64_t position) const { return prefix_[position + 1] - prefix_[position]; }
    // How many there are of each sign.
    [[nodiscard]] int64_t negatives() const { return negatives_; }
    [[nodiscard]] int64_t positives() const { return positives_; }
    [[nodiscard]] int64_t total() const { return prefix_.back(); }
    [[nodiscard]] int64_t sum(int64_t from, int64_t count) const { return prefix_[from + count] - prefix_[from]; }
    // The sum of the `count` smallest values.
    [[nodiscard]] int64_t smallest(int64_t count) const { return total() - prefix_[size() - count]; }

    // The greatest sum of a subset of the values from position `from` on, whose size lies within `sizes`. There must be
    // such a subset.
    [[nodiscard]] int64_t most(Window sizes, int64_t from = 0) const {
        return sum(from, std::max(std::min(positives_ - from, sizes.high), sizes.low));
    }
    // Likewise the least sum, among all the values.
    [[nodiscard]] int64_t least(Window sizes) const {
        return smallest(std::max(std::min(negatives_, sizes.high), sizes.low));
    }

    // A group's size limits its sum.
    [[nodiscard]] Window sums_for(Window sizes) const { return {least(sizes), most(sizes)}; }

    // And its sum limits its size: this is `sizes` without those too small to reach `sums` even with the largest
    // values, and those too large to stay within it even with the smallest. `sizes` must lie within [0, size()].
    [[nodiscard]] Window sizes_for(Window sums, Window sizes) const {
        const auto reaches = [&](int64_t count) { return most({sizes.low, count}) >= sums.low; };
        const auto passes = [&](int64_t count) { return least({count, sizes.high}) > sums.high; };
        const int64_t fewest = first_where(sizes.low, sizes.high + 1, reaches);
        return {fewest, first_where(fewest, sizes.high + 1, passes) - 1};
    }
    [[nodiscard]] Window sizes_for(Window sums) const { return sizes_for(sums, {0, size()}); }

private:
    std::vector<int64_t> prefix_{0};
    int64_t negatives_ = 0;
    int64_t positives_ = 0;
};

}  // namespace kss
