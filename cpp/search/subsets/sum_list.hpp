// One half of Horowitz and Sahni's method: a sorted list of subset sums. Adding an item merges the list with a shifted
// copy of itself, so it never needs sorting.
#pragma once

#include <span>
#include <vector>

#include "core/big_vector.hpp"
#include "core/work_counter.hpp"
#include "search/subsets/pair_scan.hpp"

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

    // Starts again with only the empty subset. Subsets past these limits will not be listed.
    void reset(int64_t highest_sum, int64_t largest_size);
    void release();

    // Whether the entries have bits to spare for a run of this length.
    [[nodiscard]] bool has_code_for(int64_t copies) const;
    // Adds a run of equal values, whose items are numbered from `first`. False, with nothing changed, if the list would
    // then take more than `memory_bytes` or has no code for it.
    bool add_run(int64_t value, int32_t first, int32_t copies, int64_t memory_bytes, WorkCounter& counter);

    [[nodiscard]] std::span<const Entry> entries() const { return entries_; }
    [[nodiscard]] int64_t size() const { return std::ssize(entries_); }
    [[nodiscard]] int64_t bytes() const { return bytes_of(entries_) + bytes_of(shifted_); }
    void append_items(const Entry& entry, std::vector<int32_t>& items) const;

private:
    // Where in a code the count of one run is kept.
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

// A PairScan of two SumLists, for the subsets that fit a group's windows.
class SumListScan {
public:
    static constexpr ScanWork kWork{.per_skip = 4, .per_pair = 2};

    void begin(const SumList& left, const SumList& right, Window sum) {
        scan_.begin(left.entries(), right.entries(), sum);
    }
    Step next(const SumList& left, const SumList& right, const Group& want, WorkCounter& counter);

    // Of the subset just found.
    [[nodiscard]] int64_t sum(const SumList& left, const SumList& right) const;
    void append_items(const SumList& left, const SumList& right, std::vector<int32_t>& items) const;

private:
    PairScan scan_;
};

}  // namespace kss
