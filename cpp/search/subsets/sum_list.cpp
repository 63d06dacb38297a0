#include "search/subsets/sum_list.hpp"

#include <algorithm>
#include <bit>
#include <iterator>
#include <numeric>

#include "core/assert.hpp"
#include "search/tuning.hpp"

namespace kss {
namespace {

// Steps of an inner loop between two looks at the counter.
constexpr int64_t kMergeStretch = 4096;
constexpr int64_t kLeap = 8;
constexpr SumEntry kEmptySubset{0, 0};

int width_of(int64_t copies) {
    return static_cast<int>(std::bit_width(static_cast<uint64_t>(copies)));
}

// Merges `others`, each moved by `step`, into the list. It works from the top down, so each entry lands at or above
// both places that are still to be read. `others` may therefore be the list itself.
void merge_into(BigVector<SumEntry>& entries, const SumEntry* others, int64_t count, SumEntry step,
                WorkCounter& counter) {
    int64_t own = std::ssize(entries);
    entries.resize(own + count);
    SumEntry* list = entries.data();
    while (own > 0 && count > 0) {
        const int64_t steps = std::min({own, count, kMergeStretch});
        for (int64_t left = steps; left > 0; --left) {
            const SumEntry ours = list[own - 1];
            const SumEntry theirs{others[count - 1].sum + step.sum, others[count - 1].code + step.code};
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
    KSS_ASSERT(std::ranges::is_sorted(entries, {}, &SumEntry::sum));
}

}  // namespace

void SumList::reset(int64_t highest_sum, int64_t largest_size) {
    inner_.entries.assign(1, kEmptySubset);
    outer_.entries.clear();
    inner_.items = outer_.items = 0;
    fields_.clear();
    size_ = 1;
    highest_sum_ = highest_sum;
    largest_size_ = largest_size;
}

void SumList::release() {
    *this = SumList(longest_plain_);
}

SumHalf SumList::half() const {
    return {inner_.entries, outer_.entries.empty() ? std::span(&kEmptySubset, 1) : outer_.entries};
}

int64_t SumList::work_per_subset() const {
    return half().plain() ? tuning::kPlainListWork : tuning::kSplitListWork;
}

bool SumList::has_code_for(int64_t copies) const {
    return used_bits() + width_of(copies) <= kCountBits && inner_.items + outer_.items + copies <= SumEntry::kMostItems;
}

// Storage that is never touched costs no time, so a plain list grows kLeap times over where memory allows.
bool SumList::reserve(Sorted& list, int64_t entries, int64_t shifted, int64_t memory_bytes, WorkCounter& counter) {
    const int64_t spare = (memory_bytes - bytes()) / int64_t{sizeof(SumEntry)};
    const auto more_shifted = shifted > static_cast<int64_t>(shifted_.capacity()) ? shifted : 0;
    const auto more_entries = entries > static_cast<int64_t>(list.entries.capacity()) ? entries : 0;
    if (more_shifted + more_entries > spare) return false;
    shifted_.clear();
    shifted_.reserve(shifted);
    if (more_entries == 0) return true;
    BigVector<SumEntry> larger;
    larger.reserve(std::max(entries, std::min({entries * kLeap, spare / 4, longest_plain_})));
    for (int64_t from = 0, size = std::ssize(list.entries); from < size; from += kMergeStretch) {
        larger.insert(larger.end(), list.entries.begin() + from,
                      list.entries.begin() + std::min(from + kMergeStretch, size));
        counter.spend(std::ssize(larger) - from);
    }
    list.entries.swap(larger);
    return true;
}

// Copies to shifted_ the entries before `end` that can take one more item of the run, and have exactly `taken` of it.
// That last condition is what makes each subset arise once.
void SumList::shift(const Sorted& list, int64_t end, Field field, uint64_t taken, SumEntry step, WorkCounter& counter) {
    shifted_.resize(shifted_.capacity());
    int64_t count = 0;
    for (int64_t from = 0; from < end; from += kMergeStretch) {
        const int64_t stop = std::min(from + kMergeStretch, end);
        for (int64_t index = from; index < stop; ++index) {
            const SumEntry entry = list.entries[index];
            if ((entry.code >> field.shift & field.mask) != taken) continue;
            shifted_[count] = entry;
            count += entry.size() < largest_size_ && entry.sum + step.sum <= highest_sum_ ? 1 : 0;
        }
        counter.spend(2 * (stop - from));
    }
    shifted_.resize(count);
}

bool SumList::add_run_to(Sorted& list, int64_t value, int32_t first, int32_t copies, int64_t memory_bytes,
                         WorkCounter& counter) {
    const int64_t size = std::ssize(list.entries);
    // These entries, from the first, can take the value without passing the highest sum.
    const int64_t extended =
        first_where(0, size, [&](int64_t at) { return list.entries[at].sum + value > highest_sum_; });
    const bool whole = copies == 1 && list.items < largest_size_;  // each of them takes the item
    const int64_t most = size + (value < 0 ? size : extended) * std::clamp<int64_t>(largest_size_, 0, copies);
    const int64_t longest = &list == &outer_ ? join::kLongestOuterList : join::kLongestInnerList;
    if (most > longest || !reserve(list, most, whole ? 0 : size + 1, memory_bytes, counter)) return false;
    const Field field{first, used_bits(), (uint64_t{1} << width_of(copies)) - 1};
    const SumEntry step{value, (uint64_t{1} << field.shift) + (uint64_t{1} << kCountBits)};
    std::fill_n(std::back_inserter(fields_), width_of(copies), field);
    list.items += copies;
    counter.spend(60);
    if (whole) {
        merge_into(list.entries, list.entries.data(), extended, step, counter);
        return true;
    }
    for (int32_t taken = 0; taken < copies; ++taken) {
        shift(list, taken == 0 ? extended : std::ssize(list.entries), field, taken, step, counter);
        if (shifted_.empty()) break;
        merge_into(list.entries, shifted_.data(), std::ssize(shifted_), step, counter);
    }
    return true;
}

bool SumList::add_run(int64_t value, int32_t first, int32_t copies, int64_t memory_bytes, WorkCounter& counter) {
    if (!has_code_for(copies)) return false;
    const bool inner_first = half().grows_inner(std::clamp<int64_t>(largest_size_, 0, copies) + 1, longest_plain_);
    if (inner_first && outer_.entries.empty()) {
        if (!add_run_to(inner_, value, first, copies, memory_bytes, counter)) return false;
        size_ = std::ssize(inner_.entries);
        return true;
    }
    const int64_t own_bytes = FourListJoin::bytes_for_half(memory_bytes, longest_plain_);
    if (own_bytes <= bytes()) return false;
    if (outer_.entries.empty()) outer_.entries.push_back(kEmptySubset);
    // An outer list that outgrew the inner one would make the runs of the join too short.
    const bool added =
        (inner_first && add_run_to(inner_, value, first, copies, own_bytes, counter)) ||
        (outer_.entries.size() < inner_.entries.size() && add_run_to(outer_, value, first, copies, own_bytes, counter));
    if (added) size_ = count_subsets(counter);
    return added;
}

// As the outer sums rise, the inner entries that they leave room for are fewer.
int64_t SumList::count_subsets(WorkCounter& counter) const {
    const auto [inner, outer] = half();
    const bool by_size = inner_.items + outer_.items > largest_size_;
    std::vector<int64_t> of_size(inner_.items + 1);
    for (const SumEntry& entry : inner.first(by_size ? inner.size() : 0)) {
        ++of_size[entry.size()];
    }
    int64_t subsets = 0;
    size_t end = inner.size();
    for (const SumEntry& entry : outer) {
        for (; end > 0 && entry.sum + inner[end - 1].sum > highest_sum_; --end) {
            --of_size[inner[end - 1].size()];
        }
        const int64_t sizes = by_size ? std::min(largest_size_ - entry.size(), inner_.items) + 1 : 0;
        subsets += by_size ? std::accumulate(of_size.begin(), of_size.begin() + std::max<int64_t>(sizes, 0), int64_t{0})
                           : static_cast<int64_t>(end);
    }
    counter.spend((by_size ? 2 * std::ssize(inner) : std::ssize(inner) - end) + 4 * std::ssize(outer));
    return subsets;
}

void SumList::append_items(const SumEntry& entry, std::vector<int32_t>& items) const {
    for (uint64_t left = entry.code & ((uint64_t{1} << kCountBits) - 1); left != 0;) {
        const Field& field = fields_[std::countr_zero(left)];
        const auto copies = static_cast<int32_t>(left >> field.shift & field.mask);
        left &= ~(field.mask << field.shift);
        for (int32_t copy = 0; copy < copies; ++copy) {
            items.push_back(field.first + copy);
        }
    }
}

Step SumListScan::next(const SumList& left, const SumList& right, const Group& want, int64_t memory_bytes,
                       WorkCounter& counter) {
    const auto size_fits = [size = want.size](const SumEntry& a, const SumEntry& b) {
        return size.contains(a.size() + b.size());
    };
    return scan_.next(left.half(), right.half(), want.sum, size_fits, memory_bytes, counter);
}

void SumListScan::append_items(const SumList& left, const SumList& right, std::vector<int32_t>& items) const {
    left.append_items(scan_.found()[0], items);
    right.append_items(scan_.found()[1], items);
}

}  // namespace kss
