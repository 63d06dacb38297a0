#include "search/subsets/sum_list.hpp"

#include <algorithm>
#include <bit>
#include <iterator>

#include "core/assert.hpp"
#include "search/tuning.hpp"

namespace kss {
namespace {

// Steps of an inner loop between two looks at the counter.
constexpr int64_t kMergeStretch = 4096;
// The size of a subset must fit the top byte of its code.
constexpr int64_t kMostListedItems = 255;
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
    return used_bits() + width_of(copies) <= kCountBits && items_ + copies <= kMostListedItems;
}

// How many entries, from the first, can take this value without passing the highest sum.
int64_t SumList::extendable(int64_t value) const {
    return first_where(0, size(), [&](int64_t at) { return entries_[at].sum + value > highest_sum_; });
}

// Storage that is never touched costs no time, so it grows kLeap times over where memory allows.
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
    for (int64_t from = 0; from < size(); from += kMergeStretch) {
        larger.insert(larger.end(), entries_.begin() + from, entries_.begin() + std::min(from + kMergeStretch, size()));
        counter.spend(std::ssize(larger) - from);
    }
    entries_.swap(larger);
    return true;
}

// Copies to shifted_ the entries before `end` that can take one more item of the run, and have exactly `taken` of it.
// That last condition is what makes each subset arise once.
void SumList::shift(int64_t end, Field field, uint64_t taken, Entry step, WorkCounter& counter) {
    shifted_.resize(shifted_.capacity());
    int64_t count = 0;
    for (int64_t from = 0; from < end; from += kMergeStretch) {
        const int64_t stop = std::min(from + kMergeStretch, end);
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
    std::fill_n(std::back_inserter(fields_), width_of(copies), field);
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

// Merges `others`, each moved by `step`, into the list. It works from the top down, so each entry lands at or above
// both places that are still to be read. `others` may therefore be the list itself.
void SumList::merge(const Entry* others, int64_t count, Entry step, WorkCounter& counter) {
    int64_t own = size();
    entries_.resize(own + count);
    Entry* list = entries_.data();
    while (own > 0 && count > 0) {
        const int64_t steps = std::min({own, count, kMergeStretch});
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
    KSS_ASSERT(std::ranges::is_sorted(entries_, {}, &Entry::sum));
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

Step SumListScan::next(const SumList& left, const SumList& right, const Group& want, WorkCounter& counter) {
    const auto size_fits = [size = want.size](const SumList::Entry& a, const SumList::Entry& b) {
        return size.contains(a.size() + b.size());
    };
    return scan_.next(left.entries(), right.entries(), want.sum, size_fits, kWork, counter);
}

int64_t SumListScan::sum(const SumList& left, const SumList& right) const {
    return left.entries()[scan_.left()].sum + right.entries()[scan_.right()].sum;
}

void SumListScan::append_items(const SumList& left, const SumList& right, std::vector<int32_t>& items) const {
    left.append_items(left.entries()[scan_.left()], items);
    right.append_items(right.entries()[scan_.right()], items);
}

}  // namespace kss
