// Lists the subsets of a shelf that meet a group's windows, each multiset once, and can pause between any two steps.
#pragma once

#include <vector>

#include "search/reach.hpp"
#include "search/shelf.hpp"
#include "search/sum_list.hpp"

namespace kss {

// It walks depth first, largest items first. Whenever the walk has wasted as much work as an aid would cost, it builds
// the aid: for narrow values the sums that each tail of the shelf reaches, after which no step is in vain; for wide
// ones two sorted lists that take over the tail of the shelf, one run at a time, to meet in the middle.
class SubsetWalk {
public:
    // Drops the aids. Until the next call the shelf must stay the same, and windows within `envelope`. `sized` says
    // that size windows ask more than follows from the sums. A `thorough` caller wants every subset, so aids come
    // first.
    void prepare(const Group& envelope, bool sized, bool thorough = false);
    void start(const Group& want);
    void narrow(const Group& want);

    // The aids stay within `room` bytes.
    Step next(const Shelf& shelf, int64_t room, Meter& meter);
    // Appends the runs of the subset just found, in ascending order.
    void append_pattern(const Shelf& shelf, Pattern& pattern);

    [[nodiscard]] int64_t bytes() const { return reach_.bytes() + left_.bytes() + right_.bytes(); }
    void release();

private:
    enum class Phase : std::uint8_t { choosing, scanning, leaving, over };

    Step advance(const Shelf& shelf, Meter& meter);
    [[nodiscard]] Group still_wanted() const;
    int32_t next_pick(const Shelf& shelf, Meter& meter) const;
    [[nodiscard]] bool lists_beat_walking(const Shelf& shelf) const;
    bool build_reach(const Shelf& shelf, int64_t room, int64_t affordable, Meter& meter);
    bool absorb(SumList& list, const Shelf& shelf, int32_t position, int64_t room, Meter& meter);
    void reset_lists(const Shelf& shelf);
    void invest(const Shelf& shelf, int64_t room, Meter& meter);
    void invest_thoroughly(const Shelf& shelf, int64_t room, Meter& meter);

    Group envelope_;
    Group want_;
    bool sized_ = false;
    bool thorough_ = false;

    Phase phase_ = Phase::over;
    std::vector<int32_t> picks_;  // positions on the shelf
    int64_t sum_ = 0;
    int32_t cursor_ = 0;  // the first position not yet tried as the next pick

    int64_t waste_ = 0;
    int64_t next_look_ = 0;  // the waste at which another aid may be affordable
    Reach reach_;
    SumList left_;
    SumList right_;
    PairScan scan_;
    bool listing_ = false;
    int32_t listed_from_ = 0;   // the lists hold the positions from here on
    int32_t listed_below_ = 0;  // while investing thoroughly, also those below this
    std::vector<int32_t> scanned_;
};

}  // namespace kss
