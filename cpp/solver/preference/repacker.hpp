// Packs the pieces of some bins anew at the same cost, by a depth-first search that lists each bin's contents lazily.
//
// The cost that is left buys only so much room (see Stock), which tells how full the next bin must be. Remainders that
// have led nowhere are remembered. There are two ways to branch:
//
// Bin by bin (Korf's bin completion): the next bin holds the first piece that is left. Unless a rule asks for a least
// number of items, it may as well take pieces from later bins until none fits. For a long offcut, one bin is set aside
// and gets whatever the others leave over.
//
// Pattern by pattern, from the most repeats r: a piece with c copies left then takes at least ceil(c / r) places in the
// patterns to come, and those must fit into as many bins as there may be patterns.
#pragma once

#include <array>
#include <deque>

#include "core/random.hpp"
#include "solver/options.hpp"
#include "solver/preference/order.hpp"
#include "solver/preference/tuning.hpp"

namespace kss::cutting {

// What the new bins must meet. Each packing that is found tightens the limit that `prefer` names.
struct Wish {
    Prefer prefer = Prefer::least_waste;
    int64_t length = kHuge;    // at most, in all
    int64_t offcut = 0;        // at least, in one bin
    int64_t patterns = kHuge;  // at most
};

// The wish that these cuts just meet, if `margin` is 0, or just fail, if it is 1.
Wish wish_for(const Order& order, std::span<const Cut> cuts, Prefer prefer, int64_t margin);

class Repacker {
public:
    Repacker(const Order& order, int64_t memory_bytes);

    // Looks for the best packing of the cuts' pieces into these bars until the turn is over. True if it has tried all.
    // With `random`, pieces are tried in a varied order. Searches with the same `task` share their memory, and so must
    // have the same pieces and bars, and wishes that never get looser. Throws Stopped, and is then good only for
    // found().
    bool search(std::span<const Cut> cuts, std::vector<Bar> bars, const Wish& wish, uint64_t task, Random* random,
                WorkCounter& counter);
    // The best packing of the last search; empty if none met the wish.
    std::vector<Cut>& found() { return found_; }

private:
    // The copies of a piece in this search.
    struct Lot {
        int32_t piece;
        const Profile* profile;
        int64_t weight;
        int64_t left;
        uint64_t hash;
    };
    struct Candidate {
        Lot* lot;
        int64_t weight;
        int64_t most;    // copies in one bin
        int64_t onward;  // the weight of that many of it, and of each later candidate
    };
    // Bins that are being filled alike.
    struct Level {
        Bar* bar = nullptr;
        int64_t repeats = 0;
        bool needs_first = false;  // of the candidates
        bool is_plain = false;     // whether it is full exactly if no candidate's weight fits
        std::vector<Candidate> candidates;
        std::vector<std::pair<Lot*, int64_t>> contents;
    };
    // No packing follows from the remainder with this hash, with so many patterns of at most so many repeats.
    struct DeadEnd {
        uint64_t hash = 0;
        int32_t patterns = 0;
        int32_t repeats = 0;
    };
    struct KnownReach {
        uint64_t hash = 0;
        int64_t reach = 0;
    };

    void take_pieces(std::span<const Cut> cuts, Random* random);
    void try_each_bin_aside();

    void branch(int64_t most_repeats);
    void branch_on_bins(std::span<Lot> lots);
    void branch_on_patterns(std::span<Lot> lots, int64_t most_repeats);
    void put_aside(Lot& lot);
    void open(Bar& bar, int64_t repeats, std::span<Lot> lots, int64_t least_load);
    void fill(Level& level, size_t from, int64_t load, int64_t size, int64_t least_load);
    void close(Level& level, int64_t load, int64_t size);
    void finish();

    [[nodiscard]] bool is_full(const Level& level, int64_t load, int64_t size) const;
    [[nodiscard]] int64_t room_aside() const;
    [[nodiscard]] Cut cut_of(const Level& level) const;
    [[nodiscard]] bool gives_up() {
        return gave_up_ =
                   gave_up_ || counter_->turn_over() || depth_ + 3 * static_cast<int64_t>(open_levels_) > kMostDepth;
    }
    int64_t most_reach();
    void use(Bar& bar, int64_t count);
    void take(Lot& lot, int64_t copies);
    void hold(const Level& level, int64_t sign);
    void remember(const DeadEnd& dead_end);

    const Order* order_;
    std::optional<Holding> holding_;  // of the last level, if there are tallies
    std::optional<Holding> holding_aside_;
    bool has_floors_ = false;
    std::vector<DeadEnd> dead_ends_;
    int64_t most_dead_ends_;
    int64_t remembered_ = 0;
    std::array<KnownReach, 256> reaches_{};
    std::deque<Level> levels_;

    // Of the present search.
    WorkCounter* counter_ = nullptr;
    Wish wish_;
    Stock stock_;
    std::vector<Lot> lots_;
    int64_t unit_ = 1;     // divides every weight
    int64_t longest_ = 0;  // reach of a bar
    bool by_pattern_ = false;
    bool fills_up_ = false;  // whether only full bins are tried
    bool gave_up_ = false;
    std::vector<Cut> found_;

    // Of the present node.
    int64_t depth_ = 0;
    size_t open_levels_ = 0;
    int64_t items_ = 0;  // left, as are the next two
    int64_t weight_ = 0;
    int64_t cost_ = 0;
    int64_t length_ = 0;  // used
    uint64_t hash_ = 0;
    uint64_t bars_hash_ = 0;
    std::vector<uint64_t> patterns_;  // the distinct ones so far, if they are counted
    Level aside_;
    int64_t load_aside_ = 0;
    int64_t size_aside_ = 0;
};

}  // namespace kss::cutting
