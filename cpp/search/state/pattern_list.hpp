// Many patterns, each with its sum and the kind of group that it is for, packed into two flat arrays.
#pragma once

#include <algorithm>
#include <span>

#include "core/big_vector.hpp"
#include "core/work_counter.hpp"

namespace kss {

class PatternList {
public:
    struct Entry {
        int64_t sum;
        int64_t start;  // of its runs in the second array
        int32_t size;
        int32_t kind;
    };

    // False, with nothing added, if the list would pass `memory_bytes` bytes.
    bool add(int64_t sum, int32_t kind, std::span<const int32_t> pattern, int64_t memory_bytes) {
        if (!reserve_within(entries_, 1, memory_bytes - bytes_of(runs_))) return false;
        if (!reserve_within(runs_, std::ssize(pattern), memory_bytes - bytes_of(entries_))) return false;
        entries_.push_back({sum, std::ssize(runs_), static_cast<int32_t>(pattern.size()), kind});
        runs_.insert(runs_.end(), pattern.begin(), pattern.end());
        return true;
    }

    // Keeps the entries that pass, in the order in which they were added.
    template <class Keep>
    void filter(Keep keep) {
        std::erase_if(entries_, [&](const Entry& entry) { return !keep(entry); });
        if (!std::ranges::is_sorted(entries_, {}, &Entry::start)) std::ranges::sort(entries_, {}, &Entry::start);
        int64_t end = 0;
        for (Entry& entry : entries_) {
            if (entry.start > end) std::ranges::copy(pattern(entry), runs_.begin() + end);
            entry.start = end;
            end += entry.size;
        }
        runs_.resize(end);
    }

    // Orders the entries by kind, then by descending sum, then by size. Their runs are put in the same order, so that a
    // pass over the list reads memory in sequence. It needs as much memory again while it works.
    void sort(int32_t kinds, WorkCounter& counter);

    // Linear in the list, so only for assertions.
    [[nodiscard]] bool contains(int32_t kind, std::span<const int32_t> wanted) const {
        return std::ranges::any_of(entries_, [&](const Entry& entry) {
            return entry.kind == kind && std::ranges::equal(pattern(entry), wanted);
        });
    }

    std::span<Entry> entries() { return entries_; }
    [[nodiscard]] std::span<const Entry> entries() const { return entries_; }
    [[nodiscard]] std::span<const int32_t> pattern(const Entry& entry) const {
        return std::span(runs_).subspan(entry.start, entry.size);
    }
    [[nodiscard]] int64_t size() const { return std::ssize(entries_); }
    [[nodiscard]] int64_t bytes() const { return bytes_of(entries_) + bytes_of(runs_); }

private:
    BigVector<Entry> entries_;
    BigVector<int32_t> runs_;
};

}  // namespace kss
