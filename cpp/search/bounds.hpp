// What can be proved about a goal without searching.
#pragma once

#include <optional>
#include <vector>

#include "search/frame.hpp"
#include "search/reach.hpp"
#include "search/residues.hpp"

namespace kss {

class Bounds {
public:
    explicit Bounds(const Instance& instance);

    // Nothing if the goal is refuted.
    [[nodiscard]] std::optional<Frame> frame(Goal goal) const;
    // The same, with a refutation recorded.
    std::optional<Frame> frame(Goal goal, Standing& standing) const;
    // Moves the bound to the hardest goal that frame() lets pass.
    void tighten(Standing& standing, Meter& meter) const;
    [[nodiscard]] int64_t frame_work() const;

    // From here on, windows shrink to the sums that a subset can reach. This costs `work` and keeps `bytes` at most,
    // or does nothing and returns false.
    bool learn_reach(const Standing& standing, int64_t work, int64_t bytes, Meter& meter);

    // From here on, frames respect the residues of the few values that lack a divisor common to the rest. That may cost
    // `work` a frame; otherwise it returns false.
    bool learn_residues(int64_t work, Meter& meter);

private:
    void weigh_heaviest_groups();
    [[nodiscard]] Frame first_frame(Goal goal) const;
    [[nodiscard]] Group narrowed(Group group) const;
    bool narrow_each(Frame& frame) const;
    [[nodiscard]] int64_t most_by_sizes(const Frame& frame) const;
    bool narrow_together(Frame& frame) const;
    bool narrow_spread(Frame& frame) const;
    [[nodiscard]] bool heaviest_groups_fit(const Frame& frame) const;
    [[nodiscard]] bool items_fit_bins(int64_t capacity) const;
    [[nodiscard]] bool enough_for_lightest_groups(const Frame& frame) const;
    [[nodiscard]] Goal obvious_bound(const Frame& frame) const;

    const Instance& instance_;
    // With every item placed and none negative: at index r, the least that the r heaviest groups hold together.
    std::vector<int64_t> heaviest_;
    int64_t largest_at_least_ = -kHuge;
    int64_t smallest_at_most_ = kHuge;
    Reach reach_;
    Group reach_envelope_;
    std::optional<Residues> residues_;
    bool sought_residues_ = false;
    bool uses_residues_ = false;
};

}  // namespace kss
