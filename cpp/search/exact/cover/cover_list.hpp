// The patterns that one node of a cover search can still use.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "core/big_vector.hpp"
#include "core/window_arithmetic.hpp"
#include "core/work_counter.hpp"
#include "search/exact/cover/free_item_mask.hpp"

namespace kss {

// The entries of each kind lie together, by descending sum. If the search has solved an LP, each also has a reduced
// cost.
template <int kWords>
class CoverList {
public:
    using Mask = ItemMask<kWords>;
    // No item has this bit, so it is never free. It marks a pattern that has been tried.
    static constexpr int kTried = Mask::kBits - 1;

    struct Entry {
        Mask items;
        int64_t sum;
    };
    struct Segment {
        int32_t begin = 0;
        int32_t end = 0;
    };

    // The list is built one kind at a time; this starts the next.
    void open() { segments_.push_back({end_, end_}); }
    void append(const Entry& entry) {
        entries_.push_back(entry);
        segments_.back().end = ++end_;
    }
    void append_cost(int64_t cost) { costs_.push_back(cost); }

    const Entry& operator[](int32_t index) const { return entries_[index]; }
    [[nodiscard]] int64_t cost(int32_t index) const { return costs_[index]; }
    [[nodiscard]] Segment segment(int32_t kind) const { return segments_[kind]; }
    // No entry lies here or later.
    [[nodiscard]] int32_t end() const { return end_; }

    [[nodiscard]] Window sums(int32_t kind) const {
        const auto [begin, end] = segments_[kind];
        return begin == end ? kNoSum : Window{entries_[end - 1].sum, entries_[begin].sum};
    }
    // The greatest sum of the kind up to `sum`, and the least above it. A missing one is as near as can be.
    [[nodiscard]] Window hole_above(int32_t kind, int64_t sum) const {
        const auto [begin, end] = segments_[kind];
        const int64_t below = first_where(begin, end, [&](int64_t at) { return entries_[at].sum <= sum; });
        return {below < end ? entries_[below].sum : sum, below > begin ? entries_[below - 1].sum : sum + 1};
    }
    [[nodiscard]] int64_t least_cost(int32_t kind) const {
        const auto [begin, end] = segments_[kind];
        return begin == end ? 0 : *std::min_element(costs_.begin() + begin, costs_.begin() + end);
    }

    // Drops the entries outside their kind's window, and says whether there were any.
    bool trim(std::span<const Window> sums) {
        bool trimmed = false;
        for (int32_t kind = 0; kind < std::ssize(sums); ++kind) {
            const Segment old = std::exchange(segments_[kind], within(kind, sums[kind]));
            trimmed = trimmed || segments_[kind].end - segments_[kind].begin < old.end - old.begin;
        }
        return trimmed;
    }

    // Gives each entry the reduced cost cost_of(kind, index), and keeps those whose cost is from 0 to `gap`.
    template <class CostOf>
    void reprice(CostOf cost_of, int64_t gap) {
        end_ = 0;
        for (int32_t kind = 0; kind < std::ssize(segments_); ++kind) {
            const auto [begin, end] = std::exchange(segments_[kind], {end_, end_});
            for (int32_t index = begin; index < end; ++index) {
                entries_[end_] = entries_[index];
                costs_[end_] = cost_of(kind, index);
                end_ += costs_[end_] >= 0 && costs_[end_] <= gap ? 1 : 0;
            }
            segments_[kind].end = end_;
        }
    }

    // For each item, how many entries hold it.
    [[nodiscard]] BitCounts<kWords> count_items(WorkCounter& counter) const {
        BitCounts<kWords> counts(end_);
        const Entry* entry = entries_.data();
        for (auto [index, end] : segments_) {
            counter.spend(int64_t{2} * kWords * (end - index));
            for (; index + 4 <= end; index += 4) {
                counts.add(entry[index].items, entry[index + 1].items, entry[index + 2].items, entry[index + 3].items);
            }
            for (; index < end; ++index) {
                counts.add(entry[index].items);
            }
        }
        return counts;
    }

    void mark_tried(int32_t index) {
        entries_[index].items.flip(kTried);
        if (column_words_ > 0) set_column_bit(kTried, index);
    }

    // Notes for each bit which entries have it, so that children can pass over 64 entries at a time.
    void transpose(WorkCounter& counter) {
        column_words_ = end_ / 64 + 1;
        columns_.assign(Mask::kBits * column_words_, 0);
        for (int32_t index = 0; index < end_; ++index) {
            entries_[index].items.for_each([&](int item) { set_column_bit(item, index); });
        }
        counter.spend(int64_t{8} * end_);
    }

