#include "solver/exchange.hpp"

#include <algorithm>
#include <utility>

#include "core/work_counter.hpp"
#include "solver/tuning.hpp"

namespace kss {
namespace {

class Exchanger {
public:
    Exchanger(Matches& matches, std::span<const int32_t> order, Budget& budget)
        : matches_(matches),
          problem_(matches.problem),
          order_(order),
          counter_(std::min(tuning::refining_work(tuning::kExchangeWork, problem_), budget.work_left()), &budget) {}

    // One exchange frees items for another, so this goes round until none is left. Returns the work done.
    int64_t run() {
        for (bool changed = true; changed;) {
            changed = pass_to_closer_targets();
            for (const auto step :
                 {&Exchanger::take_single_item, &Exchanger::drop_cancelling_pairs, &Exchanger::take_exact_pair}) {
                for (int32_t group = 0; group < matches_.groups() && !counter_.turn_over(); ++group) {
                    counter_.spend(tuning::kLookUpWork);
                    changed = (matches_.is_met(group) && (this->*step)(group)) || changed;
                }
            }
        }
        return counter_.spent();
    }

private:
    [[nodiscard]] int64_t value_of(int32_t item) const { return problem_.values[item]; }
    [[nodiscard]] int64_t sum_of(int32_t group) const { return matches_.totals.sums[group]; }
    [[nodiscard]] int64_t size_of(int32_t group) const { return matches_.totals.sizes[group]; }

    // In no order. The lists are made on first use, as most answers need no exchange.
    const std::vector<int32_t>& members_of(int32_t group) {
        if (members_.empty()) {
            members_.resize(problem_.groups.size());
            for (int32_t item = 0; item < std::ssize(matches_.assignment); ++item) {
                if (matches_.assignment[item] != kUnused) members_[matches_.assignment[item]].push_back(item);
            }
        }
        return members_[group];
    }

    // The group's old items become unused, unless another group has just been given them.
    void fill(int32_t group, std::vector<int32_t> items) {
        for (const int32_t item : members_of(group)) {
            if (matches_.assignment[item] == group) matches_.assignment[item] = kUnused;
        }
        matches_.totals.sums[group] = 0;
        matches_.totals.sizes[group] = std::ssize(items);
        for (const int32_t item : items) {
            matches_.assignment[item] = group;
            matches_.totals.sums[group] += value_of(item);
        }
        members_[group] = std::move(items);
    }

    [[nodiscard]] bool is_free_for(int32_t item, int32_t group) const {
        return !problem_.place_all && (matches_.assignment[item] == kUnused || matches_.assignment[item] == group);
    }

    // Whether this group could take the item, and give all of its own items to the item's group in return. That is a
    // gain in two cases. Either no sum changes, and the other group has several items anyway. Or this group becomes
    // exact, and the other was not exact to begin with.
    [[nodiscard]] bool can_be_traded(int32_t item, int32_t group) const {
        const int32_t owner = matches_.assignment[item];
        if (owner == kUnused || owner == group) return false;
        const int64_t sum = sum_of(owner) - value_of(item) + sum_of(group);
        if (!problem_.groups[owner].accepts(sum, size_of(owner) - 1 + size_of(group))) return false;
        if (sum == sum_of(owner)) return size_of(owner) > 1;
        return matches_.distance(group, value_of(item)) == 0 && matches_.distance(group) > 0 &&
               matches_.distance(owner) > 0;
    }

    // Puts one item in the place of all that the group has, if that is closer to the target, or as close with fewer
    // items.
    bool take_single_item(int32_t group) {
        const int64_t limit = matches_.distance(group) - (size_of(group) > 1 ? 0 : 1);
        if (limit < 0 || !problem_.groups[group].size.contains(1)) return false;
        const Window sums = matches_.within(group, limit).sum;
        const int64_t aim = problem_.targets.empty() ? sums.low : problem_.targets[group];
        const auto middle = std::ranges::lower_bound(order_, aim, {}, [&](int32_t item) { return value_of(item); });
        const auto rank = [&](int32_t item) {
            return std::pair(matches_.distance(group, value_of(item)), !is_free_for(item, group));
        };
        int32_t best = kUnused;
        // Outwards from the aim, each side as far as its first free item.
        for (const int step : {1, -1}) {
            for (int64_t at = middle - order_.begin() - (step < 0 ? 1 : 0), looked = 0;
                 at >= 0 && at < std::ssize(order_) && looked < tuning::kMostLookedAt; at += step, ++looked) {
                const int32_t item = order_[at];
                if (!sums.contains(value_of(item))) break;
                counter_.spend(tuning::kItemWork);
                const bool is_free = is_free_for(item, group);
                if ((is_free || can_be_traded(item, group)) && (best == kUnused || rank(item) < rank(best)))
                    best = item;
                if (is_free) break;
            }
        }
        if (best == kUnused) return false;
        if (!is_free_for(best, group)) {
            const int32_t owner = matches_.assignment[best];
            std::vector<int32_t> traded = members_of(owner);
            std::erase(traded, best);
            traded.insert(traded.end(), members_of(group).begin(), members_of(group).end());
            counter_.spend(tuning::kItemWork * std::ssize(traded));
            fill(owner, std::move(traded));
        }
        fill(group, {best});
        return true;
    }

