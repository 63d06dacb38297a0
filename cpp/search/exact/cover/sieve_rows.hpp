// The patterns of one node of a cover search, in the form that the sieve (sieve.hpp) reads.
#pragma once

#include <array>
#include <span>

#include "core/big_vector.hpp"
#include "core/work_counter.hpp"

namespace kss {

// A waste and a cost in one word, so that one subtraction takes both from what is left and shows if either runs out.
// Each is below 2^kBits.
struct Amounts {
    static constexpr int kBits = 30;
    uint64_t both;

    static Amounts of(int64_t waste, int64_t cost) { return {static_cast<uint64_t>(cost << 32 | waste)}; }
    [[nodiscard]] uint32_t waste() const { return static_cast<uint32_t>(both); }
    [[nodiscard]] uint32_t cost() const { return static_cast<uint32_t>(both >> 32); }

    Amounts operator-(Amounts other) const { return {both - other.both}; }
    // After one subtraction: whether neither amount is negative.
    [[nodiscard]] bool valid() const { return (both & (uint64_t{1} << 63 | uint64_t{1} << 31)) == 0; }
    [[nodiscard]] bool covers(Amounts other) const { return (*this - other).valid(); }

    [[nodiscard]] Amounts lower(Amounts other) const {
        return of(std::min(waste(), other.waste()), std::min(cost(), other.cost()));
    }
    [[nodiscard]] Amounts upper(Amounts other) const {
        return of(std::max(waste(), other.waste()), std::max(cost(), other.cost()));
    }
};
inline constexpr Amounts kMostAmounts{((uint64_t{1} << Amounts::kBits) - 1) * ((uint64_t{1} << 32) + 1)};

// A pattern: the bits that it takes, and what it wastes and costs. Or a path: the bits taken, and the amounts left.
struct SieveRow {
    uint64_t bits;
    Amounts amounts;
};

// The rows lie in one *bucket* for each required bit, which holds those whose lowest bit it is.
class SieveRows {
public:
    static constexpr int kMostBits = 63;

    // The lowest `required` bits must each be taken. A row that has none of them is left out.
    SieveRows(std::span<const SieveRow> rows, int bits, int required, WorkCounter& counter);

    [[nodiscard]] int bits() const { return bits_; }
    [[nodiscard]] int required() const { return required_; }
    [[nodiscard]] int64_t bytes() const { return bytes_of(rows_) + bytes_of(columns_) + bytes_of(least_); }

    struct Selection {
        uint64_t taken;    // rows with one of these bits are left out
        Amounts discount;  // so are those with less than this, and it is taken off the others
        Amounts most;      // after the discount
    };
    // Copies some rows of a bucket to the start of `out`, which grows if need be, and returns how many.
    int64_t select(int bucket, const Selection& selection, BigVector<SieveRow>& out, WorkCounter& counter) const;

private:
    void fill_buckets(std::span<const SieveRow> rows, WorkCounter& counter);
    void fill_columns(WorkCounter& counter);

    int bits_;
    int required_;
    BigVector<SieveRow> rows_;  // by bucket, then by cost, then by waste
    std::array<int64_t, kMostBits + 1> starts_{};
    // For each bit, which rows have it, at 64 rows a word.
    int64_t words_ = 0;
    BigVector<uint64_t> columns_;
    // At [bucket + word]: the least amounts among the bucket's rows in that word and the later ones.
    BigVector<Amounts> least_;
};

}  // namespace kss
