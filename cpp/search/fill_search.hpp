// Bin completion: fills one group after another, each from a walk over the items still free.
#pragma once

#include <vector>

#include "search/dominance.hpp"
#include "search/failures.hpp"
#include "search/prover.hpp"
#include "search/subset_walk.hpp"

namespace kss {

// It takes any instance and needs no memory beyond its path, which is on the heap. Groups of one kind get their
// patterns in descending lexicographic order.
class FillSearch final : public Prover {
public:
    FillSearch(const Frame& frame, Pruning pruning);

    Step run(int64_t room, Meter& meter) override;
    [[nodiscard]] Assignment answer() const override;
    void harden(const Frame& frame) override;
    [[nodiscard]] bool tied_to_goal() const override { return dominance_.tied_to_goal(); }
    std::unique_ptr<Prover> split(int64_t room) override;

private:
    enum class Stage : std::uint8_t { entering, walking, missing, spent };

    struct Level {
        int32_t kind = 0;
        int64_t group = 0;
        Tally tally;  // of the levels before
        Stage stage = Stage::entering;
        int32_t first_run = 0;               // no earlier run may be used
        int32_t forced = Dominance::kNoRun;  // the group must take one item of this run
        bool ordered = false;                // whether the previous pattern limits this one
        int64_t version = 0;                 // of the frame that `want` comes from
        Group want;
        Pattern pattern;
        SubsetWalk walk;
    };

    // What the kinds from some kind on ask for together.
    struct Demand {
        Extent sums;
        Extent sizes;
        int64_t impossible = 0;
        int64_t highest = -kHuge;
    };

    [[nodiscard]] int64_t spare_misses(const Level& level) const;
    [[nodiscard]] Group wanted(const Level& level) const;
    [[nodiscard]] Group beyond_forced(const Level& level) const;
    const Shelf& shelf(int64_t room, Meter& meter);
    void descend(int64_t group, Tally tally);
    void enter(Level& level, int64_t room, Meter& meter);
    Step walk(Level& level, int64_t room, Meter& meter);
    bool admits(const Level& level);
    void take(std::span<const int32_t> runs, int32_t change);
    void leave(int64_t room);
    void put_back(Level& level);
    [[nodiscard]] bool remembers(const Level& level) const;

    const Instance* instance_;
    Frame frame_;
    int64_t version_ = 0;
    Pruning pruning_;
    Dominance dominance_;
    Failures failures_;
    bool has_keys_ = false;
    std::vector<Demand> demands_;
    std::vector<int32_t> free_;  // per run

    std::vector<Level> levels_;
    int64_t depth_ = 0;  // the levels in use
    int64_t walk_bytes_ = 0;
    // A ring: when memory is short, a level restocks its shelf on the way back.
    std::vector<Shelf> shelves_;
    std::vector<int64_t> shelf_depths_;

    // Lanes share out the paths of this length by hash.
    int64_t dealt_depth_;
    uint64_t lane_ = 0;
    uint64_t lanes_ = 1;
    int64_t work_ = 0;
    int64_t shared_work_ = 0;  // the part that every lane repeats
};

}  // namespace kss