    // Drops pairs of items that add up to 0, such as an invoice and its reversal.
    bool drop_cancelling_pairs(int32_t group) {
        if (problem_.place_all || size_of(group) < 2 || order_.empty() || value_of(order_.front()) >= 0) return false;
        std::vector<int32_t> items = members_of(group);
        counter_.spend(tuning::kLookUpWork * std::ssize(items));
        std::ranges::sort(items, {}, [&](int32_t item) { return std::pair(value_of(item), item); });
        std::vector<int32_t> kept;
        int64_t spare = size_of(group) - problem_.groups[group].size.low;
        for (int64_t low = 0, high = std::ssize(items) - 1; low <= high;) {
            const int64_t both = low < high ? value_of(items[low]) + value_of(items[high]) : 1;
            if (both == 0 && spare >= 2) {
                spare -= 2;
                ++low;
                --high;
            } else {
                kept.push_back(items[both < 0 ? low++ : high--]);
            }
        }
        if (kept.size() == items.size()) return false;
        fill(group, std::move(kept));
        return true;
    }

    // Puts two free items that hit the target exactly in the place of all that the group has.
    bool take_exact_pair(int32_t group) {
        const Group exact = matches_.within(group, 0);
        if (problem_.place_all || matches_.distance(group) == 0 || exact.sum.empty() || !exact.size.contains(2)) {
            return false;
        }
        counter_.spend(tuning::kItemWork * std::ssize(order_) / 2);
        for (int64_t low = 0, high = std::ssize(order_) - 1; low < high;) {
            const int64_t both = value_of(order_[low]) + value_of(order_[high]);
            if (both < exact.sum.low || !is_free_for(order_[low], group)) {
                ++low;
            } else if (both > exact.sum.low || !is_free_for(order_[high], group)) {
                --high;
            } else {
                fill(group, {order_[low], order_[high]});
                return true;
            }
        }
        return false;
    }

    // Where groups may be missed, a missed target may be closer to the sum of some group than its own target is.
    bool pass_to_closer_targets() {
        if (!problem_.traits().may_miss_groups || problem_.targets.empty()) return false;
        std::vector<int32_t> missed = matches_.groups_where([&](int32_t group) { return !matches_.is_met(group); });
        const auto target_of = [&](int32_t group) { return problem_.targets[group]; };
        std::ranges::stable_sort(missed, {}, target_of);
        bool changed = false;
        for (int32_t group = 0; group < matches_.groups() && !missed.empty() && !counter_.turn_over(); ++group) {
            // A group whose windows allow no items would stay met without them. That would raise the score, which is
            // for the search to do.
            if (!matches_.is_inexact(group) || problem_.groups[group].accepts(0, 0)) continue;
            const int64_t sum = sum_of(group);
            auto next =
                std::ranges::lower_bound(missed, saturating_add(sum, 1 - matches_.distance(group)), {}, target_of);
            for (; next != missed.end() && matches_.distance(*next, sum) < matches_.distance(group); ++next) {
                counter_.spend(tuning::kItemWork);
                if (matches_.is_met(*next) || !problem_.groups[*next].accepts(sum, size_of(group))) continue;
                fill(*next, members_of(group));
                fill(group, {});
                changed = true;
                break;
            }
        }
        return changed;
    }

    Matches& matches_;
    const Problem& problem_;
    std::span<const int32_t> order_;
    WorkCounter counter_;
    std::vector<std::vector<int32_t>> members_;
};

}  // namespace

void exchange_items(Matches& matches, std::span<const int32_t> order, Budget& budget) {
    const int64_t work = Exchanger(matches, order, budget).run();
    budget.stats().of(kTieBreakName).work += work;
}

}  // namespace kss
