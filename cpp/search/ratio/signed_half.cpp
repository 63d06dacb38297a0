#include "search/ratio/signed_half.hpp"

#include "join/four_list_join.hpp"
#include "search/tuning.hpp"

namespace kss {

// A three-way merge of the list with itself: the item left out, in the first group, and in the second.
bool SignedHalf::add_to(BigVector<SumEntry>& list, int64_t value, std::array<int64_t, 2> caps, int64_t memory_bytes,
                        WorkCounter& counter) {
    const int64_t length = 3 * std::ssize(list);
    const int64_t longest = &list == &outer_ ? join::kLongestOuterList : join::kLongestInnerList;
    if (length > longest || bytes() + length * int64_t{sizeof(SumEntry)} > memory_bytes) return false;
    const uint64_t bit = uint64_t{1} << values_.size();
    const uint64_t one_more = uint64_t{1} << SumEntry::kItemBits;
    const std::array<SumEntry, 3> steps{{{0, 0}, {value, bit + one_more}, {-value, (bit << kMostItems) + one_more}}};
    values_.push_back(value);
    total_ += value;
    const bool capped = total_ > std::min(caps[0], caps[1]);
    std::array<size_t, 3> next{};
    const auto head = [&](int way) { return next[way] < list.size() ? list[next[way]].sum + steps[way].sum : kHuge; };
    BigVector<SumEntry> merged;
    merged.reserve(length);
    for (int64_t step = 0; step < length; ++step) {
        int way = head(1) < head(0) ? 1 : 0;
        way = head(2) < head(way) ? 2 : way;
        const SumEntry entry{head(way), list[next[way]].code + steps[way].code};
        ++next[way];
        const int64_t first = capped ? first_sum(entry) : 0;
        if (!capped || (first <= caps[0] && first - entry.sum <= caps[1])) merged.push_back(entry);
        counter.spend(capped ? 20 : 10);
    }
    thinned_ = static_cast<double>(merged.size()) < tuning::kThinnedSignedList * static_cast<double>(length);
    list.swap(merged);
    return true;
}

// The caps cannot thin out the pairs of two lists, so while they bite, one list is better for as long as it fits.
bool SignedHalf::add(int64_t value, std::array<int64_t, 2> caps, int64_t memory_bytes, WorkCounter& counter) {
    if (std::ssize(values_) == kMostItems) return false;
    const bool inner_first = half().grows_inner(3, longest_plain_);
    if (inner_first && half().plain()) return add_to(inner_, value, caps, memory_bytes, counter);
    const int64_t own_bytes = FourListJoin::bytes_for_half(memory_bytes, longest_plain_);
    return ((inner_first || thinned_) && add_to(inner_, value, caps, own_bytes, counter)) ||
           (outer_.size() < inner_.size() && add_to(outer_, value, caps, own_bytes, counter));
}

}  // namespace kss
