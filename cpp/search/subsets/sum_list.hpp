// The two halves of Horowitz and Sahni's method: sorted lists of subset sums, and the scan that pairs them.
#pragma once

#include <span>
#include <vector>

#include "core/big_vector.hpp"
#include "core/work_counter.hpp"

namespace kss {

// The subsets of some runs of equal values, in ascending order of sum.
class SumList {
public:
    static constexpr int kCountBits = 56;

    struct Entry {
        int64_t sum;
        uint64_t code;  // the copies taken of each run, and in the top byte their total

        [[nodiscard]] int64_t size() const { return static_cast<int64_t>(code >> kCountBits); }
    };

    // Leaves the empty subset alone. Subsets past these limits will not be listed.
    void reset(int64_t highest_sum, int64_t largest_size);
    void release();

    [[nodiscard]] bool has_code_for(int64_t copies) const;
    // Adds a run whose items are called first, first + 1, ..., unless that takes more than `memory_bytes` bytes in all.
    bool add_run(int64_t value, int32_t first, int32_t copies, int64_t memory_bytes, WorkCounter& counter);

    [[nodiscard]] std::span<const Entry> entries() const { return entries_; }
    [[nodiscard]] int64_t size() const { return std::ssize(entries_); }
    [[nodiscard]] int64_t bytes() const { return bytes_of(entries_) + bytes_of(shifted_); }
    void append_items(const Entry& entry, std::vector<int32_t>& items) const;

private:
    struct Field {
        int32_t first;
        int shift;
        uint64_t mask;
    };

    [[nodiscard]] int used_bits() const { return static_cast<int>(fields_.size()); }
    [[nodiscard]] int64_t extendable(int64_t value) const;
    bool reserve(int64_t entries, int64_t shifted, int64_t memory_bytes, WorkCounter& counter);
    void shift(int64_t end, Field field, uint64_t taken, Entry step, WorkCounter& counter);
    void merge(const Entry* others, int64_t count, Entry step, WorkCounter& counter);

    BigVector<Entry> entries_;
    BigVector<Entry> shifted_;
    std::vector<Field> fields_;  // per bit of a code
    int64_t items_ = 0;
    int64_t highest_sum_ = kHuge;
    int64_t largest_size_ = kHuge;
};

// Visits the pairs of entries, one of each list, that together meet a group's windows. These may shrink on the way.
class PairScan {
public:
    void begin(const SumList& left, const SumList& right, Window sum);
    Step next(const SumList& left, const SumList& right, const Group& want, WorkCounter& counter);

    // Of the pair just found.
    [[nodiscard]] int64_t sum(const SumList& left, const SumList& right) const;
    void append_items(const SumList& left, const SumList& right, std::vector<int32_t>& items) const;

private:
    int64_t left_ = 0;
    int64_t top_ = 0;      // no later entry on the right is small enough for this left one
    int64_t right_ = 0;    // the pairs from here up to top_ have been visited
    bool inside_ = false;  // whether right_ is in use
};

}  // namespace kss
