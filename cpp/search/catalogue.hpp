// Every pattern that a group can have in an answer that meets a goal: the cache of cached iterative weakening.
#pragma once

#include "search/bounds.hpp"
#include "search/pattern_list.hpp"
#include "search/subset_walk.hpp"

namespace kss {

// It starts from the goal of beating the best answer, and whenever it holds more than it wants, halves the distance
// from the goal to the bound and drops what no longer fits. So one pass finds the easiest goal that it can afford.
class Catalogue {
public:
    enum class State : std::uint8_t { listing, complete, too_large, overtaken };

    // It aims at `wanted` patterns, or more if listing them is costly, and holds `most` at the very most.
    Catalogue(const Frame& frame, int64_t wanted, int64_t most);

    // `overtaken` means that the goal has been refuted.
    State list(const Bounds& bounds, Standing& standing, int64_t room, Meter& meter);

    [[nodiscard]] const Frame& frame() const { return frame_; }
    // Once complete: by kind, and within a kind by descending sum.
    [[nodiscard]] const PatternList& patterns() const { return patterns_; }

private:
    bool harden(const std::optional<Frame>& frame, Meter& meter);
    void finish(Meter& meter);

    Frame frame_;
    int64_t wanted_;
    int64_t most_;
    int64_t work_ = 0;
    int32_t kind_ = 0;
    Shelf shelf_;
    SubsetWalk walk_;
    Pattern pattern_;
    PatternList patterns_;
};

}  // namespace kss
