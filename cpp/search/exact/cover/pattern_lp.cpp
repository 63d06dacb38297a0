#include "search/exact/cover/pattern_lp.hpp"

#include <algorithm>
#include <cmath>

#include "search/state/known_answer.hpp"

namespace kss {
namespace {

// A profit or a price of 1 in the simplex method, as an integer.
constexpr int64_t kOne = int64_t{1} << 24;
// A smaller gain may be no more than the rounding of the prices.
constexpr int64_t kLeastGain = 32;
// Only the latest patterns of the pool start the LP, as more would slow every pivot.
constexpr size_t kFirstColumnsPerRow = 16;
// Rounds that add columns but lead to no pivot are down to rounding, and more of them would not help.
constexpr int kMostIdleRounds = 2;
// Prices are cut off here, so that sums of them cannot overflow. Any price gives a true bound.
constexpr double kHighestPrice = 64;
// Threads price the pool in parts of at least this many patterns. Smaller ones would not repay waking a thread.
constexpr int64_t kPatternsPerPart = 8'192;
// What the simplex method and its columns take.
constexpr int64_t kLpBytesPerRow = 2'000;

}  // namespace

bool PatternLp::applies(const Instance& instance) {
    return instance.uses("cover_search.lp") && !instance.is_ratio_like() && instance.groups() > 2 &&
           rows(instance) <= tuning::kMostLpRows;
}

int64_t PatternLp::bytes(const Instance& instance) {
    return rows(instance) * kLpBytesPerRow;
}

PatternLp::PatternLp(const GoalWindows& windows, const Remainder& remainder, const PatternList& pool,
                     WorkCounter& counter)
    : instance_(*windows.instance), goal_(windows.goal), remainder_(remainder), kinds_(windows.kinds) {
    std::vector<Window> sums(instance_.kinds(), kAnySum);
    const int64_t spare_misses = windows.narrow_open(remainder.path, remainder.open, sums);
    if (spare_misses < 0) return;
    std::vector<Simplex::Row> limits;
    const auto new_row = [&](int32_t limit) {
        if (limit > 0) limits.push_back({static_cast<double>(limit)});
        return static_cast<int32_t>(limits.size()) - 1;
    };
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        kinds_[kind].sum = sums[kind];
        if (sums[kind].empty()) remainder_.open[kind] = 0;
        kind_rows_.push_back(new_row(remainder_.open[kind]));
    }
    for (const int32_t count : remainder_.free.counts()) {
        run_rows_.push_back(new_row(count));
    }
    envelope_ = envelope_of(kinds_);
    set_profits(windows, spare_misses);
    simplex_.emplace().reset(limits);
    for (int32_t index = 0; index < pool.size(); ++index) {
        const PatternList::Entry& entry = pool.entries()[index];
        if (kinds_[entry.kind].accepts(entry.sum, entry.size) && remainder_.free.contains(pool.pattern(entry))) {
            usable_.push_back(index);
        }
    }
    for (const int32_t index : std::span(usable_).last(std::min(usable_.size(), kFirstColumnsPerRow * limits.size()))) {
        add_column(pool, index);
    }
    counter.spend(500 + 100 * std::ssize(limits) + int64_t{40} * simplex_->columns() + 5 * pool.size());
}

// If all items must be placed, or a total reached, each item earns in proportion to its value. A filled group earns a
// fixed amount, except where only the total counts. Under a cap it costs a little instead, so that of two solutions
// that place everything, the LP prefers the one that needs fewer groups.
void PatternLp::set_profits(const GoalWindows& windows, int64_t spare_misses) {
    const ObjectiveTraits& traits = instance_.traits();
    const bool by_sum = instance_.problem.place_all || traits.goal_floors_total;
    const int64_t highest = std::max<int64_t>(envelope_.sum.high, 1);
    const int64_t rate = std::max<int64_t>(kOne / highest, 1);
    const int64_t unit = ceil_div(highest, kOne);
    int64_t groups = 0;
    for (const int32_t count : remainder_.open) {
        groups += count;
    }
    for (int32_t run = 0; run < instance_.runs(); ++run) {
        // Rounded up, so that an answer earns no less than its total stands for.
        run_profits_.push_back(by_sum ? ceil_div(std::min(instance_.run_value(run), highest), unit) * rate : 0);
    }
    if (instance_.problem.place_all) {
        for (int32_t run = 0; run < instance_.runs(); ++run) {
            least_profit_ += run_profits_[run] * remainder_.free[run];
        }
    } else if (by_sum) {
        least_profit_ = ceil_div(std::max<int64_t>(windows.total.low - remainder_.path.sum, 0), unit) * rate;
    }
    if (traits.goal_caps_items) {
        // Each item costs so little that a filled group still earns something.
        const int64_t cost = kOne / (2 * std::max<int64_t>(envelope_.size.high, 1));
        run_profits_.assign(instance_.runs(), -cost);
        least_profit_ = -cost * (windows.items.high - remainder_.path.items);
    }
    if (traits.goal_caps_sums && by_sum) {
        group_profit_ = -kOne / 4;
    } else if (!traits.goal_floors_total) {
        group_profit_ = kOne;
    }
    least_profit_ += group_profit_ * (groups - spare_misses);
}

void PatternLp::add_column(const PatternList& pool, int64_t index) {
    const PatternList::Entry& entry = pool.entries()[index];
    int64_t profit = group_profit_;
    entries_.assign(1, {kind_rows_[entry.kind], 1});
    for (const int32_t run : pool.pattern(entry)) {
        if (entries_.back().row != run_rows_[run]) entries_.push_back({run_rows_[run], 0});
        ++entries_.back().value;
        profit += run_profits_[run];
    }
    // The simplex method minimises, so it sees profits and prices with the other sign.
    simplex_->add_column(-static_cast<double>(profit) / kOne, entries_);
}

