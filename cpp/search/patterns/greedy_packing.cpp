// best_fit_decreasing(). The other methods of the header are in fullest_bins.cpp and ruled_bins.cpp.
#include "search/patterns/greedy_packing.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "search/patterns/kind_choice.hpp"
#include "search/tuning.hpp"

namespace kss {
namespace {

// The work to add an item to a batch, and for each level of a tree or a sort that the batch passes through.
constexpr int64_t kBatchWork = 40;
constexpr int64_t kBatchLevelWork = 10;

int64_t batch_work(size_t batches) {
    return kBatchWork + kBatchLevelWork * static_cast<int64_t>(std::bit_width(batches));
}

// Bins that have been filled alike so far.
struct BinBatch {
    int64_t repeats = 0;
    int32_t kind = 0;
    int32_t newest = -1;  // its latest entry in the BatchContents
    int64_t sum = 0;
    int64_t size = 0;
};

// The contents of all batches, as linked lists that share their tails, so that a batch splits in constant time.
class BatchContents {
public:
    explicit BatchContents(const PatternProblem& problem) : problem_(problem) {}

    // Splits `repeats` bins off the batch, and adds copies of the item to each. Items must come in ascending order.
    BinBatch split(BinBatch& batch, int64_t repeats, int32_t item, int64_t copies) {
        batch.repeats -= repeats;
        Link link{{item, static_cast<int32_t>(copies)}, batch.newest};
        if (link.older >= 0 && links_[link.older].copies.item == item) {
            link.copies.copies += links_[link.older].copies.copies;
            link.older = links_[link.older].older;
        }
        links_.push_back(link);
        return {repeats, batch.kind, static_cast<int32_t>(links_.size() - 1),
                batch.sum + copies * problem_.items[item].value, batch.size + copies};
    }

    [[nodiscard]] Packing packing_of(const std::vector<BinBatch>& batches, WorkCounter& counter) const {
        Packing packing;
        packing.reserve(batches.size());
        std::vector<Copies> reversed;
        for (const BinBatch& batch : batches) {
            reversed.clear();
            for (int32_t link = batch.newest; link >= 0; link = links_[link].older) {
                reversed.push_back(links_[link].copies);
            }
            packing.push_back({batch.kind, {reversed.rbegin(), reversed.rend()}, batch.repeats});
            counter.spend(kBatchWork + kBatchLevelWork * std::ssize(reversed));
        }
        return packing;
    }

private:
    struct Link {
        Copies copies;
        int32_t older;
    };

    const PatternProblem& problem_;
    std::vector<Link> links_;
};

// One pass of best-fit decreasing. It keeps to each kind's capacity, stock and most items, but not to its fewest.
//
// The tightest bin for an item is still the tightest after taking one copy, so it takes all that fit. That at least
// halves its room, and so a batch is visited only a logarithmic number of times.
class BestFit {
public:
    // A new bin is of the first of the `preferred` kinds that holds its item.
    BestFit(const PatternProblem& problem, const std::vector<int32_t>& preferred, WorkCounter& counter)
        : problem_(problem), counter_(counter), kinds_(problem, preferred), contents_(problem) {}

    std::optional<Packing> run() {
        for (int32_t item = 0; item < std::ssize(problem_.items); ++item) {
            for (int64_t left = problem_.items[item].count.high; left > 0;) {
                counter_.spend(batch_work(open_.size()));
                const int64_t placed = place(item, left);
                if (placed == 0) return std::nullopt;
                left -= placed;
            }
        }
        for (const auto& [room, batch] : open_) {
            closed_.push_back(batch);
        }
        return contents_.packing_of(closed_, counter_);
    }

    // Whether a bin that still had room was closed by its size limit.
    [[nodiscard]] bool ran_out_of_slots() const { return ran_out_of_slots_; }

private:
    // Places some of the `left` copies in bins of one batch, and returns how many.
    int64_t place(int32_t item, int64_t left) {
        const int64_t value = problem_.items[item].value;
        if (const auto tightest = open_.lower_bound(value); tightest != open_.end()) {
            const BinBatch filled = fill(tightest->second, item, left);
            const int64_t placed = filled.repeats * (filled.size - tightest->second.size);
            if (tightest->second.repeats == 0) open_.erase(tightest);
            keep(filled);
            return placed;
        }
        const std::set<KindQueue::Entry>& kinds = kinds_.holding(value);
        if (kinds.empty()) return 0;
        const KindQueue::Entry entry = *kinds.begin();
        BinBatch unused{kinds_.stock(entry), entry.kind};
        const BinBatch filled = fill(unused, item, left);
        kinds_.take(entry, filled.repeats);
        keep(filled);
        return filled.repeats * filled.size;
    }

    BinBatch fill(BinBatch& batch, int32_t item, int64_t left) {
        const Group& limits = problem_.kinds[batch.kind].limits;
        const int64_t value = problem_.items[item].value;
        int64_t copies = std::min(left, limits.size.high - batch.size);
        if (value > 0) copies = std::min(copies, (limits.sum.high - batch.sum) / value);
        return contents_.split(batch, std::min(batch.repeats, left / copies), item, copies);
    }

