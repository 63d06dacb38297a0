// Lists the subsets of a shelf that meet a group's windows, each multiset once, and can pause between any two steps.
#pragma once

#include <vector>

#include "search/subsets/available_items.hpp"
#include "search/subsets/sum_bitset.hpp"
#include "search/subsets/sum_list.hpp"

namespace kss {

// It walks depth first, largest items first. Whenever the walk has wasted as much work as an aid would cost, it builds
// the aid: for narrow values the sums that each tail of the shelf reaches, after which no step is in vain; for wide
// ones two sorted lists that take over the tail of the shelf, one run at a time, to meet in the middle.
class SubsetEnumerator {
public:
    // Drops the aids. Until the next call the shelf must stay the same, and windows within `envelope`. `sized` says
    // that size windows ask more than follows from the sums. A `eager` caller wants every subset, so aids come
    // first.
    void prepare(const Group& envelope, bool sized, bool eager = false);
    void start(const Group& want);
    void narrow(const Group& want);

    // The aids stay within `memory_bytes` bytes.
    Step next(const AvailableItems& available, int64_t memory_bytes, WorkCounter& counter);
    // Appends the runs of the subset just found, in ascending order.
    void append_pattern(const AvailableItems& available, Pattern& pattern);

    [[nodiscard]] int64_t bytes() const { return bitset_.bytes() + left_.bytes() + right_.bytes(); }
    void release();

private:
    enum class Phase : std::uint8_t { choosing, scanning, leaving, over };

    Step advance(const AvailableItems& available, WorkCounter& counter);
    [[nodiscard]] Group still_wanted() const;
    int32_t next_pick(const AvailableItems& available, WorkCounter& counter) const;
    [[nodiscard]] bool scan_beats_branching(const AvailableItems& available) const;
    bool build_bitset(const AvailableItems& available, int64_t memory_bytes, int64_t affordable, WorkCounter& counter);
    bool add_run(SumList& list, const AvailableItems& available, int32_t position, int64_t memory_bytes,
                 WorkCounter& counter);
    void reset_lists(const AvailableItems& available);
    void grow_indexes(const AvailableItems& available, int64_t memory_bytes, WorkCounter& counter);
    void grow_indexes_eagerly(const AvailableItems& available, int64_t memory_bytes, WorkCounter& counter);

    Group envelope_;
    Group want_;
    bool sized_ = false;
    bool eager_ = false;

    Phase phase_ = Phase::over;
    std::vector<int32_t> picks_;  // positions on the shelf
    int64_t sum_ = 0;
    int32_t cursor_ = 0;  // the first position not yet tried as the next pick

    int64_t waste_ = 0;
    int64_t next_look_ = 0;  // the waste at which another aid may be affordable
    SumBitset bitset_;
    SumList left_;
    SumList right_;
    PairScan scan_;
    bool listing_ = false;
    int32_t listed_from_ = 0;   // the lists hold the positions from here on
    int32_t listed_below_ = 0;  // while investing thoroughly, also those below this
    std::vector<int32_t> scanned_;
};

}  // namespace kss
