// The two-pointer scan of meeting in the middle (Horowitz and Sahni). Given two lists in ascending order of `sum`, it
// visits the pairs, one entry from each, whose sums add up to within a window.
//
// The left pointer moves up and the right one moves down. A right entry that is too large for one left entry is too
// large for all later ones, so no pair is missed, and the scan takes time linear in the lists and the pairs visited.
#pragma once

#include <algorithm>
#include <span>

#include "core/window.hpp"
#include "core/work_counter.hpp"

namespace kss {

// The work of passing an entry that has no partner, and of testing a pair.
struct ScanWork {
    int64_t per_skip;
    int64_t per_pair;
};

class PairScan {
public:
    // Neither list may be empty, or change during the scan.
    template <class Entry>
    void begin(std::span<const Entry> lefts, std::span<const Entry> rights, Window sum) {
        inside_ = false;
        left_ =
            first_where(0, std::ssize(lefts), [&](int64_t at) { return lefts[at].sum + rights.back().sum >= sum.low; });
        if (left_ == std::ssize(lefts)) return;
        top_ = first_where(0, std::ssize(rights),
                           [&](int64_t at) { return lefts[left_].sum + rights[at].sum > sum.high; }) -
               1;
    }

    // Finds the next pair within `sum` for which accept(left, right) holds. The window may shrink between calls.
    template <class Entry, class Accept>
    Step next(std::span<const Entry> lefts, std::span<const Entry> rights, Window sum, Accept accept, ScanWork work,
              WorkCounter& counter) {
        while (left_ < std::ssize(lefts) && top_ >= 0 && !sum.empty()) {
            if (counter.turn_over()) return Step::paused;
            if (!inside_) {
                counter.spend(5 + work.per_skip * skip(lefts, rights, sum));
                continue;
            }
            const Entry& ours = lefts[left_];
            const int64_t from = right_;
            bool found = false;
            while (!found && right_ > 0 && ours.sum + rights[right_ - 1].sum >= sum.low && from - right_ < kStretch) {
                --right_;
                found = ours.sum + rights[right_].sum <= sum.high && accept(ours, rights[right_]);
            }
            counter.spend(10 + work.per_pair * (from - right_));
            if (found) return Step::found;
            inside_ = from - right_ == kStretch;
            left_ += inside_ ? 0 : 1;
        }
        return Step::exhausted;
    }

    // The positions of the pair just found.
    [[nodiscard]] int64_t left() const { return left_; }
    [[nodiscard]] int64_t right() const { return right_; }

private:
    // Steps of an inner loop between two looks at the counter.
    static constexpr int64_t kStretch = 4096;

    // Moves the pointers until their pair lies within the window, and returns the steps taken. Which pointer moves is
    // unpredictable, so that is not a branch.
    template <class Entry>
    int64_t skip(std::span<const Entry> lefts, std::span<const Entry> rights, Window sum) {
        int64_t at = left_;
        int64_t top = top_;
        for (int64_t steps = std::min<int64_t>({std::ssize(lefts) - at, top + 1, kStretch}); steps > 0; --steps) {
            const int64_t both = lefts[at].sum + rights[top].sum;
            const auto under = static_cast<int64_t>(both < sum.low);
            const auto over = static_cast<int64_t>(both > sum.high);
            if (under + over == 0) {
                inside_ = true;
                break;
            }
            at += under;
            top -= over;
        }
        const int64_t taken = at - left_ + top_ - top;
        left_ = at;
        top_ = top;
        right_ = top + 1;
        return taken;
    }

    int64_t left_ = 0;
    int64_t top_ = 0;      // no later entry on the right is small enough for this left one
    int64_t right_ = 0;    // the pairs from here up to top_ have been visited
    bool inside_ = false;  // whether this left entry has partners, and so right_ is in use
};

}  // namespace kss
