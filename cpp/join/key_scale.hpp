// Turns sums into keys of 32 bits that add up as the sums do, and that stay close where the sums are close.
//
// A key is a sum's residue modulo about 2^28 times the width of the window, scaled to 32 bits. The modulus is not a
// whole number, so that it does not resonate with round values. In integers: drop some low bits of the sum, multiply by
// a factor modulo 2^64, and keep the top half.
//
// Take one entry from each of four lists, whose sums add up to within the window. Each sum, and the window's low end,
// loses less than 1 when its low bits are dropped. So the four together, less the low end, plus 3, lie from 0 to
// (width >> drop) + 4. The factor takes that to below 13 * 2^32. Keeping only the top halves loses less than 4 more.
// With another 3, the four keys therefore add up to between 0 and 15, modulo 2^32.
#pragma once

#include <algorithm>
#include <bit>

#include "core/window.hpp"
#include "join/join_kernels.hpp"

namespace kss::join {

// high - low, which may pass kHuge. The window must not be empty.
inline uint64_t width_of(Window window) {
    return static_cast<uint64_t>(window.high) - static_cast<uint64_t>(window.low);
}

class KeyScale {
public:
    KeyScale() = default;
    // Its keys also serve any window within this one, which lies within 2^62 either way.
    explicit KeyScale(Window sums)
        : width_(width_of(sums)),
          drop_(std::max(static_cast<int>(std::bit_width(width_)) - kKeptBits, 0)),
          factor_(kSpan / ((width_ >> drop_) + 4)),
          low_(sums.low >> drop_) {}

    [[nodiscard]] uint64_t width() const { return width_; }

    // For three of the lists.
    [[nodiscard]] Key key(int64_t sum) const { return scaled(sum >> drop_); }
    // For the fourth, which carries the offsets.
    [[nodiscard]] Key offset_key(int64_t sum) const {
        return scaled(static_cast<uint64_t>(sum >> drop_) - static_cast<uint64_t>(low_) + 3) + 3;
    }

    // About how many of the low bits of a key vary among these sums.
    [[nodiscard]] int varying_bits(Window sums) const {
        const WideProduct span = wide_product(width_of(sums) >> drop_, factor_);
        return span.high != 0 ? 32 : static_cast<int>(std::bit_width(span.low >> 32));
    }

private:
    // Of the window's width. With fewer, the 4 that rounding adds to it would matter.
    static constexpr int kKeptBits = 12;
    // Eight times the golden ratio, which is below 13, times 2^32.
    static constexpr uint64_t kSpan = 55'595'224'520;
    static_assert(kSpan >> 32 < (1 << kSlackBits) - 3);

    [[nodiscard]] Key scaled(uint64_t shortened) const { return static_cast<Key>(shortened * factor_ >> 32); }

    uint64_t width_ = 0;
    int drop_ = 0;
    uint64_t factor_ = 0;
    int64_t low_ = 0;
};

}  // namespace kss::join
