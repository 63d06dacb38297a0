// Lists the subsets of all items in ascending order of sum, without holding them all at once.
//
// It takes one *band* of sums at a time, enumerates the subsets within it, and sorts them. A band that turns out
// crowded is cut to its lower half on the way, and the next band starts just above the cut, so each subset still
// belongs to exactly one band. A sparse band makes the next one wider.
#pragma once

#include "search/state/pattern_list.hpp"
#include "search/subsets/subset_enumerator.hpp"

namespace kss {

class SumBands {
public:
    enum class Status : std::uint8_t { listing, complete, too_large };

    // For the subsets that fit `envelope`. A band with more than `most_per_band` is always cut, unless they all have
    // one sum. All patterns have the kind 0.
    SumBands(const Instance& instance, const Group& envelope, int64_t memory_bytes,
             int64_t most_per_band = tuning::kMostSweptSubsets / 2);

    // Later bands need only the subsets that fit these narrower windows.
    void narrow(const Group& envelope) { envelope_ = envelope; }

    // Opens the band that starts at the sum `low`. Subsets of earlier bands stay if their sums are `keep_from` or more.
    void open(int64_t low, int64_t keep_from, WorkCounter& counter);
    // Lists at most one more subset of the open band.
    Status step(WorkCounter& counter);

    [[nodiscard]] Window band() const { return band_; }
    // Once the band is complete: by ascending sum, those kept from earlier bands and then its own.
    [[nodiscard]] const PatternList& subsets() const { return subsets_; }
    [[nodiscard]] int64_t first_of_band() const { return first_of_band_; }

private:
    void finish(int64_t wanted, WorkCounter& counter);
    void halve(WorkCounter& counter);

    const Instance& instance_;
    Group envelope_;
    int64_t memory_bytes_;
    int64_t most_per_band_;
    AvailableItems available_;
    SubsetEnumerator enumerator_;
    Pattern pattern_;
    PatternList subsets_;
    Window band_;
    int64_t width_;  // of the next band
    int64_t first_of_band_ = 0;
    int64_t band_work_ = 0;
};

}  // namespace kss