    void keep(const BinBatch& batch) {
        const Group& limits = problem_.kinds[batch.kind].limits;
        const int64_t room = limits.sum.high - batch.sum;
        const bool has_room = room >= problem_.items.back().value;
        if (has_room && batch.size < limits.size.high) {
            open_.emplace(room, batch);
        } else {
            closed_.push_back(batch);
            ran_out_of_slots_ = ran_out_of_slots_ || has_room;
        }
    }

    const PatternProblem& problem_;
    WorkCounter& counter_;
    KindQueue kinds_;
    BatchContents contents_;
    std::multimap<int64_t, BinBatch> open_;  // by room
    std::vector<BinBatch> closed_;
    bool ran_out_of_slots_ = false;
};

// Deals the items, from the largest down, into `bins` bins. In each round every bin gets one, and the lightest bin gets
// the largest. So sizes differ by at most one, and sums stay close. It looks at no limit, and leaves every kind at 0.
Packing deal_evenly(const PatternProblem& problem, int64_t bins, WorkCounter& counter) {
    BatchContents contents(problem);
    std::vector<BinBatch> waiting;  // for their item of this round; the lightest is last
    std::vector<BinBatch> served{{bins}};
    for (int32_t item = 0; item < std::ssize(problem.items); ++item) {
        for (int64_t left = problem.items[item].count.high; left > 0;) {
            if (waiting.empty() && left >= bins) {
                for (BinBatch& batch : served) {
                    counter.spend(kBatchWork);
                    batch = contents.split(batch, batch.repeats, item, left / bins);
                }
                left %= bins;
                continue;
            }
            if (waiting.empty()) {
                waiting.swap(served);
                std::ranges::sort(waiting, {},
                                  [](const BinBatch& batch) { return std::pair(-batch.sum, batch.newest); });
            }
            counter.spend(batch_work(waiting.size()));
            served.push_back(contents.split(waiting.back(), std::min(waiting.back().repeats, left), item, 1));
            left -= served.back().repeats;
            if (waiting.back().repeats == 0) waiting.pop_back();
        }
    }
    served.insert(served.end(), waiting.begin(), waiting.end());
    return contents.packing_of(served, counter);
}

// Looks for the fewest bins into which the items can be dealt, by galloping up from a bound and then bisecting.
void deal_into_fewest(const PatternProblem& problem, const std::vector<int32_t>& kinds, CheapestPacking& best,
                      WorkCounter& counter) {
    int64_t items = 0;
    int64_t total = 0;
    int64_t items_cost = 0;
    for (const ItemType& item : problem.items) {
        items += item.count.high;
        total += item.count.high * item.value;
        items_cost += item.count.high * item.cost;
    }
    Window sizes{kHuge, 1};
    int64_t capacity = 1;
    int64_t stock = 0;
    int64_t least_cost = kHuge;
    for (const int32_t kind : kinds) {
        const auto& [limits, count, cost] = problem.kinds[kind];
        sizes = {std::min(sizes.low, limits.size.low), std::max(sizes.high, limits.size.high)};
        capacity = std::max(capacity, limits.sum.high);
        stock = saturating_add(stock, count.high);
        least_cost = std::min(least_cost, cost);
    }
    int64_t low = std::max(ceil_div(items, sizes.high), ceil_div(total, capacity));
    int64_t high = std::min(stock, items / std::max<int64_t>(sizes.low, 1));
    if (best.packing && least_cost > 0) high = std::min(high, (best.cost - items_cost - 1) / least_cost);
    const auto works = [&](int64_t bins) { return best.offer(problem, deal_evenly(problem, bins, counter), counter); };

    if (items == 0 || low > high || !works(high)) return;
    const int64_t precision = low / tuning::kDealingPrecision;
    for (int64_t step = 0; high - low > precision; step = std::min(2 * step + precision + 1, high)) {
        const int64_t bins = low + std::min(step, (high - low) / 2);
        if (works(bins)) {
            high = bins;
        } else {
            low = bins + 1;
        }
    }
}

}  // namespace

std::optional<Packing> best_fit_decreasing(const PatternProblem& problem, WorkCounter& counter) {
    CheapestPacking best;
    std::vector<std::vector<int32_t>> tried;
    bool sizes_bind = false;
    for (const KindOrder order : {KindOrder::best_value, KindOrder::largest, KindOrder::cheapest}) {
        std::vector<int32_t> preferred = kinds_in_order(problem, order, counter);
        if (std::ranges::find(tried, preferred) != tried.end()) continue;
        BestFit pass(problem, preferred, counter);
        const bool valid = best.offer(problem, pass.run(), counter);
        const auto needs_several = [&](int32_t kind) { return problem.kinds[kind].limits.size.low > 1; };
        sizes_bind = sizes_bind || pass.ran_out_of_slots() || (!valid && std::ranges::any_of(preferred, needs_several));
        tried.push_back(std::move(preferred));
        if (problem.kinds.size() == 1) break;
    }
    if (sizes_bind) deal_into_fewest(problem, tried.front(), best, counter);
    return std::move(best.packing);
}

}  // namespace kss
