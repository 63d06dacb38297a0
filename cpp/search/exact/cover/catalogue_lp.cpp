#include "search/exact/cover/catalogue_lp.hpp"

#include <algorithm>
#include <numeric>

#include "lp/dual_bound.hpp"
#include "search/exact/cover/tuning.hpp"
#include "search/state/known_answer.hpp"

namespace kss {
namespace {

// A profit or a price of 1 in the simplex method, as an integer.
constexpr int64_t kOne = int64_t{1} << 24;
// A smaller gain may be no more than the rounding of the prices.
constexpr int64_t kLeastGain = 32;
// Only so many patterns start the LP, as more would slow every pivot.
constexpr size_t kFirstColumnsPerRow = 16;
// Rounds that add columns but lead to no pivot are down to rounding, and more of them would not help.
constexpr int kMostIdleRounds = 2;
// Prices are cut off here, so that sums of them cannot overflow. Any price gives a true bound.
constexpr double kHighestPrice = 64;

}  // namespace

CatalogueLp::CatalogueLp(const GoalWindows& windows, const PatternList& catalogue, WorkCounter& counter)
    : instance_(*windows.instance), catalogue_(catalogue), goal_(windows.goal), open_(instance_.kind_counts()) {
    std::vector<Window> sums(instance_.kinds(), kAnySum);
    const int64_t spare_misses = windows.narrow_open({}, open_, sums);
    if (spare_misses < 0) {
        gap_ = -1;
        return;
    }
    std::vector<Group> kinds = windows.kinds;
    std::vector<Simplex::Row> rows;
    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        rows.push_back({static_cast<double>(open_[kind])});
        kinds[kind].sum = sums[kind];
        if (sums[kind].empty()) open_[kind] = 0;
    }
    for (const int32_t count : instance_.run_lengths()) {
        rows.push_back({static_cast<double>(count)});
    }
    set_profits(windows, envelope_of(kinds), spare_misses);
    simplex_.reset(rows);
    for (int32_t index = 0; index < catalogue.size(); ++index) {
        const PatternList::Entry& entry = catalogue.entries()[index];
        if (kinds[entry.kind].accepts(entry.sum, entry.size)) usable_.push_back(index);
    }
    for (const int32_t index : std::span(usable_).last(std::min(usable_.size(), kFirstColumnsPerRow * rows.size()))) {
        add_column(catalogue.entries()[index]);
    }
    counter.spend(500 + 100 * std::ssize(rows) + int64_t{40} * simplex_.columns() + 5 * catalogue.size());
}

// If all items must be placed, or a total reached, each item earns in proportion to its value. A filled group earns a
// fixed amount, except where only the total counts. Under a cap it costs a little instead, so that of two solutions
// that place everything, the LP prefers the one that needs fewer groups.
void CatalogueLp::set_profits(const GoalWindows& windows, Group envelope, int64_t spare_misses) {
    const ObjectiveTraits& traits = instance_.traits();
    const bool by_sum = instance_.problem.place_all || traits.goal_floors_total;
    const int64_t highest = std::max<int64_t>(envelope.sum.high, 1);
    const int64_t rate = std::max<int64_t>(kOne / highest, 1);
    const int64_t unit = ceil_div(highest, kOne);
    for (int32_t run = 0; run < instance_.runs(); ++run) {
        // Rounded up, so that an answer earns no less than its total stands for.
        run_profits_.push_back(by_sum ? ceil_div(std::min(instance_.run_value(run), highest), unit) * rate : 0);
    }
    if (instance_.problem.place_all) {
        for (int32_t run = 0; run < instance_.runs(); ++run) {
            least_profit_ += run_profits_[run] * instance_.run_length(run);
        }
    } else if (by_sum) {
        least_profit_ = ceil_div(std::max<int64_t>(windows.total.low, 0), unit) * rate;
    }
    if (traits.goal_caps_items) {
        // Each item costs so little that a filled group still earns something.
        const int64_t cost = kOne / (2 * std::max<int64_t>(envelope.size.high, 1));
        run_profits_.assign(instance_.runs(), -cost);
        least_profit_ = -cost * windows.items.high;
    }
    if (traits.goal_caps_sums && by_sum) {
        group_profit_ = -kOne / 4;
    } else if (!traits.goal_floors_total) {
        group_profit_ = kOne;
    }
    least_profit_ += group_profit_ * (std::accumulate(open_.begin(), open_.end(), int64_t{0}) - spare_misses);
}

