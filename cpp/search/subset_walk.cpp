#include "search/subset_walk.hpp"

#include <algorithm>

#include "search/windows.hpp"

namespace kss {

void SubsetWalk::prepare(const Group& envelope, bool sized, bool thorough) {
    envelope_ = envelope;
    sized_ = sized;
    thorough_ = thorough;
    waste_ = 0;
    next_look_ = tuning::kUnaidedWork;
    listing_ = false;
    if (reach_.built()) reach_ = {};
}

void SubsetWalk::start(const Group& want) {
    want_ = want;
    phase_ = Phase::choosing;
    picks_.clear();
    sum_ = 0;
    cursor_ = 0;
}

void SubsetWalk::narrow(const Group& want) {
    want_ = {intersect(want_.sum, want.sum), intersect(want_.size, want.size)};
}

void SubsetWalk::release() {
    reach_ = {};
    left_.release();
    right_.release();
    listing_ = false;
}

Group SubsetWalk::still_wanted() const {
    return {minus(want_.sum, sum_), minus(want_.size, std::ssize(picks_))};
}

namespace {

// The first position from `pick` on whose value meets the window with a later one, or, if that is allowed, alone.
int32_t first_of_pair(const Shelf& shelf, int32_t pick, Window sum, bool or_alone, Meter& meter) {
    const SortedValues& values = shelf.values;
    const int32_t from = pick;
    if (pick == shelf.size()) return pick;
    // The smallest partner that is large enough; it moves up the shelf as the pick moves down.
    auto partner = static_cast<int32_t>(first_where(pick + 1, shelf.size(),
                                                    [&](int64_t at) { return values[pick] + values[at] < sum.low; })) -
                   1;
    const int32_t first_partner = partner;
    while (pick < partner && !(or_alone && sum.contains(values[pick]))) {
        const int64_t both = values[pick] + values[partner];
        if (sum.contains(both)) break;
        pick += static_cast<int32_t>(both > sum.high);
        partner -= static_cast<int32_t>(both < sum.low);
    }
    meter.spend(20 + 3 * int64_t{pick - from + first_partner - partner});
    if (pick < partner) return pick;
    // No pair is left, but with negative values a later pick may still do alone.
    const auto alone =
        static_cast<int32_t>(first_where(pick, shelf.size(), [&](int64_t at) { return values[at] <= sum.high; }));
    return or_alone && alone < shelf.size() && values[alone] >= sum.low ? alone : shelf.size();
}

}  // namespace

// The first position from the cursor on that can lead to a subset, or the end of the shelf.
int32_t SubsetWalk::next_pick(const Shelf& shelf, Meter& meter) const {
    const SortedValues& values = shelf.values;
    const Group want = still_wanted();
    const Window more{std::max<int64_t>(want.size.low, 1), std::min<int64_t>(want.size.high, shelf.size() - cursor_)};
    if (more.empty()) return shelf.size();
    const int64_t largest = saturating_add(want.sum.high, -values.least({more.low - 1, more.high - 1}));
    int32_t pick = cursor_;
    if (values[pick] > largest) {
        pick = static_cast<int32_t>(first_where(pick, shelf.size(), [&](int64_t at) { return values[at] <= largest; }));
        meter.spend(25);
    }
    const bool two_at_most = more.high == 2 || (more.high > 2 && values.least({3, more.high}) > want.sum.high);
    if (two_at_most && more.low <= 2) return first_of_pair(shelf, pick, want.sum, more.low == 1, meter);
    for (; pick + more.low <= shelf.size(); pick = shelf.slots[pick].run_end) {
        if (values.most(more, pick) < want.sum.low) break;
        if (!reach_.built() || reach_.any(pick + 1, {minus(want.sum, values[pick]), minus(want.size, 1)})) return pick;
        meter.spend(20);
    }
    return shelf.size();
}

// With few picks to go, walking on is cheaper than a pass over both lists.
bool SubsetWalk::lists_beat_walking(const Shelf& shelf) const {
    const int64_t scan = left_.size() + right_.size();
    const int64_t items = shelf.size() - listed_from_;
    const int64_t picks_to_go = std::min(want_.size.high - std::ssize(picks_), items);
    if (picks_to_go <= 2) return false;
    int64_t walk = 8;
    for (int64_t pick = 1; pick < picks_to_go && walk < scan; ++pick) {
        walk += walk * (items - pick + 1) / pick;
    }
    return walk >= scan;
}

bool SubsetWalk::build_reach(const Shelf& shelf, int64_t room, int64_t affordable, Meter& meter) {
    if (reach_.built()) return false;
    const Reach::Shape shape = Reach::shape_for(shelf.values, envelope_, sized_, true);
    if (shape.bytes() > room - bytes()) return false;
    const int64_t work = Reach::work_for(shelf.values, shape);
    if (work > affordable) {
        next_look_ = std::min(next_look_, work);
        return false;
    }
    reach_ = Reach(shelf.values, shape, meter);
    return true;
}

void SubsetWalk::reset_lists(const Shelf& shelf) {
    // Negative items may still bring a larger sum back down.
    const int64_t highest = saturating_add(envelope_.sum.high, -shelf.values.smallest(shelf.values.negatives()));
    left_.reset(highest, envelope_.size.high);
    right_.reset(highest, envelope_.size.high);
    listed_from_ = shelf.size();
    listed_below_ = 0;
    listing_ = true;
}

bool SubsetWalk::absorb(SumList& list, const Shelf& shelf, int32_t position, int64_t room, Meter& meter) {
    const Shelf::Slot slot = shelf.slots[position];
    return list.absorb(shelf.values[position], slot.run_start, slot.run_end - slot.run_start,
                       room - bytes() + list.bytes(), meter);
}

// The lists may take over only runs that the current path has neither picked nor passed.
void SubsetWalk::invest(const Shelf& shelf, int64_t room, Meter& meter) {
    next_look_ = kHuge;
    const bool guided = build_reach(shelf, room, waste_, meter) || reach_.built();
    if (guided && (!sized_ || reach_.counts_sizes())) {
        listing_ = false;
        return;
    }
    if (!listing_) reset_lists(shelf);
    while (listed_from_ > 0) {
        const Shelf::Slot slot = shelf.slots[listed_from_ - 1];
        const int64_t copies = slot.run_end - slot.run_start;
        SumList& list = left_.size() <= right_.size() && left_.has_code_for(copies) ? left_ : right_;
        const int64_t price = (list.size() + 16) * (copies + 1) * copies * 2 * tuning::kMergeWork;
        if (waste_ < price || slot.run_start < cursor_ || want_.size.high - std::ssize(picks_) <= 2) {
            next_look_ = std::min(next_look_, price);
            return;
        }
        if (!absorb(list, shelf, slot.run_start, room, meter)) return;
        listed_from_ = slot.run_start;
    }
}

// One list takes the small items and the other the large: under a cap on the sum, that keeps both shortest.
void SubsetWalk::invest_thoroughly(const Shelf& shelf, int64_t room, Meter& meter) {
    if (!listing_) reset_lists(shelf);
    if (listed_below_ == listed_from_) {
        listed_from_ = 0;
        thorough_ = false;
        next_look_ = kHuge;
        return;
    }
    const bool guided = build_reach(shelf, room, (left_.size() + right_.size()) * 2 * tuning::kMergeWork, meter);
    const Shelf::Slot smallest = shelf.slots[listed_from_ - 1];
    const Shelf::Slot largest = shelf.slots[listed_below_];
    const bool right_can = right_.has_code_for(largest.run_end - largest.run_start);
    if (!guided && right_can && right_.size() < left_.size() && absorb(right_, shelf, listed_below_, room, meter)) {
        listed_below_ = largest.run_end;
    } else if (!guided && absorb(left_, shelf, smallest.run_start, room, meter)) {
        listed_from_ = smallest.run_start;
    } else {
        left_.release();
        right_.release();
        listing_ = false;
        thorough_ = false;
    }
}

Step SubsetWalk::next(const Shelf& shelf, int64_t room, Meter& meter) {
    while (thorough_ && !want_.sum.empty()) {
        if (meter.turn_over()) return Step::paused;
        invest_thoroughly(shelf, room, meter);
    }
    while (phase_ != Phase::over && !want_.sum.empty()) {
        if (meter.turn_over()) return Step::paused;
        if (phase_ == Phase::choosing && waste_ >= next_look_) invest(shelf, room, meter);
        const int64_t before = meter.spent();
        const Step step = advance(shelf, meter);
        waste_ += meter.spent() - before;
        if (step == Step::found) {
            waste_ -= std::min(waste_, tuning::kWorkPerSubset);
            return step;
        }
    }
    return Step::exhausted;
}

// One step. A subset comes after those that extend it, so fuller groups come first.
Step SubsetWalk::advance(const Shelf& shelf, Meter& meter) {
    if (phase_ == Phase::scanning) {
        const Step step = scan_.next(left_, right_, still_wanted(), meter);
        if (step != Step::exhausted) return step;
        phase_ = Phase::leaving;
    }
    if (phase_ == Phase::leaving) {
        phase_ = picks_.empty() ? Phase::over : Phase::choosing;
        if (picks_.empty()) return Step::exhausted;
        sum_ -= shelf.values[picks_.back()];
        cursor_ = shelf.slots[picks_.back()].run_end;
        picks_.pop_back();
        return Step::paused;
    }
    meter.spend(25);
    const int32_t pick = next_pick(shelf, meter);
    if (pick == shelf.size()) {
        phase_ = Phase::leaving;
        return want_.accepts(sum_, std::ssize(picks_)) ? Step::found : Step::paused;
    }
    if (listing_ && cursor_ <= listed_from_ && pick >= listed_from_ && lists_beat_walking(shelf)) {
        phase_ = Phase::scanning;
        scan_.begin(left_, right_, still_wanted().sum);
        meter.spend(40);
    } else {
        picks_.push_back(pick);
        sum_ += shelf.values[pick];
        cursor_ = pick + 1;
    }
    return Step::paused;
}

void SubsetWalk::append_pattern(const Shelf& shelf, Pattern& pattern) {
    for (const int32_t pick : picks_) {
        pattern.push_back(shelf.slots[pick].run);
    }
    if (phase_ != Phase::scanning) return;
    scanned_.clear();
    scan_.append_items(left_, right_, scanned_);
    std::ranges::sort(scanned_);
    for (const int32_t position : scanned_) {
        pattern.push_back(shelf.slots[position].run);
    }
}

}  // namespace kss
