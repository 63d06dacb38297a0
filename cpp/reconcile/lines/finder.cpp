#include "reconcile/lines/finder.hpp"

#include <algorithm>

#include "core/order.hpp"
#include "reconcile/two_pointers.hpp"

namespace kss::reconciling {

Step MatchFinder::find(int32_t anchor, WorkCounter& counter, const Visit& visit) {
    anchor_ = anchor;
    prepare_pool(counter);
    counter.spend(40);
    const LineClass& own = classes_[anchor];
    const int64_t entries = std::ssize(pool_);
    if (classes_.ledger().two_sided && left_entries_ == (own.is_left ? entries : 0)) return Step::exhausted;
    path_.assign(1, {0, own.value, {own.day, own.day}});
    if (size_ == 2) {
        const int64_t most = needed_after(path_.back()).high;
        const int64_t end = first_where(0, entries, [&](int64_t at) { return pool_[at].value > most; });
        return finish_with_one(end - 1, counter, visit);
    }
    for (int64_t from = 0; !counter.turn_over();) {
        const int64_t place = next_viable(from);
        counter.spend(10 + (place < 0 ? 0 : place - from));
        if (place >= 0 && std::ssize(path_) < size_ - 2) {
            extend(place);
            from = place + 1;
            continue;
        }
        if (place >= 0) {
            if (const Step step = finish_with_two(counter, visit); step != Step::exhausted) return step;
        }
        if (path_.size() == 1) return Step::exhausted;
        from = path_.back().next;
        path_.pop_back();
    }
    return Step::paused;
}

void MatchFinder::prepare_pool(WorkCounter& counter) {
    const bool later = scope_ == Scope::later;
    if (pool_day_ != classes_[anchor_].day) {
        pool_day_ = classes_[anchor_].day;
        const Window nearby = classes_.nearby(anchor_, later ? 0 : classes_.ledger().max_days);
        // Backwards, because the last line is sought from the top down, and the earliest of equal values should win.
        std::vector<int32_t> present;
        std::vector<int64_t> values;
        for (auto index = static_cast<int32_t>(nearby.high); index >= (later ? anchor_ : nearby.low); --index) {
            counter.spend(counts_[index] == 0 ? 1 : 30);
            if (counts_[index] == 0) continue;
            present.push_back(index);
            values.push_back(classes_[index].value);
        }
        pool_.clear();
        for (const int32_t at : ascending_order(values, counter.budget())) {
            for (int32_t copy = 0; copy < std::min<int64_t>(counts_[present[at]], size_ - 1); ++copy) {
                pool_.push_back({values[at], present[at], copy});
            }
        }
    } else if (later && counter.spent() - cleaned_at_ > 8 * std::ssize(pool_)) {
        std::erase_if(pool_,
                      [&](const Entry& each) { return each.index < anchor_ || each.copy >= counts_[each.index]; });
    } else {
        return;
    }
    sums_.assign(1, 0);
    left_entries_ = first_positive_ = 0;
    for (const Entry& entry : pool_) {
        sums_.push_back(sums_.back() + entry.value);
        first_positive_ += entry.value > 0 ? 0 : 1;
        left_entries_ += classes_[entry.index].is_left ? 1 : 0;
    }
    counter.spend(3 * std::ssize(pool_));
    cleaned_at_ = counter.spent();
}

// The sums that the remaining lines may have.
Window MatchFinder::needed_after(const Choice& choice) const {
    return {saturating_add(-tolerance_, -choice.sum), saturating_add(tolerance_, -choice.sum)};
}

// Adds an entry to the path, unless it may not be used, skips a copy of its class, or is too far away in time.
bool MatchFinder::extend(int64_t place) {
    const Entry& entry = pool_[place];
    const Choice& last = path_.back();
    if ((entry.copy > 0 && place != last.next) || (scope_ == Scope::later && entry.index < anchor_) ||
        entry.copy + (entry.index == anchor_ ? 1 : 0) >= counts_[entry.index]) {
        return false;
    }
    const int64_t day = classes_[entry.index].day;
    const Window days{std::min(last.days.low, day), std::max(last.days.high, day)};
    if (days.high - days.low > classes_.ledger().max_days) return false;
    path_.push_back({place + 1, last.sum + entry.value, days});
    return true;
}

// The first place at which the smallest of the remaining lines may lie, judged by sums alone, or -1.
int64_t MatchFinder::next_viable(int64_t from) const {
    const int64_t rest = size_ - std::ssize(path_);
    const int64_t entries = std::ssize(pool_);
    const int64_t end = entries - rest + 1;
    if (from >= end) return -1;
    const Window needed = needed_after(path_.back());
    const int64_t largest_others = sums_[entries] - sums_[end];
    const auto reaches = [&](int64_t at) { return pool_[at].value + largest_others >= needed.low; };
    const int64_t place = reaches(from) ? from : first_where(from, end, reaches);
    if (place == end) return -1;
    // A sum above zero takes a positive line, which may be far larger than the lines that follow this place.
    const int64_t last = needed.low > 0 ? std::max(place + rest - 1, first_positive_) : place + rest - 1;
    return sums_[place + rest - 1] - sums_[place] + pool_[last].value <= needed.high ? place : -1;
}

Step MatchFinder::finish_with_two(WorkCounter& counter, const Visit& visit) {
    const Window needed = needed_after(path_.back());
    const Entry* const pool = pool_.data();
    int64_t low = path_.back().next;
    int64_t high = std::ssize(pool_) - 1;
    for (; low < high; ++low) {
        counter.spend(4 + 2 * close_in(low, high, needed, [pool](int64_t at) { return pool[at].value; }));
        if (low == high || !extend(low)) continue;
        if (const Step step = finish_with_one(high, counter, visit); step != Step::exhausted) return step;
        path_.pop_back();
    }
    return Step::exhausted;
}

// `highest` is the last place whose value is not too large.
Step MatchFinder::finish_with_one(int64_t highest, WorkCounter& counter, const Visit& visit) {
    const int64_t least = needed_after(path_.back()).low;
    for (int64_t place = highest; place >= path_.back().next && pool_[place].value >= least; --place) {
        if (counter.turn_over()) return Step::paused;
        counter.spend(4);
        if (!extend(place)) continue;
        counter.spend(8 * size_);
        members_.assign(1, anchor_);
        bool has_both_sides = !classes_.ledger().two_sided;
        for (const Choice& choice : std::span(path_).subspan(1)) {
            members_.push_back(pool_[choice.next - 1].index);
            has_both_sides |= classes_[members_.back()].is_left != classes_[anchor_].is_left;
        }
        path_.pop_back();
        if (!has_both_sides) continue;
        std::ranges::sort(members_);
        if (!visit(members_)) return Step::found;
    }
    return Step::exhausted;
}

}  // namespace kss::reconciling
