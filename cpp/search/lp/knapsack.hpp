// The pricing step of the pattern LP: the pattern of greatest weight whose sum and size lie within a group's windows.
//
// This is the dynamic program for the bounded knapsack problem, over exact sums. The copies of a value are split into
// pieces of 1, 2, 4, ... copies, which can make up any count, and each piece is taken or not. The LP's proofs need that
// no pattern weighs more than best() reports.
#pragma once

#include <span>
#include <vector>

#include "core/big_vector.hpp"
#include "core/work_counter.hpp"
#include "search/state/instance.hpp"

namespace kss {

class Knapsack {
public:
    // The table holds 32 bits a cell. So that nothing overflows, the positive weights of a pattern may add up to 2^25
    // at most.
    static constexpr int64_t kLightest = -(int64_t{1} << 26);

    // The size of the table for these items, none negative, within the envelope.
    static int64_t cells(const Instance& instance, std::span<const int32_t> counts, const Group& envelope);

    // `counts` and `weights` are per run. Weights below kLightest count as that, which can only overrate a pattern.
    void fill(const Instance& instance, std::span<const int32_t> counts, std::span<const int64_t> weights,
              const Group& envelope, WorkCounter& counter);

    // A pattern: its weight, and the cell from which to read it back. If there is none, the weight is kLightest.
    struct Pick {
        int64_t weight = kLightest;
        int64_t piece = 0;
        int64_t size = 0;
        int64_t sum = 0;
    };
    [[nodiscard]] int64_t pieces() const { return std::ssize(pieces_); }
    // The heaviest pattern within the windows, and the heaviest whose first piece is the given one.
    [[nodiscard]] Pick best(const Group& group) const { return best_from(0, group); }
    [[nodiscard]] Pick best_led_by(int64_t piece, const Group& group) const;
    // `led` says which of the two gave the pick.
    void read(Pick pick, bool led, Pattern& pattern) const;

private:
    // Copies of one run that go in together.
    struct Piece {
        int32_t run;
        int32_t copies;
        int64_t sum;
        int32_t weight;
    };

    template <class Visit>
    static void for_each_piece(const Instance& instance, std::span<const int32_t> counts, const Group& envelope,
                               Visit visit);
    [[nodiscard]] int64_t row(int64_t piece, int64_t size) const { return (piece * layers_ + size) * width_; }
    [[nodiscard]] int64_t size_of(const Piece& piece) const { return layers_ > 1 ? piece.copies : 0; }
    [[nodiscard]] Pick best_from(int64_t piece, const Group& group) const;

    std::vector<Piece> pieces_;
    int64_t layers_ = 1;  // one per size, or one for all sizes
    int64_t width_ = 0;
    BigVector<int32_t> table_;  // the greatest weight of the pieces from one on, per size and sum
};

}  // namespace kss
