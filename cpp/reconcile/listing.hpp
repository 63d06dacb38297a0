// Lists all possible matches, one size after another, as the columns of a SetSystem.
//
// A match that contains a smaller one is left out. The smaller one could replace it in any answer, which would keep
// the number of matches and use fewer lines.
#pragma once

#include "reconcile/lines/sweep.hpp"
#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

class Listing {
public:
    Listing(const Classes& classes, bool only_minimal, std::span<const Match> known, Budget& budget)
        : classes_(classes), only_minimal_(only_minimal), known_(known.begin(), known.end()), budget_(budget) {}

    // Goes on with the next size, charges the work to `turn`, and returns whether that size is done. Throws
    // OutOfMemory, after which it must not be called again.
    bool advance(int64_t& turn);

    // All matches of up to this many lines are listed.
    [[nodiscard]] int64_t size() const { return size_; }
    [[nodiscard]] int64_t matches() const { return all_ ? all_->width() : 0; }
    // Its rows are the classes, and it suggests the matches of this answer. There must be a match.
    const SetSystem& sets(const Answer& suggestion);
    [[nodiscard]] Answer answer_of(const Solution& solution) const;

private:
    // The classes of one match after another.
    struct Chunk {
        std::vector<int32_t> members;
        Reservation memory;
    };

    [[nodiscard]] bool contains_smaller(std::span<const int32_t> members) const;
    void add_columns(std::span<const Chunk> chunks, int64_t size);
    bool trace(const Match& known);

    const Classes& classes_;
    bool only_minimal_;
    std::vector<Match> known_;  // those of the known answer that no column stands for yet
    Budget& budget_;
    int64_t size_ = 1;
    std::optional<SetSystem> all_;
    std::optional<AnchorSweep> sweep_;  // of the next size
    std::vector<Chunk> chunks_;
};

}  // namespace kss::reconciling
