// The patterns that one node of a cover search can still use.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "core/big_vector.hpp"
#include "core/window_arithmetic.hpp"
#include "core/work_counter.hpp"
#include "search/exact/cover/bit_square.hpp"
#include "search/exact/cover/free_item_mask.hpp"

namespace kss {

// The entries of each kind lie together, by descending sum. Each may also have a cost: its reduced cost in an LP, or
// what it counts towards the limit of a WasteCase.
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
        store_->entries.push_back(entry);
        segments_.back().end = ++end_;
    }
    void append_cost(int64_t cost) { store_->costs.push_back(cost); }

    const Entry& operator[](int32_t index) const { return store_->entries[index]; }
    [[nodiscard]] int64_t cost(int32_t index) const { return store_->costs.empty() ? 0 : store_->costs[index]; }
    [[nodiscard]] Segment segment(int32_t kind) const { return segments_[kind]; }
    // No entry lies here or later.
    [[nodiscard]] int32_t end() const { return end_; }

    [[nodiscard]] int64_t bytes() const {
        return bytes_of(store_->entries) + bytes_of(store_->costs) + bytes_of(store_->columns);
    }

    [[nodiscard]] Window sums(int32_t kind) const {
        const auto [begin, end] = segments_[kind];
        return begin == end ? kNoSum : Window{store_->entries[end - 1].sum, store_->entries[begin].sum};
    }
    // The greatest sum of the kind up to `sum`, and the least above it. A missing one is as near as can be.
    [[nodiscard]] Window hole_above(int32_t kind, int64_t sum) const {
        const auto [begin, end] = segments_[kind];
        const int64_t below = first_where(begin, end, [&](int64_t at) { return store_->entries[at].sum <= sum; });
        return {below < end ? store_->entries[below].sum : sum,
                below > begin ? store_->entries[below - 1].sum : sum + 1};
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

    // For each item, how many entries hold it.
    [[nodiscard]] BitCounts<kWords> count_items(WorkCounter& counter) const {
        BitCounts<kWords> counts(end_);
        const Entry* entry = store_->entries.data();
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
        if (column_words_ > 0) {
            tried_[index / 64] |= uint64_t{1} << index % 64;
        } else {
            store_->entries[index].items.flip(kTried);
        }
    }

    // Notes for each bit which entries have it, so that children can pass over 64 entries at a time.
    void transpose(WorkCounter& counter) {
        column_words_ = end_ / 64 + 1;
        BigVector<uint64_t>& columns = store_->columns;
        columns.resize(Mask::kBits * column_words_);
        for (int32_t first = 0; first <= end_; first += 64) {
            for (int word = 0; word < kWords; ++word) {
                std::array<uint64_t, 64> square{};
                for (int32_t index = first; index < std::min(first + 64, end_); ++index) {
                    square[index - first] = store_->entries[index].items.words[word];
                }
                transpose_bits(square);
                for (int bit = 0; bit < 64; ++bit) {
                    columns[(64 * word + bit) * column_words_ + first / 64] = square[bit];
                }
            }
        }
        tried_.assign(columns.end() - column_words_, columns.end());
        counter.spend(int64_t{256} * kWords * column_words_);
    }

    // Lets copies of this list, which share its entries, be used on other threads. A transposed list changes only its
    // own marks, and a shared one leaves the entries to the others when it is filled again.
    void prepare_to_share() {
        WorkCounter uncounted(kHuge);
        if (column_words_ == 0) transpose(uncounted);
        shared_ = true;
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
        if (std::exchange(shared_, false)) store_ = std::make_shared<Store>();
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
            usable = usable | store_->entries[index].items;
        }
        return usable;
    }

private:
    struct Store {
        BigVector<Entry> entries;
        BigVector<int64_t> costs;  // empty if there are none
        BigVector<uint64_t> columns;
    };

    [[nodiscard]] Segment within(int32_t kind, Window sum) const {
        int64_t begin = segments_[kind].begin;
        int64_t end = segments_[kind].end;
        if (sum.empty() || begin == end) return {};
        if (store_->entries[begin].sum > sum.high) {
            begin = first_where(begin, end, [&](int64_t at) { return store_->entries[at].sum <= sum.high; });
        }
        if (store_->entries[end - 1].sum < sum.low) {
            end = first_where(begin, end, [&](int64_t at) { return store_->entries[at].sum < sum.low; });
        }
        return {static_cast<int32_t>(begin), static_cast<int32_t>(end)};
    }

    void make_room(const CoverList& parent, int32_t size) {
        if (std::ssize(store_->entries) >= size) return;
        store_->entries.resize(size);
        if (!parent.store_->costs.empty()) store_->costs.resize(size);
    }

    // Copies an entry to `place`, and returns 1 if its cost allows it to stay.
    static int32_t copy(const Store& from, int32_t index, Store& to, int32_t place, int64_t gap) {
        to.entries[place] = from.entries[index];
        if (to.costs.empty()) return 1;
        to.costs[place] = from.costs[index];
        return static_cast<int32_t>(to.costs[place] <= gap);
    }

    void gather(const CoverList& parent, Segment source, const Filter& filter) {
        const Mask gone = ~filter.free.mask();
        make_room(parent, end_ + source.end - source.begin);
        const Store& from = *parent.store_;
        Store& to = *store_;
        int32_t place = end_;
        for (int32_t index = source.begin; index < source.end; ++index) {
            const auto fits = static_cast<int32_t>(!(from.entries[index].items & gone).any());
            place += copy(from, index, to, place, filter.gap) & fits;
        }
        end_ = place;
    }

    // The same from a transposed parent. An entry clashes if it has been tried, or needs an item that was just taken.
    void gather_by_columns(const CoverList& parent, Segment source, const Filter& filter) {
        const auto column = [&](int bit) { return &parent.store_->columns[bit * parent.column_words_]; };
        const int32_t first_word = source.begin / 64;
        clashes_.assign(parent.tried_.begin() + first_word, parent.tried_.begin() + (source.end - 1) / 64 + 1);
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
            make_room(parent, place + 64);
            for (uint64_t left = ~clashes_[word]; left != 0; left &= left - 1) {
                place +=
                    copy(*parent.store_, (first_word + word) * 64 + std::countr_zero(left), *store_, place, filter.gap);
            }
        }
        end_ = place;
    }

    std::shared_ptr<Store> store_ = std::make_shared<Store>();
    bool shared_ = false;
    std::vector<Segment> segments_;
    int32_t end_ = 0;
    int64_t column_words_ = 0;     // 0 unless transposed
    std::vector<uint64_t> tried_;  // once transposed, in place of the bit kTried
    std::vector<uint64_t> clashes_;
};

}  // namespace kss