// Optimises, and starts the reduced costs from the new prices. False if the turn ended first. A group may stay empty in
// the LP, which is why no kind has a greatest weight below -group_profit_.
bool PatternLp::reprice(WorkCounter& counter) {
    const int64_t pivots = simplex_->pivots();
    if (!simplex_->optimise(counter)) return false;
    idle_rounds_ = simplex_->pivots() == pivots ? idle_rounds_ + 1 : 0;
    costs_.weights = run_profits_;
    costs_.prices.resize(instance_.runs());
    costs_.greatest.assign(instance_.kinds(), -group_profit_);
    loss_ = DualBound();
    for (int32_t run = 0; run < instance_.runs(); ++run) {
        const double price = remainder_.free[run] > 0 ? -simplex_->prices()[run_rows_[run]] : 0;
        costs_.prices[run] = loss_.price(std::round(std::clamp(price, 0.0, kHighestPrice) * kOne));
        costs_.weights[run] -= costs_.prices[run];
        loss_.add(-costs_.prices[run], {0, remainder_.free[run]});
    }
    return true;
}

// Whether a pattern of this weight would improve the LP.
bool PatternLp::gains(int32_t kind, int64_t weight) const {
    const double price = std::max(-simplex_->prices()[kind_rows_[kind]], 0.0) * kOne;
    return static_cast<double>(weight + group_profit_ - kLeastGain) > price;
}

// Completes the bound, once `greatest` covers every pattern. `grown` says that this round added columns.
PatternLp::Status PatternLp::judge(bool grown) {
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        loss_.add(-costs_.greatest[kind] - group_profit_, {0, remainder_.open[kind]});
    }
    costs_.gap = loss_.slack(-least_profit_);
    KSS_ASSERT(costs_allow_known_answer());
    if (costs_.gap < 0) return Status::refuted;
    return grown && idle_rounds_ <= kMostIdleRounds ? Status::running : Status::solved;
}

// The claim of ReducedCosts, for the known answer. It says nothing of a remainder, which that may not complete.
bool PatternLp::costs_allow_known_answer() const {
    const KnownAnswer* known = known_answer_meeting(instance_, goal_);
    if (known == nullptr || remainder_.path.filled + remainder_.path.missed > 0) return true;
    FreeItems unused(instance_);
    int64_t total = 0;
    for (const KnownAnswer::Filled& group : known->groups()) {
        if (costs_.of(group.kind, group.pattern) < 0) return false;
        total += costs_.of(group.kind, group.pattern);
        unused.take(group.pattern);
    }
    for (int32_t run = 0; run < instance_.runs(); ++run) {
        total += costs_.prices[run] * unused[run];
    }
    return total <= costs_.gap;
}

// For each run, the best pattern that starts with it may become a column. So may the empty pattern of each kind.
PatternLp::Gains PatternLp::price(const PatternList& pool, std::span<const int32_t> indices) const {
    Gains found{costs_.greatest, std::vector(instance_.runs() + instance_.kinds(), std::pair(-kHuge, int64_t{0}))};
    for (const int32_t index : indices) {
        const PatternList::Entry& entry = pool.entries()[index];
        const std::span<const int32_t> pattern = pool.pattern(entry);
        const int64_t weight = costs_.weight_of(pattern);
        found.greatest[entry.kind] = std::max(found.greatest[entry.kind], weight);
        if (!gains(entry.kind, weight)) continue;
        auto& rival = found.best[pattern.empty() ? instance_.runs() + entry.kind : pattern.front()];
        rival = std::max(rival, {weight, index});
    }
    return found;
}

PatternLp::Status PatternLp::solve_over(const PatternList& pool, WorkCounter& counter) {
    if (!simplex_) return Status::refuted;
    if (!reprice(counter)) return Status::running;
    const int64_t usable = std::ssize(usable_);
    std::vector<Gains> parts(std::clamp<int64_t>(usable / kPatternsPerPart, 1, tuning::kMostSubsearches));
    counter.share(std::ssize(parts), kHuge, [&](int64_t part, WorkCounter& own) {
        const int64_t first = usable * part / std::ssize(parts);
        const int64_t count = usable * (part + 1) / std::ssize(parts) - first;
        parts[part] = price(pool, std::span(usable_).subspan(first, count));
        own.spend(200 + 12 * count);
    });
    const auto larger = [](const auto& a, const auto& b) { return std::max(a, b); };
    for (const Gains& part : parts) {
        std::ranges::transform(costs_.greatest, part.greatest, costs_.greatest.begin(), larger);
        std::ranges::transform(parts[0].best, part.best, parts[0].best.begin(), larger);
    }
    const int32_t before = simplex_->columns();
    for (const auto& [weight, index] : parts[0].best) {
        if (weight != -kHuge) add_column(pool, index);
    }
    return judge(simplex_->columns() > before);
}

bool PatternLp::prunes(const PatternList& pool) const {
    const auto is_costly = [&](int32_t index) {
        const PatternList::Entry& entry = pool.entries()[index];
        return tuning::kGapPerCostlyPattern * (costs_.of(entry.kind, pool.pattern(entry)) - kLeastGain) > costs_.gap;
    };
    return tuning::kPatternsPerCostly * std::ranges::count_if(usable_, is_costly) > std::ssize(usable_);
}

}  // namespace kss
