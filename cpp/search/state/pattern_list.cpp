#include "search/state/pattern_list.hpp"

#include <bit>
#include <numeric>
#include <tuple>
#include <vector>

#include "core/window_arithmetic.hpp"

namespace kss {
namespace {

// The list is first dealt into piles of about this many, by ranges of sums. Each is then sorted within the cache, and
// the time limit is checked between them.
constexpr int64_t kEntriesPerPile = 1'024;

// The piles of one kind.
struct PileRange {
    Window sums = kNoSum;
    int64_t entries = 0;
    int64_t first = 0;
    int shift = 0;

    [[nodiscard]] uint64_t depth_of(int64_t sum) const {
        return static_cast<uint64_t>(sums.high) - static_cast<uint64_t>(sum);
    }
    [[nodiscard]] int64_t pile_of(int64_t sum) const { return first + static_cast<int64_t>(depth_of(sum) >> shift); }
};

}  // namespace

void PatternList::sort(int32_t kinds, WorkCounter& counter) {
    std::vector<PileRange> ranges(kinds);
    for (const Entry& entry : entries_) {
        ranges[entry.kind].sums = hull(ranges[entry.kind].sums, entry.sum);
        ++ranges[entry.kind].entries;
    }
    int64_t piles = 0;
    for (PileRange& range : ranges) {
        if (range.entries == 0) continue;
        const auto wanted = static_cast<uint64_t>(range.entries / kEntriesPerPile + 2);
        range.shift = static_cast<int>(std::bit_width(range.depth_of(range.sums.low) / wanted));
        range.shift = std::min(range.shift, 63);
        range.first = piles;
        piles = range.pile_of(range.sums.low) + 1;
    }
    // Where the next entry of each pile goes, and its runs.
    std::vector<int64_t> next_entry(piles);
    std::vector<int64_t> next_run(piles);
    for (const Entry& entry : entries_) {
        const int64_t pile = ranges[entry.kind].pile_of(entry.sum);
        ++next_entry[pile];
        next_run[pile] += entry.size;
    }
    std::exclusive_scan(next_entry.begin(), next_entry.end(), next_entry.begin(), int64_t{0});
    std::exclusive_scan(next_run.begin(), next_run.end(), next_run.begin(), int64_t{0});
    counter.spend(5 * size());

    PatternList dealt;
    dealt.entries_.resize(entries_.size());
    dealt.runs_.resize(runs_.size());
    for (const Entry& entry : entries_) {
        const int64_t pile = ranges[entry.kind].pile_of(entry.sum);
        dealt.entries_[next_entry[pile]++] = {entry.sum, next_run[pile], entry.size, entry.kind};
        std::ranges::copy(pattern(entry), dealt.runs_.begin() + next_run[pile]);
        next_run[pile] += entry.size;
        counter.spend(15);
    }

    int64_t entries_done = 0;
    int64_t runs_done = 0;
    for (const int64_t end : next_entry) {
        const auto pile = dealt.entries().subspan(entries_done, end - entries_done);
        std::ranges::sort(pile, [](const Entry& a, const Entry& b) {
            return std::tie(b.sum, a.size, a.start) < std::tie(a.sum, b.size, b.start);
        });
        for (const Entry& entry : pile) {
            entries_[entries_done++] = {entry.sum, runs_done, entry.size, entry.kind};
            std::ranges::copy(dealt.pattern(entry), runs_.begin() + runs_done);
            runs_done += entry.size;
        }
        counter.spend(40 * std::ssize(pile));
    }
}

}  // namespace kss
