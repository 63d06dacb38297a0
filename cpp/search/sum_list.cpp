#include "search/sum_list.hpp"

#include <algorithm>
#include <bit>

#include "search/instance.hpp"

namespace kss {
namespace {

// Steps of an inner loop between two looks at the meter.
constexpr int64_t kStretch = 4096;
constexpr int64_t kMostItems = 255;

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

int64_t SumList::size_after(int64_t value, int64_t copies) const {
    return size() + extendable(value) * std::min(copies, largest_size_);
}

int64_t SumList::bytes_to_hold(int64_t entries) const {
    // Growing a vector holds its old storage beside the new.
    return bytes() + (entries + (entries - size())) * int64_t{sizeof(Entry)};
}

void SumList::absorb(int64_t value, int32_t first, int32_t copies, Meter& meter) {
    const Field field{first, used_bits(), (uint64_t{1} << width_of(copies)) - 1};
    const uint64_t one_more = (uint64_t{1} << field.shift) + (uint64_t{1} << kCountBits);
    fields_.insert(fields_.end(), width_of(copies), field);
    items_ += copies;
    const int64_t most_added = extendable(value);
    for (uint64_t taken = 0; taken < static_cast<uint64_t>(copies); ++taken) {
        // Only a subset with exactly `taken` copies takes another, so each arises once.
        const int64_t end = taken == 0 ? most_added : size();
        shifted_.clear();
        shifted_.reserve(most_added + 1);
        shifted_.resize(most_added + 1);
        int64_t count = 0;
        for (int64_t from = 0; from < end; from += kStretch) {
            const int64_t stop = std::min(from + kStretch, end);
            for (int64_t index = from; index < stop; ++index) {
                const Entry entry = entries_[index];
                if ((entry.code >> field.shift & field.mask) != taken) continue;
                shifted_[count] = {entry.sum + value, entry.code + one_more};
                count += entry.size() < largest_size_ && entry.sum + value <= highest_sum_ ? 1 : 0;
            }
            meter.spend(2 * (stop - from));
        }
        if (count == 0) break;
        shifted_.resize(count);
        merge_shifted(meter);
    }
    meter.spend(60);
}

// Merges from the top down, which needs no second list when there is room.
void SumList::merge_shifted(Meter& meter) {
    int64_t old = size();
    int64_t added = std::ssize(shifted_);
    BigVector<Entry> outgrown;
    if (old + added > static_cast<int64_t>(entries_.capacity())) outgrown.swap(entries_);
    entries_.resize(old + added);
    const Entry* source = outgrown.empty() ? entries_.data() : outgrown.data();
    const Entry* shifted = shifted_.data();
    Entry* target = entries_.data();
    while (old > 0 && added > 0) {
        const int64_t steps = std::min({old, added, kStretch});
        for (int64_t step = 0; step < steps; ++step) {
            const Entry* ours = &source[old - 1];
            const Entry* theirs = &shifted[added - 1];
            const bool take_ours = ours->sum > theirs->sum;
            target[old + added - 1] = *(take_ours ? ours : theirs);
            old -= static_cast<int64_t>(take_ours);
            added -= static_cast<int64_t>(!take_ours);
        }
        meter.spend(steps * tuning::kMergeWork);
    }
    std::copy_n(shifted, added, target);
    if (source != target) std::copy_n(source, old, target);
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

Step PairScan::next(const SumList& left, const SumList& right, const Group& want, Meter& meter) {
    const SumList::Entry* lefts = left.entries().data();
    const SumList::Entry* rights = right.entries().data();
    const auto [low, high] = want.sum;
    while (left_ < left.size() && top_ >= 0 && low <= high) {
        if (meter.turn_over()) return Step::paused;
        if (inside_) {
            const SumList::Entry& ours = lefts[left_];
            const int64_t from = right_;
            bool found = false;
            while (!found && right_ > 0 && ours.sum + rights[right_ - 1].sum >= low && from - right_ < kStretch) {
                --right_;
                found =
                    ours.sum + rights[right_].sum <= high && want.size.contains(ours.size() + rights[right_].size());
            }
            meter.spend(10 + 2 * (from - right_));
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
        meter.spend(5 + (at - left_ + top_ - top) * tuning::kScanWork);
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