void CatalogueLp::add_column(const PatternList::Entry& entry) {
    int64_t profit = group_profit_;
    std::vector<Simplex::Entry> entries{{entry.kind, 1}};
    for (const int32_t run : catalogue_.pattern(entry)) {
        if (entries.back().row != instance_.kinds() + run) entries.push_back({instance_.kinds() + run, 0});
        ++entries.back().value;
        profit += run_profits_[run];
    }
    // The simplex method minimises, so it sees profits and prices with the other sign.
    simplex_.add_column(-static_cast<double>(profit) / kOne, entries);
}

int64_t CatalogueLp::weight_of(std::span<const int32_t> pattern) const {
    int64_t weight = 0;
    for (const int32_t run : pattern) {
        weight += weights_[run];
    }
    return weight;
}

CatalogueLp::Status CatalogueLp::advance(WorkCounter& counter) {
    if (gap_ < 0) return Status::refuted;
    const int64_t pivots = simplex_.pivots();
    if (!simplex_.optimise(counter)) return Status::running;
    idle_rounds_ = simplex_.pivots() == pivots ? idle_rounds_ + 1 : 0;
    const auto price_of = [&](int32_t row) { return std::clamp(-simplex_.prices()[row], 0.0, kHighestPrice) * kOne; };
    DualBound loss;  // the profit negated, which is scaled already
    weights_ = run_profits_;
    for (int32_t run = 0; run < instance_.runs(); ++run) {
        const int64_t price = loss.price(std::round(price_of(instance_.kinds() + run)));
        weights_[run] -= price;
        loss.add(-price, {0, instance_.run_length(run)});
    }

    // A group may stay empty in the LP, and then earns nothing.
    greatest_.assign(instance_.kinds(), -group_profit_);
    // For each run, the best pattern that starts with it may become a column. So may the empty pattern of each kind.
    std::vector best(instance_.runs() + instance_.kinds(), std::pair(-kHuge, 0));
    for (const int32_t index : usable_) {
        const PatternList::Entry& entry = catalogue_.entries()[index];
        const std::span<const int32_t> pattern = catalogue_.pattern(entry);
        const int64_t weight = weight_of(pattern);
        greatest_[entry.kind] = std::max(greatest_[entry.kind], weight);
        if (static_cast<double>(weight + group_profit_ - kLeastGain) <= price_of(entry.kind)) continue;
        auto& rival = best[pattern.empty() ? instance_.runs() + entry.kind : pattern.front()];
        rival = std::max(rival, {weight, index});
    }
    counter.spend(200 + 12 * std::ssize(usable_));
    const int32_t columns = simplex_.columns();
    for (const auto& [weight, index] : best) {
        if (weight != -kHuge) add_column(catalogue_.entries()[index]);
    }

    for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
        loss.add(-greatest_[kind] - group_profit_, {0, open_[kind]});
    }
    gap_ = saturating_add(-loss.proved(), -least_profit_);
    if (const KnownAnswer* known = known_answer_meeting(instance_, goal_)) {
        int64_t left = gap_;
        for (const KnownAnswer::Filled& group : known->groups()) {
            left -= reduced_cost(group.kind, group.pattern);
            KSS_ASSERT(reduced_cost(group.kind, group.pattern) >= 0 && left >= 0);
        }
    }
    if (gap_ < 0) return Status::refuted;
    return simplex_.columns() > columns && idle_rounds_ <= kMostIdleRounds ? Status::running : Status::solved;
}

bool CatalogueLp::prunes() const {
    const auto is_costly = [&](int32_t index) {
        const PatternList::Entry& entry = catalogue_.entries()[index];
        return tuning::kGapPerCostlyPattern * (reduced_cost(entry.kind, catalogue_.pattern(entry)) - kLeastGain) > gap_;
    };
    return tuning::kPatternsPerCostly * std::ranges::count_if(usable_, is_costly) > std::ssize(usable_);
}

}  // namespace kss
