#include "search/rules/narrowing.hpp"

#include <algorithm>

namespace kss {
namespace {

// A tally with greater amounts counts something else than items.
constexpr int64_t kMostPieces = 16;

// An earlier item of the same round may have shut it out.
bool place_forced(Domains& domains, int32_t item, int32_t group) {
    return domains.is_candidate(item, group) && domains.place(item, group);
}

// Forbids the candidates that would take a count past its window, and places those without which it would fall short.
// `members` have the amounts, from the greatest down.
bool filter_by_amounts(Domains& domains, int32_t group, std::span<const Term> members, int64_t room, int64_t slack) {
    for (const auto [item, amount] : members) {
        if (amount <= std::min(room, slack)) break;
        if (!domains.is_candidate(item, group)) continue;
        if (!(amount <= room ? domains.place(item, group) : domains.forbid(item, group))) return false;
        if (amount <= room) room -= amount;
    }
    return true;
}

}  // namespace

Narrowing::Narrowing(const Instance& instance, const TallyIndex& tallies)
    : instance_(&instance),
      groups_(static_cast<int32_t>(instance.groups())),
      least_cost_(least_item_cost(instance.problem.rules)),
      class_of_(instance.items(), kNoClass),
      piece_counts_(instance.items()),
      ends_((2 + tallies.floored.size()) * groups_),
      needs_(groups_),
      gains_(groups_),
      counts_(tallies.floored.size()) {
    for (int32_t floored = 0; floored < std::ssize(tallies.floored); ++floored) {
        const std::span<const Term> members = tallies.members(tallies.floored[floored]);
        if (members.empty() || members[0].amount > kMostPieces) continue;
        if (std::ssize(members) == instance.items()) {
            counter_ = floored;
            continue;
        }
        classes_.push_back(floored);
        std::ranges::for_each(members, [&](Term member) { class_of_[member.index] = floored; });
    }
    cut_pieces(tallies);
}

// An item has a piece for each count in a class, and at least as many pieces as the counter gives it.
void Narrowing::cut_pieces(const TallyIndex& tallies) {
    for (auto item = static_cast<int32_t>(instance_->items()); item-- > 0;) {
        const size_t first = pieces_.size();
        int64_t count = 1;
        for (const auto [floored, amount] : tallies.floored_amounts(item)) {
            if (floored == counter_) count = amount;
            if (std::ranges::binary_search(classes_, floored))
                pieces_.insert(pieces_.end(), amount, {0, item, floored});
        }
        pieces_.resize(std::max<size_t>(pieces_.size(), first + count), {0, item, kNoClass});
        count = std::ssize(pieces_) - static_cast<int64_t>(first);
        std::ranges::for_each(std::span(pieces_).subspan(first),
                              [&](Piece& piece) { piece.value = instance_->problem.values[item] / count; });
        piece_counts_[item] = static_cast<int32_t>(count);
    }
    std::ranges::stable_sort(pieces_, {}, &Piece::value);
}

void Narrowing::set_goal(const GoalWindows& windows) {
    windows_ = windows;
    limits_ = windows.groups();
}

// The largest candidates that the size and the classes have room for gain the most, as those limits form a matroid. So
// they also show how many items the group needs to reach its sum.
void Narrowing::gain_at_most(const Domains& domains, int32_t group, Window& size) {
    const Domains::Column& column = domains.column(group);
    for (const int32_t floored : classes_) {
        counts_[floored] = ends(2 + floored)[group].high - domains.total(domains.tallies().floored[floored], group);
    }
    int64_t taken = column.size;
    int64_t gain = 0;
    int64_t last = 0;
    domains.from_largest(group, [&](int32_t item) {
        work_ += 3;
        if (taken >= size.high) return false;
        if (class_of_[item] >= 0 && --counts_[class_of_[item]] < 0) return true;
        if (column.sum + gain < limits_[group].sum.low) size.low = std::max(size.low, taken + 1);
        gain += last = instance_->problem.values[item];
        ++taken;
        return true;
    });
    gains_[group].all.high = gain;
    if (taken == size.high) gains_[group].most_beside_one = gain - last;
}

// The group gains at least the smallest pieces that meet the floors of the classes, and then those that bring it to its
// least size. Any one piece can stand in for only one of those.
void Narrowing::gain_at_least(const Domains& domains, int32_t group, int64_t fewest) {
    const auto lack_of = [&](int32_t floored) {
        return ends(2 + floored)[group].low - domains.total(domains.tallies().floored[floored], group);
    };
    int64_t owed = 0;
    for (const int32_t floored : classes_) {
        owed += counts_[floored] = lack_of(floored);
    }
    int64_t free = std::max(fewest - domains.column(group).size, counter_ == kNoClass ? 0 : lack_of(counter_)) - owed;
    Gain& gain = gains_[group];
    for (auto piece = pieces_.begin(); piece != pieces_.end() && (owed > 0 || free > 0); ++piece) {
        work_ += 2;
        if (!domains.is_candidate(piece->item, group)) continue;
        if (piece->own_class != kNoClass && --counts_[piece->own_class] >= 0) {
            --owed;
        } else if (--free < 0) {
            continue;
        }
        gain.all.low += gain.last_piece = piece->value;
    }
}

// The windows that the group's candidates leave, if it is filled. False if one is empty.
bool Narrowing::reach(const Domains& domains, int32_t group) {
    const Domains::Column& column = domains.column(group);
    const std::vector<int32_t>& floored = domains.tallies().floored;
    for (int32_t at = 0; at < std::ssize(floored); ++at) {
        const int64_t total = domains.total(floored[at], group);
        Window& end = ends(2 + at)[group];
        end = intersect(instance_->problem.rules.tallies[floored[at]].window(group),
                        {total, total + domains.spare(at, group)});
        if (end.empty()) return false;
    }
    Window& size = ends(1)[group];
    size = intersect(limits_[group].size, {column.size, column.size + column.candidates});
    if (size.empty()) return false;
    gains_[group] = {column.spare, column.spare.high};
    if (instance_->values.negatives() == 0 && column.candidates > 0 &&
        (windows_.sized() || !classes_.empty() || counter_ != kNoClass || least_cost_ > 0)) {
        gain_at_most(domains, group, size);
        gain_at_least(domains, group, size.low);
    }
    const Window gain = gains_[group].all;
    ends_[group] = intersect(limits_[group].sum, {column.sum + gain.low, column.sum + gain.high});
    return !ends_[group].empty() && !size.empty();
}

// Narrows one quantity of each group to what the others leave of the whole. A group that is missed has none of it.
bool Narrowing::share(std::span<Window> ends, Window whole) {
    const auto counted = [&](int32_t group) {
        if (needs_[group] == Need::filled) return ends[group];
        return needs_[group] == Need::optional && !ends[group].empty() ? hull(ends[group], 0) : Window{0, 0};
    };
    WindowSum together;
    for (int32_t group = 0; group < groups_; ++group) {
        together.add(counted(group), 1);
    }
    if (intersect(together.window(), whole).empty()) return false;
    for (int32_t group = 0; group < groups_; ++group) {
        if (needs_[group] != Need::missed)
            ends[group] = intersect(ends[group], together.left_for(counted(group), whole));
    }
    return true;
}

bool Narrowing::share_all(const Domains& domains) {
    const Domains::Column& all = domains.all();
    const bool place_all = instance_->problem.place_all;
    const std::vector<int32_t>& floored = domains.tallies().floored;
    for (int32_t at = 0; at < std::ssize(floored); ++at) {
        int64_t held = 0;
        for (int32_t group = 0; group < groups_; ++group) {
            held += domains.total(floored[at], group);
        }
        const int64_t most = held + domains.undecided_amount(at);
        if (!share(ends(2 + at), {place_all ? most : held, most})) return false;
    }
    Window items = intersect(windows_.items, {all.size, all.size + all.candidates});
    if (instance_->traits().adds_item_costs && windows_.goal) {
        const int64_t affordable = windows_.goal->numerator - 1 - domains.cost();
        if (affordable < 0) return false;
        if (least_cost_ > 0) items.high = std::min(items.high, all.size + affordable / least_cost_);
    }
    const Window total = intersect(windows_.total, {all.sum + all.spare.low, all.sum + all.spare.high});
    if (items.empty() || total.empty() || !share(ends(1), items) || !share(ends(0), total)) return false;
    if (instance_->traits().compares_groups) return compare_sums() && share(ends(0), total);
    return !instance_->traits().adds_distances || limit_distances();
}

// Every sum must be close enough to the largest and to the smallest.
bool Narrowing::compare_sums() {
    const Problem& problem = instance_->problem;
    const std::span<Window> sums = ends(0);
    if (instance_->weighted()) {
        Heights heights = windows_.heights;
        for (int32_t group = 0; group < groups_; ++group) {
            heights.lowest = std::min(heights.lowest, height_of(problem, group, sums[group].high));
            heights.highest = std::max(heights.highest, height_of(problem, group, sums[group].low));
        }
        if (!heights_meet(problem, windows_.goal, heights)) return false;
        for (int32_t group = 0; group < groups_; ++group) {
            sums[group] = intersect(sums[group], sums_beside(problem, windows_.goal, group, heights));
        }
        work_ += int64_t{60} * groups_;
    } else {
        int64_t smallest = windows_.smallest_at_most;
        int64_t largest = windows_.largest_at_least;
        for (const Window sum : sums) {
            smallest = std::min(smallest, sum.high);
            largest = std::max(largest, sum.low);
        }
        const Window each{windows_.sums_beside({largest, largest}).low,
                          windows_.sums_beside({smallest, smallest}).high};
        std::ranges::for_each(sums, [&](Window& sum) { sum = intersect(sum, each); });
    }
    return std::ranges::none_of(sums, &Window::empty);
}

// Each group may be only as far from its target as the others leave of the goal.
bool Narrowing::limit_distances() {
    const Problem& problem = instance_->problem;
    const auto least_of = [&](int32_t group) {
        const auto [low, high] = ends_[group];
        const int64_t below = sum_at_target(problem, group);
        return std::min(distance_of(problem, group, std::clamp(below, low, high)),
                        distance_of(problem, group, std::clamp(below + 1, low, high)));
    };
    int64_t slack = windows_.distance.high;
    for (int32_t group = 0; group < groups_ && slack >= 0; ++group) {
        slack -= least_of(group);
    }
    for (int32_t group = 0; group < groups_ && slack >= 0; ++group) {
        const int64_t most = least_of(group) + slack;
        const Window near{saturating_add(problem.targets[group], -most), saturating_add(problem.targets[group], most)};
        ends_[group] = intersect(ends_[group], in_units(near, problem.scale));
    }
    work_ += int64_t{40} * groups_;
    return slack >= 0;
}

bool Narrowing::filter_by_sum(Domains& domains, int32_t group) {
    const Domains::Column column = domains.column(group);
    const Window gain = minus(ends_[group], column.sum);
    const Gain& own = gains_[group];
    // Without an item outside this, the group cannot get there.
    const Window dispensable = needs_[group] == Need::filled ? minus(column.spare, gain) : kAnySum;
    bool holds = true;
    const auto visit = [&](int32_t item) {
        const int64_t value = instance_->problem.values[item];
        const int64_t least = std::max(own.all.low - saturating_mul(own.last_piece, piece_counts_[item]),
                                       std::min<int64_t>(own.all.low, 0));
        const bool is_forced = !dispensable.contains(value);
        if (!is_forced && minus(gain, Window{least, own.most_beside_one}).contains(value)) return false;
        holds = is_forced ? place_forced(domains, item, group) : domains.forbid(item, group);
        return holds;
    };
    domains.from_largest(group, visit);
    if (holds && domains.column(group).size == column.size) domains.from_smallest(group, visit);
    return holds;
}

// Each rule reads the group as it was at the start of the round, so none follows one that has placed an item.
bool Narrowing::filter(Domains& domains, int32_t group) {
    const Domains::Column column = domains.column(group);
    if (column.candidates == 0) return true;
    bool is_full = needs_[group] == Need::missed || ends(1)[group].high == column.size;
    for (int64_t quantity = 0; quantity * groups_ < std::ssize(ends_) && needs_[group] == Need::optional; ++quantity) {
        is_full = is_full || ends(quantity)[group].empty();
    }
    const bool takes_all = needs_[group] == Need::filled && ends(1)[group].low == column.size + column.candidates;
    bool holds = true;
    if (is_full || takes_all) {
        domains.from_largest(group, [&](int32_t item) {
            return holds = is_full ? domains.forbid(item, group) : place_forced(domains, item, group);
        });
        return holds;
    }
    holds = filter_by_sum(domains, group);
    const TallyIndex& tallies = domains.tallies();
    for (int32_t at = 0; at < std::ssize(tallies.floored) && holds && domains.column(group).size == column.size; ++at) {
        const int64_t spare = domains.spare(at, group);
        if (spare == 0) continue;
        const Window gain = minus(ends(2 + at)[group], domains.total(tallies.floored[at], group));
        holds = filter_by_amounts(domains, group, tallies.members(tallies.floored[at]), gain.high,
                                  needs_[group] == Need::filled ? spare - gain.low : kHuge);
    }
    return holds;
}

bool Narrowing::narrow(Domains& domains, WorkCounter& counter) {
    counter.spend(std::exchange(work_, 0) + domains.take_work() + 40 + 12 * std::ssize(ends_));
    int64_t spare_misses = windows_.misses;
    for (int32_t group = 0; group < groups_; ++group) {
        const bool may_miss = instance_->traits().may_miss_groups && domains.column(group).size == 0 &&
                              !instance_->problem.groups[group].accepts(0, 0);
        const bool can_fill = reach(domains, group);
        if (!can_fill && (!may_miss || --spare_misses < 0)) return false;
        needs_[group] = !can_fill ? Need::missed : may_miss ? Need::optional : Need::filled;
    }
    if (spare_misses == 0) std::ranges::replace(needs_, Need::optional, Need::filled);
    if (!share_all(domains)) return false;
    for (int32_t group = 0; group < groups_; ++group) {
        if (!filter(domains, group)) return false;
    }
    return true;
}

}  // namespace kss
