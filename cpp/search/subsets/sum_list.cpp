#include "search/subsets/sum_list.hpp"

#include <algorithm>
#include <bit>

#include "search/state/instance.hpp"

namespace kss {
namespace {

// Steps of an inner loop between two looks at the meter.
constexpr int64_t kStretch = 4096;
constexpr int64_t kMostItems = 255;
constexpr int64_t kLeap = 8;

int width_of(int64_t copies) {
    return static_cast<int>(std::bit_width(static_cast<uint64_t>(copies)));
}

}  // namespace

void SumList::reset(int64_t highest_sum, int64_t largest_size) {
    entries_.assign(1, {0, 0});
    fields_.clear();

    items_ = 0;
    highest_sum_ = highest_sum;
    largest_size_ = largest_size;
}

void SumList::release() {
    *this = {};
}

bool SumList::has_code_for(int64_t copies) const {
    return used_bits() + width_of(copies) <= kCountBits && items_ + copies <= kMostItems;
}

int64_t SumList::extendable(int64_t value) const {
    return first_where(0, size(), [&](int64_t at) { return entries_[at].sum + value > highest_sum_; });
}

// Storage that is never touched costs no time, so it grows by leaps where there is room.
bool SumList::reserve(int64_t entries, int64_t shifted, int64_t memory_bytes, WorkCounter& counter) {
    const int64_t spare = (memory_bytes - bytes()) / int64_t{sizeof(Entry)};
    const auto more_shifted = shifted > static_cast<int64_t>(shifted_.capacity()) ? shifted : 0;
    const auto more_entries = entries > static_cast<int64_t>(entries_.capacity()) ? entries : 0;
    if (more_shifted + more_entries > spare) return false;
    shifted_.clear();
    shifted_.reserve(shifted);
    if (more_entries == 0) return true;
    BigVector<Entry> larger;
    larger.reserve(std::max(entries, std::min(entries * kLeap, spare / 4)));
    for (int64_t from = 0; from < size(); from += kStretch) {
        larger.insert(larger.end(), entries_.begin() + from, entries_.begin() + std::min(from + kStretch, size()));
        counter.spend(std::ssize(larger) - from);
    }
    entries_.swap(larger);
    return true;
}

// Fills shifted_ from the entries before `end` that have exactly `taken` copies in the field, so each subset arises
// once.
void SumList::shift(int64_t end, Field field, uint64_t taken, Entry step, WorkCounter& counter) {
    shifted_.resize(shifted_.capacity());
    int64_t count = 0;
    for (int64_t from = 0; from < end; from += kStretch) {
        const int64_t stop = std::min(from + kStretch, end);
        for (int64_t index = from; index < stop; ++index) {
            const Entry entry = entries_[index];
            if ((entry.code >> field.shift & field.mask) != taken) continue;
            shifted_[count] = entry;
            count += entry.size() < largest_size_ && entry.sum + step.sum <= highest_sum_ ? 1 : 0;
        }
        counter.spend(2 * (stop - from));
    }
    shifted_.resize(count);
}

bool SumList::add_run(int64_t value, int32_t first, int32_t copies, int64_t memory_bytes, WorkCounter& counter) {
    const int64_t extended = extendable(value);
    const bool whole = copies == 1 && items_ < largest_size_;  // every entry that is small enough takes the item
    const int64_t most = size() + (value < 0 ? size() : extended) * std::clamp<int64_t>(largest_size_, 0, copies);
    if (!has_code_for(copies) || !reserve(most, whole ? 0 : size() + 1, memory_bytes, counter)) return false;
    const Field field{first, used_bits(), (uint64_t{1} << width_of(copies)) - 1};
    const Entry step{value, (uint64_t{1} << field.shift) + (uint64_t{1} << kCountBits)};
    fields_.insert(fields_.end(), width_of(copies), field);
    items_ += copies;
    counter.spend(60);
    if (whole) {
        merge(entries_.data(), extended, step, counter);
        return true;
    }
    for (int32_t taken = 0; taken < copies; ++taken) {
        shift(taken == 0 ? extended : size(), field, taken, step, counter);
        if (shifted_.empty()) break;
        merge(shifted_.data(), std::ssize(shifted_), step, counter);
    }
    return true;
}

// From the top down, each entry lands at or above both places still to be read, so `others` may be the list itself.
void SumList::merge(const Entry* others, int64_t count, Entry step, WorkCounter& counter) {
    int64_t own = size();
    entries_.resize(own + count);
    Entry* list = entries_.data();
    while (own > 0 && count > 0) {
        const int64_t steps = std::min({own, count, kStretch});
        for (int64_t left = steps; left > 0; --left) {
            const Entry ours = list[own - 1];
            const Entry theirs{others[count - 1].sum + step.sum, others[count - 1].code + step.code};
            const auto take_ours = static_cast<int64_t>(ours.sum > theirs.sum);
            const auto mask = static_cast<uint64_t>(-take_ours);
            list[own + count - 1] = {std::max(ours.sum, theirs.sum), (ours.code & mask) | (theirs.code & ~mask)};
            own -= take_ours;
            count += take_ours - 1;
        }
        counter.spend(steps * tuning::kMergeWork);
    }
    for (; count > 0; --count) {
        list[count - 1] = {others[count - 1].sum + step.sum, others[count - 1].code + step.code};
    }
}

void SumList::append_items(const Entry& entry, std::vector<int32_t>& items) const {
    for (uint64_t left = entry.code & ((uint64_t{1} << kCountBits) - 1); left != 0;) {
        const Field& field = fields_[std::countr_zero(left)];
        const auto copies = static_cast<int32_t>(left >> field.shift & field.mask);
        left &= ~(field.mask << field.shift);
        for (int32_t copy = 0; copy < copies; ++copy) {
            items.push_back(field.first + copy);
        }
    }
}

void PairScan::begin(const SumList& left, const SumList& right, Window sum) {
    const auto lefts = left.entries();
    const auto rights = right.entries();
    inside_ = false;
    left_ = first_where(0, left.size(), [&](int64_t at) { return lefts[at].sum + rights.back().sum >= sum.low; });
    if (left_ == left.size()) return;
    top_ = first_where(0, right.size(), [&](int64_t at) { return lefts[left_].sum + rights[at].sum > sum.high; }) - 1;
}

Step PairScan::next(const SumList& left, const SumList& right, const Group& want, WorkCounter& counter) {
    const SumList::Entry* lefts = left.entries().data();
    const SumList::Entry* rights = right.entries().data();
    const auto [low, high] = want.sum;
    while (left_ < left.size() && top_ >= 0 && low <= high) {
        if (counter.turn_over()) return Step::paused;
        if (inside_) {
            const SumList::Entry& ours = lefts[left_];
            const int64_t from = right_;
            bool found = false;
            while (!found && right_ > 0 && ours.sum + rights[right_ - 1].sum >= low && from - right_ < kStretch) {
                --right_;
                found =
                    ours.sum + rights[right_].sum <= high && want.size.contains(ours.size() + rights[right_].size());
            }
            counter.spend(10 + 2 * (from - right_));
            if (found) return Step::found;
            inside_ = from - right_ == kStretch;
            left_ += inside_ ? 0 : 1;
            continue;
        }
        int64_t at = left_;
        int64_t top = top_;
        for (int64_t steps = std::min({left.size() - at, top + 1, kStretch}); steps > 0; --steps) {
            const int64_t sum = lefts[at].sum + rights[top].sum;
            const auto under = static_cast<int64_t>(sum < low);
            const auto over = static_cast<int64_t>(sum > high);
            if (under + over == 0) {
                inside_ = true;
                break;
            }
            at += under;
            top -= over;
        }
        counter.spend(5 + (at - left_ + top_ - top) * tuning::kScanWork);
        left_ = at;
        top_ = top;
        right_ = top + 1;
    }
    return Step::exhausted;
}

int64_t PairScan::sum(const SumList& left, const SumList& right) const {
    return left.entries()[left_].sum + right.entries()[right_].sum;
}

void PairScan::append_items(const SumList& left, const SumList& right, std::vector<int32_t>& items) const {
    left.append_items(left.entries()[left_], items);
    right.append_items(right.entries()[right_], items);
}

}  // namespace kss
