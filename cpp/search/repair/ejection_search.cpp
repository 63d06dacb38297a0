#include "search/repair/ejection_search.hpp"

#include <algorithm>
#include <iterator>
#include <limits>
#include <numeric>

#include "search/repair/tuning.hpp"

namespace kss {

int64_t EjectionSearch::bytes_for(const Instance& instance) {
    return tuning::kFillCounters + 100 * instance.items() + 150 * instance.groups();
}

EjectionSearch::EjectionSearch(const GoalWindows& windows, const Aims& aims, Style style, Random random,
                               int64_t memory_bytes)
    : instance_(windows.instance),
      style_(style),
      answer_(windows, aims),
      lister_(*instance_, style.preference, memory_bytes),
      random_(random),
      item_costs_(instance_->items()),
      failures_(instance_->groups()),
      is_impossible_(instance_->groups()),
      uses_(tuning::kFillCounters + tuning::kFillCountersPerItem * instance_->items()),
      ascending_(instance_->groups()) {
    const int64_t used = std::max<int64_t>(windows.items.high, 1);
    for (int64_t item = 0; item < instance_->items(); ++item) {
        item_costs_[item] = cost_of_taking(style.preference, item, used) + random_.below(tuning::kItemCostNoise);
    }
    std::iota(ascending_.begin(), ascending_.end(), 0);
    std::ranges::sort(ascending_, {}, [&](int32_t group) { return std::pair(answer_.aim(group).sum.high, group); });
    for (const int32_t group : ascending_) {
        if (answer_.aim(group).has_empty_window()) set_impossible(group);
    }
}

void EjectionSearch::set_impossible(int32_t group) {
    impossible_ += is_impossible_[group] ? 0 : 1;
    is_impossible_[group] = true;
}

int32_t EjectionSearch::next_open_group(WorkCounter& counter) {
    const auto needs_work = [&](int32_t group) { return answer_.is_open(group) && !is_impossible_[group]; };
    while (!queue_.empty() && !needs_work(queue_.back())) {
        queue_.pop_back();
    }
    if (queue_.empty()) {
        std::ranges::copy_if(ascending_, std::back_inserter(queue_), needs_work);
        if (!style_.largest_first) std::ranges::reverse(queue_);
        counter.spend(instance_->groups());
    }
    if (queue_.empty()) return kNone;
    const int32_t group = queue_.back();
    queue_.pop_back();
    return group;
}

bool EjectionSearch::step(WorkCounter& counter) {
    counter.spend(100);
    Move move{next_open_group(counter)};
    if (move.group == kNone) return false;
    try_free_items(move, counter);
    const bool needs_repair = !move.found();
    if (needs_repair) {
        ++repairs_;
        ++failures_[move.group];
        try_donors(move, counter);
    }
    if (move.found()) make(move, counter);
    if (needs_repair) {
        if (style_.preference == Preference::extremes) favour_free_items(counter);
        mind_largest_item(counter);
    }
    return true;
}

// With the number of free items all but fixed, those that stay free longest are the ones that fit worst.
void EjectionSearch::favour_free_items(WorkCounter& counter) {
    for (const int32_t item : answer_.free_items()) {
        if (!answer_.must_place(item)) break;
        item_costs_[item] -= tuning::kWaitingItemGain;
        counter.spend(2);
    }
}

void EjectionSearch::mind_largest_item(WorkCounter& counter) {
    const ItemList& free = answer_.free_items();
    if (free.empty() || !answer_.must_place(free.front())) return;
    waited_ = free.front() == largest_free_ ? waited_ + 1 : 0;
    largest_free_ = free.front();
    if (waited_ >= tuning::kAnchorPatience) place_anchor(largest_free_, counter);
}

void EjectionSearch::place_anchor(int32_t anchor, WorkCounter& counter) {
    const auto fitting = std::ranges::partition_point(
        ascending_, [&](int32_t group) { return answer_.aim(group).sum.high < instance_->problem.values[anchor]; });
    if (fitting == ascending_.end()) return;
    Move move{fitting[random_.below(ascending_.end() - fitting)], anchor};
    const bool was_closed = !answer_.is_open(move.group);
    const ItemList before = answer_.items_of(move.group);
    if (was_closed) answer_.reopen(move.group);
    try_free_items(move, counter);
    if (!move.found()) try_donors(move, counter);
    if (move.found()) {
        make(move, counter);
        item_costs_[anchor] -= tuning::kAnchorGain;
        waited_ = 0;
    } else if (was_closed) {
        answer_.close(move.group, before);
    }
}

void EjectionSearch::try_free_items(Move& move, WorkCounter& counter) {
    donors_.clear();
    try_fills(move, tuning::kMostFillEffort, counter);
}

void EjectionSearch::try_donors(Move& move, WorkCounter& counter) {
    const auto goes_on = [&] { return !move.found() || move.is_repeat; };
    const int64_t closed = instance_->groups() - answer_.reach().open;
    for (int64_t count = 1; count < closed && goes_on(); count *= 2) {
        for (int64_t tries = std::max<int64_t>(tuning::kDonorTries / count, 1); tries > 0; --tries) {
            draw_donors(count);
            try_fills(move, tuning::kMostFillEffort, counter);
        }
    }
    if (!goes_on()) return;
    donors_.clear();
    std::ranges::copy_if(ascending_, std::back_inserter(donors_),
                         [&](int32_t group) { return !answer_.is_open(group); });
    try_fills(move, tuning::kMostEffortOnAllItems, counter);
}

// Up to `count`. A group is drawn by one of its items, as one with more items has more to give.
void EjectionSearch::draw_donors(int64_t count) {
    donors_.clear();
    const Assignment& owners = answer_.assignment();
    for (int64_t draws = tuning::kDrawsPerDonor * count; draws > 0 && std::ssize(donors_) < count; --draws) {
        const int32_t owner = owners[random_.below(std::ssize(owners))];
        if (owner != kUnused) donors_.push_back(owner);
    }
    std::ranges::sort(donors_);
    donors_.erase(std::ranges::unique(donors_).begin(), donors_.end());
}

// The free items and those of the donors, in descending order. Among equal values the free ones come first.
std::span<const int32_t> EjectionSearch::candidates(WorkCounter& counter) {
    const ItemList& free = answer_.free_items();
    if (donors_.empty()) return free;
    fill_.clear();
    for (const int32_t donor : donors_) {
        std::ranges::copy(answer_.items_of(donor), std::back_inserter(fill_));
    }
    std::ranges::sort(fill_);
    candidates_.resize(free.size() + fill_.size());
    const std::vector<int64_t>& values = instance_->problem.values;
    std::ranges::merge(free, fill_, candidates_.begin(), [&](int32_t a, int32_t b) { return values[a] > values[b]; });
    counter.spend(30 * std::ssize(fill_) + 2 * std::ssize(free));
    return candidates_;
}

// A group that has failed more often gets more work, and more of the room that the groups have to spare.
void EjectionSearch::try_fills(Move& move, int64_t most_effort, WorkCounter& counter) {
    const int64_t failures = failures_[move.group];
    const int64_t shares = tuning::kFairShares << std::min(failures, tuning::kMostShareDoublings);
    PartialAnswer::Reach reach = answer_.reach();
    for (const int32_t donor : donors_) {
        answer_.count_as_open(reach, donor);
    }
    Group want = answer_.wanted(reach, move.group, shares);
    std::span<const int32_t> items = candidates(counter);
    answer_.ration_places(reach, shares, items, want, counter);
    ItemList others;
    if (move.anchor != kNone) {
        std::ranges::remove_copy(items, std::back_inserter(others), move.anchor);
        counter.spend(2 * std::ssize(items));
        items = others;
        want = {minus(want.sum, instance_->problem.values[move.anchor]), minus(want.size, 1)};
    }
    const int64_t effort = std::min(most_effort / tuning::kFailuresToMostEffort * (1 + failures), most_effort);
    for (const ItemList& fill : lister_.list(items, want, effort, counter)) {
        weigh(move, fill, counter);
    }
    const bool saw_everything = std::ssize(items) == instance_->items() && want == answer_.aim(move.group);
    if (saw_everything && lister_.found_impossible()) set_impossible(move.group);
}

std::uint8_t& EjectionSearch::uses_of(int32_t group, const ItemList& items) {
    uint64_t hash = scramble(answer_.aim(group).sum.high);
    for (const int32_t item : items) {
        hash = scramble(hash + instance_->problem.values[item]);
    }
    return uses_[hash % uses_.size()];
}

// Keeps the fill in the move if it is the cheapest so far, and leaves the totals within reach.
void EjectionSearch::weigh(Move& move, const ItemList& fill, WorkCounter& counter) {
    fill_ = fill;
    if (move.anchor != kNone) fill_.push_back(move.anchor);
    std::ranges::sort(fill_);
    const int64_t uses = uses_of(move.group, fill_);
    int64_t cost = tuning::kRepeatCost * uses;
    int64_t sum = 0;
    ejected_.clear();
    for (const int32_t item : fill_) {
        cost += item_costs_[item];
        sum += instance_->problem.values[item];
        if (answer_.assignment()[item] != kUnused) ejected_.push_back(answer_.assignment()[item]);
    }
    std::ranges::sort(ejected_);
    ejected_.erase(std::ranges::unique(ejected_).begin(), ejected_.end());
    PartialAnswer::Reach reach = answer_.reach();
    for (const int32_t group : ejected_) {
        answer_.count_as_open(reach, group);
        cost += tuning::kEjectionCost + tuning::kEjectionCostPerFailure * failures_[group];
        for (const int32_t freed : answer_.items_of(group)) {
            cost -= item_costs_[freed];
        }
        counter.spend(20 + std::ssize(answer_.items_of(group)));
    }
    counter.spend(40 + 10 * std::ssize(fill_));
    answer_.count_as_closed(reach, move.group, sum, std::ssize(fill_));
    if (cost >= move.cost || !answer_.allows(reach)) return;
    move.items = fill_;
    move.cost = cost;
    move.is_repeat = uses > 0;
}

void EjectionSearch::make(const Move& move, WorkCounter& counter) {
    for (const int32_t item : move.items) {
        const int32_t owner = answer_.assignment()[item];
        if (owner == kUnused) continue;
        answer_.reopen(owner);
        counter.spend(100 + std::ssize(answer_.free_items()));
    }
    answer_.close(move.group, move.items);
    counter.spend(100 + std::ssize(answer_.free_items()) / 8);
    std::uint8_t& uses = uses_of(move.group, move.items);
    if (uses < std::numeric_limits<std::uint8_t>::max()) ++uses;
}

}  // namespace kss
