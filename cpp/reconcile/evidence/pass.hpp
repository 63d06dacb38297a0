// One pass: it makes matches of one strength among the lines that the stronger passes left free.
//
// It lists each anchor's candidates, judges their chance and drops the noise, and takes as many of the rest as it can,
// by set packing. An anchor with too many candidates to list is *crowded*. It takes its first one that is still open.
#pragma once

#include "reconcile/evidence/source.hpp"

namespace kss::reconciling::evidence {

// What the passes have made of a book so far.
struct Verdicts {
    // Its lines are those of the book.
    struct Made {
        Claim claim;
        double chance;
        bool splits_reference;  // It takes some lines of a discrepancy, which is then its rival.
    };

    explicit Verdicts(int32_t lines) : free(lines, 1), rival_of(lines, -1), discrepancy_of(lines, -1) {}

    Flags free;
    std::vector<Made> matches;
    int64_t bound = 0;
    std::vector<Claim> rivals;
    std::vector<int32_t> rival_of;        // for each line, its first candidate that was not made
    std::vector<int32_t> discrepancy_of;  // likewise a place among the rivals
};

// Counts of anchors.
struct Omissions {
    int64_t noisy = 0;
    int64_t cut_short = 0;
};

// If it throws, the matches are as they were.
Omissions run_pass(const Scene& scene, const Sources& sources, const Techniques& techniques, Verdicts& verdicts);

}  // namespace kss::reconciling::evidence
