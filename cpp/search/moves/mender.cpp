#include "search/moves/mender.hpp"

#include <algorithm>
#include <utility>

#include "core/window_arithmetic.hpp"

namespace kss {

Mender::Mender(const Problem& problem, Assignment homes, const Assignment& start, uint64_t seed, WorkCounter& counter)
    : problem_(problem),
      features_(problem.rules.features()),
      homes_(std::move(homes)),
      random_(seed),
      sample_(std::clamp(tuning::kItemsTimesSample / (std::ssize(start) + 1), tuning::kLeastMendingSample,
                         tuning::kMendingSample)),
      per_amount_(problem.rules.tallies.size(), 1),
      where_(start),
      positions_(start.size()),
      groups_(problem.groups.size()),
      weighted_(first_numbers(std::ssize(groups_))) {
    const Rules& rules = problem.rules;
    for (const Tally& tally : rules.tallies) {
        for (int32_t group = 0, end = tally.has_floor() ? std::ssize(groups_) : 0; group < end; ++group) {
            groups_[group].broken_tallies += tally.window(group).low > 0 ? 1 : 0;
            counter.spend(2);
        }
    }
    for (const Profile& profile : rules.profiles) {
        for (const auto [tally, amount] : profile.amounts) {
            per_amount_[tally] = std::min(per_amount_[tally], 1 / static_cast<double>(amount));
        }
    }
    int64_t values = 1;
    int64_t costs = 1;
    int64_t costly = 1;
    for (int32_t item = 0; item < std::ssize(where_); ++item) {
        account(item, 1);
        values += problem.values[item];
        costs += rules.empty() ? 0 : rules.of(item).cost;
        costly += rules.empty() || rules.of(item).cost == 0 ? 0 : 1;
        counter.spend(40);
    }
    per_value_ = static_cast<double>(where_.size() + 1) / static_cast<double>(values);
    per_cost_ = static_cast<double>(costly) / static_cast<double>(costs);
    for (int32_t group = 0; group < std::ssize(groups_); ++group) {
        list_validity(group);
    }
    reset_weights();
}

int64_t Mender::cost_of(int32_t item, int32_t group) const {
    return problem_.rules.empty() ? 0 : problem_.rules.of(item).cost_in(group);
}

// Keys are counted as if they were tallies with negative numbers.
int32_t Mender::key_index(int32_t item) const {
    return -1 - problem_.rules.of(item).key;
}

int64_t Mender::count_of(int32_t group, int32_t index) const {
    const std::vector<Term>& counts = groups_[group].counts;
    const auto count = std::ranges::lower_bound(counts, index, {}, &Term::index);
    return count != counts.end() && count->index == index ? count->amount : 0;
}

// Adds the item to the records of the group that `where_` names, or with a sign of -1 takes it out.
void Mender::account(int32_t item, int32_t sign) {
    const int32_t group = where_[item];
    GroupState& own = groups_[group];
    if (sign > 0) {
        positions_[item] = static_cast<int32_t>(own.items.size());
        own.items.push_back(item);
    } else {
        positions_[own.items.back()] = positions_[item];
        own.items[positions_[item]] = own.items.back();
        own.items.pop_back();
    }
    own.sum += sign * problem_.values[item];
    cost_ += sign * cost_of(item, group);
    if (homes_[item] != group && homes_[item] != kUnused) {
        std::vector<int32_t>& departed = groups_[homes_[item]].departed;
        sign > 0 ? departed.push_back(item) : void(std::erase(departed, item));
    }
    if (problem_.rules.empty()) return;
    const auto add = [&](int32_t index, int64_t amount) {
        auto count = std::ranges::lower_bound(own.counts, index, {}, &Term::index);
        if (count == own.counts.end() || count->index != index) count = own.counts.insert(count, {index, 0});
        const int64_t before = std::exchange(count->amount, count->amount + amount);
        if (count->amount == 0) own.counts.erase(count);
        return before;
    };
    for (const auto [tally, amount] : problem_.rules.of(item).amounts) {
        const Window window = problem_.rules.tallies[tally].window(group);
        const int64_t before = add(tally, sign * amount);
        own.broken_tallies += (window.contains(before) ? 1 : 0) - (window.contains(before + sign * amount) ? 1 : 0);
    }
    if ((features_ & kKeys) != 0) own.equal_key_pairs += 2 * sign * add(key_index(item), sign) + 1;
}

// And its window on size.
bool Mender::keeps_rules(int32_t group) const {
    const GroupState& own = groups_[group];
    const int64_t size = std::ssize(own.items);
    return own.broken_tallies == 0 && problem_.groups[group].size.contains(size) &&
           ((features_ & kKeys) == 0 || own.equal_key_pairs == size * size);
}

void Mender::list_validity(int32_t group) {
    const bool is_invalid = !problem_.groups[group].sum.contains(groups_[group].sum) || !keeps_rules(group);
    if (std::exchange(groups_[group].is_listed, is_invalid) == is_invalid) return;
    is_invalid ? invalid_.push_back(group) : void(std::erase(invalid_, group));
}

void Mender::move(int32_t item, int32_t group) {
    const int32_t source = where_[item];
    if (source == group) return;
    if (returned_ != kNoItem) journal_.emplace_back(item, source);
    account(item, -1);
    where_[item] = group;
    account(item, 1);
    list_validity(source);
    list_validity(group);
}

double Mender::rule_strain_change(int32_t group, int32_t leaving, int32_t entering) const {
    const Rules& rules = problem_.rules;
    const auto amounts_of = [&](int32_t item) {
        return item == kNoItem ? std::span<const Term>() : rules.of(item).amounts;
    };
    double change = 0;
    for (auto out = amounts_of(leaving), in = amounts_of(entering); !out.empty() || !in.empty();) {
        const int32_t tally = in.empty() || (!out.empty() && out[0].index < in[0].index) ? out[0].index : in[0].index;
        const auto take = [&](std::span<const Term>& terms) {
            return terms.empty() || terms[0].index != tally ? 0 : std::exchange(terms, terms.subspan(1))[0].amount;
        };
        const int64_t amount = take(in) - take(out);
        const Window window = rules.tallies[tally].window(group);
        const int64_t total = count_of(group, tally);
        change += per_amount_[tally] * static_cast<double>(distance(window, total + amount) - distance(window, total));
    }
    if ((features_ & kKeys) == 0) return change;
    // The strain of keys is the mean number of items whose key differs from that of a member.
    const auto strain = [](int64_t size, int64_t pairs) {
        return static_cast<double>(size * size - pairs) / static_cast<double>(std::max<int64_t>(size, 1));
    };
    int64_t size = std::ssize(groups_[group].items);
    int64_t pairs = groups_[group].equal_key_pairs;
    if (leaving != kNoItem && entering != kNoItem && key_index(leaving) == key_index(entering)) return change;
    change -= strain(size, pairs);
    for (const auto& [item, sign] : {std::pair(leaving, -1), std::pair(entering, 1)}) {
        if (item == kNoItem) continue;
        size += sign;
        pairs += 2 * sign * count_of(group, key_index(item)) + 1;
    }
    return change + strain(size, pairs);
}

// Of the group's cost and weighted strain.
double Mender::change_in(int32_t group, int32_t leaving, int32_t entering) const {
    const GroupState& own = groups_[group];
    const Group& windows = problem_.groups[group];
    int64_t sum = own.sum;
    int64_t size = std::ssize(own.items);
    int64_t cost = 0;
    if (leaving != kNoItem) sum -= problem_.values[leaving], --size, cost -= cost_of(leaving, group);
    if (entering != kNoItem) sum += problem_.values[entering], ++size, cost += cost_of(entering, group);
    // However near a sum is to its window, it takes a whole move to get there.
    const auto strain = [&](int64_t total) {
        const int64_t off = distance(windows.sum, total);
        return off == 0 ? 0 : tuning::kLeastStrain + per_value_ * static_cast<double>(off);
    };
    auto rules = static_cast<double>(distance(windows.size, size) - distance(windows.size, std::ssize(own.items)));
    if ((features_ & (kTallies | kKeys)) != 0) rules += rule_strain_change(group, leaving, entering);
    return per_cost_ * static_cast<double>(cost) + own.sum_weight * (strain(sum) - strain(own.sum)) +
           own.rule_weight * rules;
}

void Mender::consider(Exchange exchange, Exchange& best) const {
    const auto [unknown, item, group, partner] = exchange;
    if (item == kNoItem || item == returned_ || group == kUnused || group == where_[item]) return;
    if (partner != kNoItem && partner == returned_) return;
    const Rules& rules = problem_.rules;
    if ((features_ & kPlaces) != 0 && (!rules.allows(rules.of(item), group) ||
                                       (partner != kNoItem && !rules.allows(rules.of(partner), where_[item])))) {
        return;
    }
    exchange.change = change_in(where_[item], item, partner) + change_in(group, partner, item);
    if (exchange.change < best.change) best = exchange;
}

// One that is invalid too, or whose sum leaves much play in the direction that the group needs, or any.
int32_t Mender::choose_partner(int32_t group) {
    if (invalid_.size() > 1 && random_.below(2) == 0) return invalid_[random_.below(std::ssize(invalid_))];
    const bool is_short = groups_[group].sum < problem_.groups[group].sum.low;
    const auto play = [&](int32_t other) {
        const Window window = minus(problem_.groups[other].sum, groups_[other].sum);
        return is_short ? -window.low : window.high;
    };
    return best_of_some(random_, std::ssize(groups_), play);
}

int32_t Mender::any_item(int32_t group) {
    const std::vector<int32_t>& items = groups_[group].items;
    if (items.empty()) return kNoItem;
    // Those that have come in are mostly at the end, and cost nothing to move again.
    const int64_t size = std::ssize(items);
    return items[size - 1 - random_.below(random_.below(3) == 0 ? std::min<int64_t>(size, 4) : size)];
}

// An item whose leaving would ease the group's rules, or kNoItem. In a large group, a sample would seldom have one.
int32_t Mender::find_culprit(int32_t group, WorkCounter& counter) {
    GroupState& own = groups_[group];
    if ((features_ & (kTallies | kKeys)) == 0 || keeps_rules(group)) return kNoItem;
    const auto is_culprit = [&](int32_t item) {
        counter.spend(40);
        return where_[item] == group && rule_strain_change(group, item, kNoItem) < 0;
    };
    // There may be none, so it lists them no more often than samples would cover the group.
    own.looks_since_listing += sample_;
    if (own.culprits.empty() && own.looks_since_listing >= 0) {
        std::ranges::copy_if(own.items, std::back_inserter(own.culprits), is_culprit);
        own.looks_since_listing = own.culprits.empty() ? -std::ssize(own.items) : 0;
    }
    for (; !own.culprits.empty(); own.culprits.pop_back()) {
        std::swap(own.culprits[random_.below(std::ssize(own.culprits))], own.culprits.back());
        if (is_culprit(own.culprits.back())) return own.culprits.back();
    }
    return kNoItem;
}

void Mender::step(WorkCounter& counter) {
    const int32_t group = invalid_[random_.below(std::ssize(invalid_))];
    GroupState& own = groups_[group];
    Exchange best{-tuning::kLeastGain * (own.sum_weight + own.rule_weight)};
    const int32_t culprit = find_culprit(group, counter);
    int64_t looks = 0;
    // Each item, up to a number, tries to cross over, and to swap with one on the other side.
    const auto look_across = [&](int32_t from, int32_t to) {
        const std::vector<int32_t>& items = groups_[from].items;
        const int64_t count = std::min<int64_t>(std::ssize(items), sample_);
        for (int64_t at = random_.below(std::ssize(items)), left = count; left > 0; --left) {
            consider({0, items[at], to}, best);
            consider({0, items[at], to, any_item(to)}, best);
            at = at + 1 < std::ssize(items) ? at + 1 : 0;
        }
        looks += 2 * count;
    };
    const int64_t most_partners = tuning::kMendingPartners * tuning::kMendingSample / sample_;
    for (int64_t turn = 0; turn < (best.item == kNoItem ? most_partners : tuning::kMendingPartners); ++turn) {
        const int32_t other = choose_partner(group);
        if (other == group) continue;
        consider({0, culprit, other}, best);
        consider({0, culprit, other, any_item(other)}, best);
        look_across(group, other);
        look_across(other, group);
    }
    for (int64_t turn = 0; turn < std::min<int64_t>(std::ssize(own.departed), sample_); ++turn, looks += 2) {
        const int32_t item = own.departed[random_.below(std::ssize(own.departed))];
        consider({0, item, group}, best);
        consider({0, item, group, any_item(group)}, best);
    }
    counter.spend(200 + looks * ((features_ & (kTallies | kKeys)) != 0 ? 80 : 40));
    if (best.item != kNoItem) {
        if (best.partner != kNoItem) move(best.partner, where_[best.item]);
        move(best.item, best.group);
        return;
    }
    if (own.sum_weight + own.rule_weight > tuning::kMostWeight) reset_weights();
    if (own.sum_weight + own.rule_weight == 2 * tuning::kFirstWeight) weighted_.push_back(group);
    if (!problem_.groups[group].sum.contains(own.sum)) own.sum_weight *= tuning::kWeightGrowth;
    if (!keeps_rules(group)) own.rule_weight *= tuning::kWeightGrowth;
}

void Mender::reset_weights() {
    for (; !weighted_.empty(); weighted_.pop_back()) {
        groups_[weighted_.back()].sum_weight = groups_[weighted_.back()].rule_weight = tuning::kFirstWeight;
    }
}

void Mender::try_return(int32_t item, WorkCounter& counter) {
    const int64_t before = cost_;
    reset_weights();
    returned_ = item;
    move(item, homes_[item]);
    for (int64_t steps = 0; !is_valid() && steps < tuning::kStepsAfterReturn; ++steps) {
        step(counter);
    }
    returned_ = kNoItem;
    for (const bool is_kept = is_valid() && cost_ <= before; !journal_.empty(); journal_.pop_back()) {
        if (!is_kept) move(journal_.back().first, journal_.back().second);
    }
}

}  // namespace kss
