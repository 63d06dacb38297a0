#include "search/subsets/sum_bands.hpp"

#include <algorithm>
#include <tuple>

#include "core/window_arithmetic.hpp"

namespace kss {

SumBands::SumBands(const Instance& instance, const Group& envelope, int64_t memory_bytes, int64_t most_per_band)
    : instance_(instance),
      envelope_(envelope),
      memory_bytes_(memory_bytes),
      most_per_band_(most_per_band),
      width_(std::max<int64_t>(instance.values.smallest(std::min<int64_t>(instance.items(), 2)), 1)) {
    available_.assign(instance, instance.run_lengths());
    enumerator_.prepare(envelope, instance.sized());
}

void SumBands::open(int64_t low, int64_t keep_from, WorkCounter& counter) {
    counter.spend(200 + 20 * subsets_.size());
    subsets_.filter([&](const PatternList::Entry& entry) { return entry.sum >= keep_from; });
    first_of_band_ = subsets_.size();
    band_ = {low, std::min(saturating_add(low, width_ - 1), envelope_.sum.high)};
    enumerator_.start({band_, envelope_.size});
    band_work_ = 0;
}

SumBands::Status SumBands::step(WorkCounter& counter) {
    const int64_t before = counter.spent();
    const Step result = enumerator_.next(available_, memory_bytes_ / 2, counter);
    band_work_ += counter.spent() - before;
    if (result == Step::paused) return Status::listing;
    // A band should hold enough subsets to repay the scan that lists it.
    const int64_t wanted =
        std::min(std::max(band_work_ / tuning::kWorkPerBandSubset, tuning::kFewestSubsetsPerBand), most_per_band_ / 2);
    if (result == Step::exhausted) {
        finish(wanted, counter);
        return Status::complete;
    }
    pattern_.clear();
    enumerator_.append_pattern(available_, pattern_);
    counter.spend(40 + 8 * std::ssize(pattern_));
    const bool fits = subsets_.add(instance_.sum_of(pattern_), 0, pattern_, memory_bytes_ / 2);
    if (!fits || subsets_.size() > tuning::kMostSweptSubsets) return Status::too_large;
    if (subsets_.size() - first_of_band_ > 2 * wanted && band_.low < band_.high) halve(counter);
    return Status::listing;
}

void SumBands::halve(WorkCounter& counter) {
    band_.high = middle({band_.low, band_.high - 1});
    width_ = band_.high - band_.low + 1;
    enumerator_.narrow({band_, envelope_.size});
    counter.spend(20 * subsets_.size());
    subsets_.filter([&](const PatternList::Entry& entry) { return entry.sum <= band_.high; });
}

void SumBands::finish(int64_t wanted, WorkCounter& counter) {
    if (subsets_.size() - first_of_band_ < wanted / 2) width_ = saturating_mul(width_, 2);
    counter.spend(60 * subsets_.size());
    std::ranges::sort(subsets_.entries(), [](const PatternList::Entry& a, const PatternList::Entry& b) {
        return std::tie(a.sum, a.start) < std::tie(b.sum, b.start);
    });
}

}  // namespace kss
