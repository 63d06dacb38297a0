// Thins out two lists of keys to the *candidates*: a few that include every key with a partner in the other list.
//
// A left key and a right key are partners if the left is from 0 to 2^kSlackBits - 1 above the right, modulo 2^32. Their
// cells in a filter are then the same or neighbours. So one list sets its cells' bits, and a key of the other list is
// dropped if both of its bits are clear. The lists take turns at that, one by the low bits of its keys and the other by
// the high ones.
#pragma once

#include <array>
#include <span>

#include "core/big_vector.hpp"
#include "join/join_kernels.hpp"
#include "join/tuning.hpp"

namespace kss::join {

class Sieve {
public:
    static constexpr int64_t kBytesPerKey =
        2 * (sizeof(Key) + sizeof(int32_t)) + sizeof(int32_t) + kFirstBitsPerKey / 4;

    // Where to write the `count` keys of the left side (0) or the right (1), and up to kOverrun more.
    Key* keys_for(int side, int64_t count, int64_t capacity);
    // Only about the low `varying_bits` of the keys differ. A wrong guess costs time, and loses no partner.
    void sift(int varying_bits);
    // The indices of the keys that are left, in ascending order.
    [[nodiscard]] std::span<const int32_t> candidates(int side) const {
        return std::span(sides_[side].indices).first(sides_[side].count);
    }

    [[nodiscard]] int64_t bytes() const;

private:
    struct Side {
        BigVector<Key> keys;
        BigVector<int32_t> indices;
        int64_t count = 0;
        bool whole = true;  // no pass has thinned it, and its indices are not yet set
    };

    void thin(int side, int cell_bits, int shift);

    std::array<Side, 2> sides_;
    BigVector<uint32_t> words_;
    BigVector<int32_t> passed_;
};

}  // namespace kss::join
