// Sets of items as a few words of bits, for the cover search.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "core/arithmetic.hpp"

namespace kss {

// A set with j items of a run has the bits of that run's first j positions. So one set fits within another, with equal
// values not told apart, exactly if its bits do.
template <int kWords>
struct ItemMask {
    static constexpr int kBits = 64 * kWords;
    std::array<uint64_t, kWords> words;

    void flip(int bit) { words[word_of(bit)] ^= uint64_t{1} << (bit & 63); }

    [[nodiscard]] bool any() const {
        uint64_t all = 0;
        for (const uint64_t word : words) {
            all |= word;
        }
        return all != 0;
    }

    // The mask must have a bit set.
    [[nodiscard]] int first() const {
        int word = 0;
        while (word + 1 < kWords && words[word] == 0) {
            ++word;
        }
        return 64 * word + std::countr_zero(words[word]);
    }

    [[nodiscard]] bool test(int bit) const { return (words[word_of(bit)] >> (bit & 63) & 1) != 0; }

    template <class Visit>
    void for_each(Visit visit) const {
        for (int word = 0; word < kWords; ++word) {
            for (uint64_t left = words[word]; left != 0; left &= left - 1) {
                visit(64 * word + std::countr_zero(left));
            }
        }
    }

    ItemMask operator~() const {
        return combine(*this, [](uint64_t a, uint64_t) { return ~a; });
    }
    ItemMask operator&(const ItemMask& other) const {
        return combine(other, [](uint64_t a, uint64_t b) { return a & b; });
    }
    ItemMask operator|(const ItemMask& other) const {
        return combine(other, [](uint64_t a, uint64_t b) { return a | b; });
    }
    ItemMask operator^(const ItemMask& other) const {
        return combine(other, [](uint64_t a, uint64_t b) { return a ^ b; });
    }

private:
    static int word_of(int bit) { return kWords == 1 ? 0 : bit >> 6; }

    template <class Operation>
    [[nodiscard]] ItemMask combine(const ItemMask& other, Operation operation) const {
        ItemMask result{};
        for (int word = 0; word < kWords; ++word) {
            result.words[word] = operation(words[word], other.words[word]);
        }
        return result;
    }
};

// Counts how many masks hold each bit, all bits at once: plane p holds bit p of every count.
template <int kWords>
class BitCounts {
public:
    using Mask = ItemMask<kWords>;

    // No count may pass `most`.
    explicit BitCounts(int64_t most) : planes_used_(static_cast<int>(std::bit_width(static_cast<uint64_t>(most)))) {
        std::fill_n(planes_.begin(), std::max(planes_used_, 2), Mask{});
    }

    void add(const Mask& mask) { carry_from(0, mask); }

    // Four masks for little more than the price of one, by carry-save addition.
    void add(const Mask& a, const Mask& b, const Mask& c, const Mask& d) {
        const Mask first = add_two(0, a, b);
        const Mask second = add_two(0, c, d);
        carry_from(2, add_two(1, first, second));
    }

    [[nodiscard]] Mask nonzero() const {
        Mask any{};
        for (int plane = 0; plane < planes_used_; ++plane) {
            any = any | planes_[plane];
        }
        return any;
    }

    [[nodiscard]] int64_t of(int bit) const {
        int64_t count = 0;
        for (int plane = planes_used_ - 1; plane >= 0; --plane) {
            count = 2 * count + (planes_[plane].test(bit) ? 1 : 0);
        }
        return count;
    }

    // Narrows `among`, which must have a bit set, to the bits with the lowest count, and returns that count.
    int64_t keep_rarest(Mask& among) const {
        int64_t count = 0;
        for (int plane = planes_used_ - 1; plane >= 0; --plane) {
            const Mask lower = among & ~planes_[plane];
            count = 2 * count + (lower.any() ? 0 : 1);
            if (lower.any()) among = lower;
        }
        return count;
    }

private:
    Mask add_two(int plane, const Mask& a, const Mask& b) {
        const Mask either = a ^ b;
        const Mask carry = (a & b) | (either & planes_[plane]);
        planes_[plane] = planes_[plane] ^ either;
        return carry;
    }

    void carry_from(int plane, Mask carry) {
        for (; plane < planes_used_; ++plane) {
            const Mask next = planes_[plane] & carry;
            planes_[plane] = planes_[plane] ^ carry;
            carry = next;
        }
    }

    int planes_used_;
    std::array<Mask, 32> planes_;
};

}  // namespace kss
