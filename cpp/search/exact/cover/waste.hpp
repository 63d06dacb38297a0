// The *waste* of a group is how far its sum stays from one end of its window. The open groups must reach a certain
// total together, so they share one budget of waste: under a cap, it is their capacity less the items that they must
// hold.
#pragma once

#include <span>
#include <vector>

#include "core/window_arithmetic.hpp"

namespace kss {

class Waste {
public:
    // open[kind] groups have a sum in sums[kind], and together a sum in `total`. Waste is measured from the high ends
    // or from the low ends, whichever gives the smaller budget.
    Waste(std::span<const Window> sums, std::span<const int32_t> open, Window total) : ends_(sums.begin(), sums.end()) {
        const int64_t from_high_budget = budget(open, total);
        from_high_ = false;
        from_high_ = from_high_budget <= budget(open, total);
    }

    [[nodiscard]] bool from_high() const { return from_high_; }

    [[nodiscard]] int64_t of(int32_t kind, int64_t sum) const {
        return from_high_ ? saturating_add(ends_[kind].high, -sum) : saturating_add(sum, -ends_[kind].low);
    }

    // The most that these groups waste together, if their total is in `total`. kHuge stands for no limit.
    [[nodiscard]] int64_t budget(std::span<const int32_t> open, Window total) const {
        WideSum budget;
        budget.add(from_high_ ? -total.low : total.high);
        for (size_t kind = 0; kind < open.size(); ++kind) {
            budget.add(from_high_ ? ends_[kind].high : -ends_[kind].low, open[kind]);
        }
        return budget.clamped();
    }

    // The least and the most that one open group wastes, once the windows have narrowed to `sums`.
    [[nodiscard]] Window range(std::span<const Window> sums, std::span<const int32_t> open) const {
        Window range = kNoSum;
        for (int32_t kind = 0; kind < std::ssize(open); ++kind) {
            if (open[kind] > 0) range = hull(hull(range, of(kind, sums[kind].low)), of(kind, sums[kind].high));
        }
        return range;
    }

private:
    std::vector<Window> ends_;
    bool from_high_ = true;
};

}  // namespace kss