    // What a step from the parent's node leaves usable. `taken` is the step's pattern, which `free` no longer holds.
    struct Filter {
        std::span<const Window> sums;
        const FreeItemMask<kWords>& free;
        std::span<const int32_t> taken;
        int64_t gap;
    };

    // Becomes the entries of the parent's list that pass the filter. Returns the items that some entry holds.
    Mask inherit(const CoverList& parent, const Filter& filter, WorkCounter& counter) {
        if (std::ssize(entries_) < parent.end_) {
            entries_ = BigVector<Entry>(parent.end_);
            costs_ = BigVector<int64_t>(parent.costs_.empty() ? 0 : parent.end_);
        }
        segments_.resize(filter.sums.size());
        column_words_ = 0;
        end_ = 0;
        for (int32_t kind = 0; kind < std::ssize(segments_); ++kind) {
            const Segment source = parent.within(kind, filter.sums[kind]);
            const int32_t begin = end_;
            const int64_t scanned = source.end - source.begin;
            if (parent.column_words_ > 0 && scanned > 0) {
                gather_by_columns(parent, source, filter);
                counter.spend(10 + scanned / 8 + int64_t{4} * (end_ - begin));
            } else {
                gather(parent, source, filter);
                counter.spend(10 + scanned * (kWords + 1) / 2);
            }
            segments_[kind] = {begin, end_};
        }
        Mask usable{};
        for (int32_t index = 0; index < end_; ++index) {
            usable = usable | entries_[index].items;
        }
        return usable;
    }

private:
    [[nodiscard]] Segment within(int32_t kind, Window sum) const {
        int64_t begin = segments_[kind].begin;
        int64_t end = segments_[kind].end;
        if (sum.empty() || begin == end) return {};
        if (entries_[begin].sum > sum.high) {
            begin = first_where(begin, end, [&](int64_t at) { return entries_[at].sum <= sum.high; });
        }
        if (entries_[end - 1].sum < sum.low) {
            end = first_where(begin, end, [&](int64_t at) { return entries_[at].sum < sum.low; });
        }
        return {static_cast<int32_t>(begin), static_cast<int32_t>(end)};
    }

    void set_column_bit(int bit, int32_t index) {
        columns_[bit * column_words_ + index / 64] |= uint64_t{1} << index % 64;
    }

    // Copies an entry to `place`, and returns 1 if its reduced cost allows it to stay.
    int32_t copy(const CoverList& parent, int32_t index, int32_t place, int64_t gap) {
        entries_[place] = parent.entries_[index];
        if (costs_.empty()) return 1;
        costs_[place] = parent.costs_[index];
        return static_cast<int32_t>(costs_[place] <= gap);
    }

    void gather(const CoverList& parent, Segment source, const Filter& filter) {
        const Mask gone = ~filter.free.mask();
        int32_t place = end_;
        for (int32_t index = source.begin; index < source.end; ++index) {
            const auto fits = static_cast<int32_t>(!(parent.entries_[index].items & gone).any());
            place += copy(parent, index, place, filter.gap) & fits;
        }
        end_ = place;
    }

    // The same from a transposed parent. An entry clashes if it has been tried, or needs an item that was just taken.
    void gather_by_columns(const CoverList& parent, Segment source, const Filter& filter) {
        const auto column = [&](int bit) { return &parent.columns_[bit * parent.column_words_]; };
        const int32_t first_word = source.begin / 64;
        clashes_.assign(column(kTried) + first_word, column(kTried) + (source.end - 1) / 64 + 1);
        for (const int32_t run : filter.taken) {
            const uint64_t* holders = column(filter.free.first_taken(run)) + first_word;
            for (uint64_t& clash : clashes_) {
                clash |= *holders++;
            }
        }
        clashes_.front() |= (uint64_t{1} << source.begin % 64) - 1;
        clashes_.back() |= ~uint64_t{1} << (source.end - 1) % 64;
        int32_t place = end_;
        for (int32_t word = 0; word < std::ssize(clashes_); ++word) {
            for (uint64_t left = ~clashes_[word]; left != 0; left &= left - 1) {
                place += copy(parent, (first_word + word) * 64 + std::countr_zero(left), place, filter.gap);
            }
        }
        end_ = place;
    }

    BigVector<Entry> entries_;
    BigVector<int64_t> costs_;
    std::vector<Segment> segments_;
    int32_t end_ = 0;
    BigVector<uint64_t> columns_;
    size_t column_words_ = 0;  // 0 unless transposed
    std::vector<uint64_t> clashes_;
};

}  // namespace kss
