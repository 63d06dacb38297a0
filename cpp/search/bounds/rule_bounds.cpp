#include "search/bounds/rule_bounds.hpp"

#include <algorithm>
#include <functional>
#include <map>

namespace kss {
namespace {

// Each pass pours every list again. The order of the groups settles long before their levels do.
constexpr int64_t kMostPours = 30;
constexpr int64_t kMostPouredEntries = 300'000;

// The level of each group, once the weight of each list has been poured into its places. The weight that may go
// anywhere would not change their order.
std::vector<double> poured_levels(const Instance& instance, std::span<const int64_t> weights, WorkCounter* counter) {
    const Problem& problem = instance.problem;
    std::vector<double> levels(instance.groups());
    std::vector<double> widths(instance.groups(), 1);
    for (size_t group = 0; group < levels.size(); ++group) {
        levels[group] = -static_cast<double>(std::min(problem.groups[group].sum.high, instance.values.total()));
        if (!instance.weighted()) continue;
        widths[group] = static_cast<double>(problem.weights[group].share) / static_cast<double>(problem.scale);
        levels[group] =
            static_cast<double>(problem.weights[group].load) / static_cast<double>(problem.weights[group].share);
    }
    std::vector<std::vector<double>> rises(weights.size());  // of each place of each list
    std::vector<std::pair<double, double>> lowest;
    for (int64_t pass = 0, entries = 0; pass < kMostPours && entries < kMostPouredEntries; ++pass) {
        for (size_t list = 0; list < weights.size(); ++list) {
            const std::vector<int32_t>& groups = problem.rules.places[list];
            rises[list].resize(groups.size());
            lowest.clear();
            for (size_t at = 0; at < groups.size(); ++at) {
                lowest.emplace_back(levels[groups[at]] -= rises[list][at], widths[groups[at]]);
            }
            std::ranges::sort(lowest);
            auto volume = static_cast<double>(weights[list]);
            double width = 0;
            for (size_t at = 0; at < lowest.size() && (at == 0 || lowest[at].first * width < volume); ++at) {
                volume += lowest[at].first * lowest[at].second;
                width += lowest[at].second;
            }
            for (size_t at = 0; at < groups.size(); ++at) {
                levels[groups[at]] += rises[list][at] = std::max(volume / width - levels[groups[at]], 0.0);
            }
            entries += std::ssize(groups);
            if (counter != nullptr) counter->spend(20 * std::ssize(groups));
        }
    }
    return levels;
}

bool has_a_place(const Rules& rules, const Profile& profile) {
    return (profile.places == kAnywhere || !rules.places[profile.places].empty()) &&
           std::ranges::none_of(profile.amounts, [&](Term term) {
               const std::vector<Window>& windows = rules.tallies[term.index].windows;
               return windows.size() == 1 && term.amount > windows[0].high;
           });
}

}  // namespace

RuleBounds::RuleBounds(const Instance& instance) {
    const Rules& rules = instance.problem.rules;
    std::vector<int64_t> totals(rules.tallies.size());
    std::map<int32_t, int64_t> of_keys;
    for (int32_t run = 0; run < instance.runs(); ++run) {
        const Profile& profile = rules.of(instance.run_start[run]);
        add_up_ = add_up_ && (!instance.problem.place_all || has_a_place(rules, profile));
        of_keys[profile.key] += instance.run_value(run) * instance.run_length(run);
        for (const auto [tally, amount] : profile.amounts) {
            totals[tally] += amount * instance.run_length(run);
        }
    }
    std::vector<int64_t> rooms;
    for (size_t tally = 0; tally < totals.size(); ++tally) {
        const std::vector<Window>& windows = rules.tallies[tally].windows;
        WindowSum together;
        for (const Window window : windows) {
            together.add(window, windows.size() == 1 ? instance.groups() : 1);
        }
        const auto [least, most] = together.window();
        add_up_ = add_up_ && (least <= totals[tally] || instance.traits().may_miss_groups) &&
                  (most >= totals[tally] || !instance.problem.place_all);
        rooms.push_back(most);
    }
    // If each item counted only 1, in only its first tally, the largest that there is room for would give the most.
    for (int64_t item = 0; item < instance.values.positives(); ++item) {
        const std::vector<Term>& amounts = rules.of(item).amounts;
        if (amounts.empty() || --rooms[amounts[0].index] >= 0) most_total_ += instance.problem.values[item];
    }
    if (!instance.problem.place_all || of_keys.size() < 2) return;
    add_up_ = add_up_ && std::ssize(of_keys) <= instance.groups();
    for (const auto& [key, total] : of_keys) {
        if (instance.values.negatives() == 0) key_totals_.push_back(total);
    }
}

bool RuleBounds::narrow(GoalWindows& windows) const {
    windows.total.high = std::min(windows.total.high, most_total_);
    if (!add_up_ || windows.total.empty()) return false;
    const Window sums = key_totals_.empty() ? kNoSum : windows.envelope().sum;
    if (sums.empty() || sums.high <= 0) return true;
    int64_t fewest = 0;
    int64_t most = windows.misses;
    for (const int64_t total : key_totals_) {
        const Window groups{std::max<int64_t>(ceil_div(total, sums.high), 1), sums.low > 0 ? total / sums.low : kHuge};
        if (groups.empty()) return false;
        fewest += groups.low;
        most = saturating_add(most, groups.high);
    }
    return Window{fewest, most}.contains(windows.instance->groups());
}

HallSets::HallSets(const Instance& instance, WorkCounter* counter) : least_(instance.groups() + 1) {
    const Rules& rules = instance.problem.rules;
    std::vector<int64_t> weights(rules.places.size());
    for (int32_t item = 0; item < instance.items(); ++item) {
        if (rules.of(item).places != kAnywhere) weights[rules.of(item).places] += instance.problem.values[item];
    }
    const std::vector<double> levels = poured_levels(instance, weights, counter);
    std::vector<int32_t> order = first_numbers(instance.groups());
    std::ranges::sort(order, std::greater(), [&](int32_t group) { return std::pair(levels[group], group); });
    std::vector<int32_t> ranks(order.size());
    for (const int32_t group : order) {
        kinds_.push_back(static_cast<int32_t>(std::ranges::upper_bound(instance.kind_start, group) -
                                              instance.kind_start.begin() - 1));
        ranks[group] = static_cast<int32_t>(kinds_.size());
    }
    for (size_t list = 0; list < weights.size(); ++list) {
        int32_t last = 0;
        std::ranges::for_each(rules.places[list], [&](int32_t group) { last = std::max(last, ranks[group]); });
        if (last > 0) least_[last] += weights[list];
    }
    std::partial_sum(least_.begin(), least_.end(), least_.begin());
}

bool HallSets::allow(const GoalWindows& windows) const {
    WindowSum inside;
    WindowSum outside;
    for (const int32_t kind : kinds_) {
        outside.add(windows.kinds[kind].sum, 1);
    }
    for (size_t count = 1; count <= kinds_.size(); ++count) {
        inside.add(windows.kinds[kinds_[count - 1]].sum, 1);
        outside.add(windows.kinds[kinds_[count - 1]].sum, -1);
        if (inside.window().high < least_[count] ||
            outside.window().low > windows.instance->values.total() - least_[count]) {
            return false;
        }
    }
    return true;
}

}  // namespace kss
