#include "search/patterns/rule_bound.hpp"

#include <algorithm>
#include <functional>

#include "search/patterns/bin_rules.hpp"

namespace kss {
namespace {

// The items of a clique that is built greedily, from those with the most partners down.
int64_t greedy_clique(const PatternProblem& problem, int64_t capacity, const std::vector<int64_t>& partners,
                      WorkCounter& counter) {
    const auto clash = [&](int32_t first, int32_t second) {
        return problem.rules->conflict(first, second) ||
               problem.items[first].value > capacity - problem.items[second].value;
    };
    std::vector<int32_t> order = first_numbers(std::ssize(partners));
    std::ranges::stable_sort(order, std::greater(), [&](int32_t item) { return partners[item]; });
    std::vector<int32_t> clique;
    int64_t size = 0;
    for (const int32_t item : order) {
        const int64_t copies = problem.items[item].count.low;
        const auto friendly = std::ranges::find_if(clique, [&](int32_t member) { return !clash(item, member); });
        counter.spend(30 + 2 * (friendly - clique.begin()));
        if (copies == 0 || friendly != clique.end()) continue;
        clique.push_back(item);
        size += clash(item, item) ? copies : 1;
    }
    return size;
}

int64_t bins_for_cliques(const PatternProblem& problem, int64_t capacity, WorkCounter& counter) {
    const int64_t items = std::ssize(problem.items);
    std::vector<int64_t> partners(items);
    for (int32_t item = 0; item < items; ++item) {
        partners[item] = problem.rules->degree(item);
    }
    const int64_t by_conflicts = greedy_clique(problem, capacity, partners, counter);
    for (int32_t item = 0; item < items; ++item) {
        const int64_t room = capacity - problem.items[item].value;
        const int64_t too_large = first_where(0, items, [&](int64_t at) { return problem.items[at].value <= room; });
        partners[item] += too_large - partners[item] * too_large / items;  // Some are likely to be both.
    }
    return std::max(by_conflicts, greedy_clique(problem, capacity, partners, counter));
}

// Every packing has a number of bins in this window.
Window bins_for_tallies(const PatternProblem& problem, WorkCounter& counter) {
    const BinRules& rules = *problem.rules;
    std::vector<int64_t> totals(rules.tallied().tallies.size());
    for (int32_t item = 0; item < std::ssize(problem.items); ++item) {
        const int64_t copies = problem.items[item].count.low;
        const int32_t places = rules.tallied().profiles[item].places;
        const bool has_place =
            rules.most_copies(item) > 0 && (places == kAnywhere || !rules.tallied().places[places].empty());
        if (copies > 0 && !has_place) return {1, 0};
        for (const auto [tally, amount] : rules.amounts(item)) {
            totals[tally] += amount * copies;
        }
        counter.spend(10 + 10 * std::ssize(rules.amounts(item)));
    }
    Window bins;
    for (int32_t tally = 0; tally < std::ssize(totals); ++tally) {
        if (totals[tally] > 0) bins.low = std::max(bins.low, (totals[tally] - 1) / rules.highest(tally) + 1);
        const int64_t floor = std::ranges::min(rules.tallied().tallies[tally].windows, {}, &Window::low).low;
        if (floor > 0) bins.high = std::min(bins.high, totals[tally] / floor);
    }
    return bins;
}

}  // namespace

int64_t least_cost_by_rules(const PatternProblem& problem, WorkCounter& counter) {
    int64_t capacity = 1;
    for (const BinType& kind : problem.kinds) {
        capacity = std::max(capacity, kind.limits.sum.high);
    }
    int64_t volume = 0;
    for (const ItemType& item : problem.items) {
        volume += item.value * item.count.low;
    }
    Window bins = bins_for_tallies(problem, counter);
    bins.low = std::max(bins.low, ceil_div(volume, capacity));
    if (problem.rules->has_graph()) bins.low = std::max(bins.low, bins_for_cliques(problem, capacity, counter));
    if (bins.empty()) return kHuge;

    std::vector<BinType> kinds = problem.kinds;
    std::ranges::sort(kinds, {}, &BinType::cost);
    int64_t cost = 0;
    for (const BinType& kind : kinds) {
        const int64_t used = std::min(bins.low, kind.count.high);
        cost += used * kind.cost;
        bins.low -= used;
    }
    return bins.low > 0 ? kHuge : cost;
}

}  // namespace kss
