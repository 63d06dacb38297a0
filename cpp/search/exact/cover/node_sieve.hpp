// Puts what is left at one node of a cover search as a question for the sieve (sieve.hpp).
//
// Each free item whose value no other free item has gets a bit, and so does each kind with just one open group. No two
// groups of an answer share such a bit. The bits of kinds, and of items that must be placed, are required. The groups
// of an answer stay within the budget of waste (waste.hpp), and within the gap if patterns have costs. Both amounts are
// rounded down, which keeps that true. So an answer below a choice gives rows that complete its path. Everything else
// that limits an answer, such as the supply of a repeated value, is left out, which can only let more paths through.
#pragma once

#include <numeric>
#include <optional>

#include "search/exact/cover/cover_list.hpp"
#include "search/exact/cover/sieve.hpp"
#include "search/exact/cover/tuning.hpp"
#include "search/exact/cover/waste.hpp"

namespace kss {

// The open groups at a node, none of which may be missed.
struct GroupsLeft {
    std::span<const int32_t> counts;  // per kind
    std::span<const Window> sums;     // per kind
    Window total;                     // of them all
    int64_t gap;                      // the most that they may cost
};

// It does not change once it is made, so subsearches can share it.
template <int kWords>
class NodeSieve {
public:
    using Mask = ItemMask<kWords>;

    // Whether there are few enough bits, and they stand for most of the free items.
    static bool applies(const FreeItemMask<kWords>& free, std::span<const int32_t> open) {
        const std::span<const int32_t> counts = free.items().counts();
        const int64_t single = std::ranges::count(counts, 1);
        const int64_t all = std::accumulate(counts.begin(), counts.end(), int64_t{0});
        return single + std::ranges::count(open, 1) <= SieveRows::kMostBits &&
               (all - single) * tuning::kItemsPerRepeatedItem <= all;
    }

    // `needed` has the first item of each run that must be placed.
    NodeSieve(const CoverList<kWords>& list, const FreeItemMask<kWords>& free, const Mask& needed,
              const GroupsLeft& open, WorkCounter& counter)
        : waste_(open.sums, open.counts, open.total),
          budget_(waste_.budget(open.counts, open.total)),
          waste_shift_(shift_for(budget_)),
          cost_shift_(shift_for(open.gap)),
          kind_bits_(open.counts.size()),
          rows_(make_rows(list, free, needed, open, counter)) {}

    [[nodiscard]] int64_t bytes() const { return rows_.bytes(); }

    [[nodiscard]] const SieveRows& rows() const { return rows_; }

    // The question for a choice that gives these items to a group of this kind. `open` is what that leaves, under the
    // goal of the node or a harder one. Nothing if the budget of waste refutes the choice by itself.
    [[nodiscard]] std::optional<CoverSieve::Question> question(const Mask& items, int32_t kind,
                                                               const GroupsLeft& open) const {
        const int64_t budget = std::min(waste_.budget(open.counts, open.total), budget_);
        const Window range = intersect(waste_.range(open.sums, open.counts), {0, budget});
        if (range.empty()) return std::nullopt;
        // Every open group wastes at least the low end of the range. Setting that aside now ends paths sooner.
        const int64_t least = range.low >> waste_shift_;
        const int64_t groups = std::accumulate(open.counts.begin(), open.counts.end(), int64_t{0});
        const int64_t left = (budget >> waste_shift_) - groups * least;
        if (left < 0) return std::nullopt;
        const int64_t gap = open.gap >> cost_shift_;
        const SieveRow start{bits_of(items, kind), Amounts::of(left, gap)};
        const Amounts most = Amounts::of((range.high >> waste_shift_) - least, gap);
        return CoverSieve::Question{start, Amounts::of(least, 0), most};
    }

private:
    // Without a limit, every amount is rounded down to 0.
    static int shift_for(int64_t limit) {
        if (limit == kHuge) return 63;
        return std::max(static_cast<int>(std::bit_width(static_cast<uint64_t>(limit))) - Amounts::kBits, 0);
    }

    [[nodiscard]] uint64_t bits_of(const Mask& items, int32_t kind) const {
        uint64_t bits = kind_bits_[kind];
        items.for_each([&](int item) { bits |= item_bits_[item]; });
        return bits;
    }

    struct BitTotals {
        int all;
        int required;
    };

    // The required bits come first, and among them those that the fewest patterns have.
    BitTotals assign_bits(const CoverList<kWords>& list, const FreeItemMask<kWords>& free, const Mask& needed,
                          std::span<const int32_t> open, WorkCounter& counter) {
        const BitCounts<kWords> holders = list.count_items(counter);
        std::vector<std::pair<int64_t, uint64_t*>> order;
        free.heads().for_each([&](int item) {
            if (free.items()[free.run_of(item)] > 1) return;
            order.emplace_back(needed.test(item) ? holders.of(item) : kHuge, &item_bits_[item]);
        });
        for (int32_t kind = 0; kind < std::ssize(open); ++kind) {
            const auto [begin, end] = list.segment(kind);
            if (open[kind] == 1) order.emplace_back(end - begin, &kind_bits_[kind]);
        }
        std::ranges::stable_sort(order, {}, [](const auto& entry) { return entry.first; });
        BitTotals totals{0, 0};
        for (const auto& [patterns, bit] : order) {
            *bit = uint64_t{1} << totals.all++;
            totals.required += patterns < kHuge ? 1 : 0;
        }
        counter.spend(30 * std::ssize(order));
        return totals;
    }

    SieveRows make_rows(const CoverList<kWords>& list, const FreeItemMask<kWords>& free, const Mask& needed,
                        const GroupsLeft& open, WorkCounter& counter) {
        const BitTotals totals = assign_bits(list, free, needed, open.counts, counter);
        BigVector<SieveRow> rows;
        rows.reserve(list.end());
        for (int32_t kind = 0; kind < std::ssize(open.counts); ++kind) {
            const auto [begin, end] = list.segment(kind);
            for (int32_t rank = 0; rank < end - begin; ++rank) {
                const int32_t index = waste_.from_high() ? begin + rank : end - 1 - rank;
                const int64_t waste = waste_.of(kind, list[index].sum);
                if (waste < 0 || waste > budget_) continue;
                rows.push_back({bits_of(list[index].items, kind),
                                Amounts::of(waste >> waste_shift_, list.cost(index) >> cost_shift_)});
            }
            counter.spend(int64_t{12} * (end - begin));
        }
        return {rows, totals.all, totals.required, counter};
    }

    Waste waste_;
    int64_t budget_;
    int waste_shift_;
    int cost_shift_;
    std::array<uint64_t, Mask::kBits> item_bits_{};  // 0 for an item that has no bit
    std::vector<uint64_t> kind_bits_;
    SieveRows rows_;
};

}  // namespace kss
