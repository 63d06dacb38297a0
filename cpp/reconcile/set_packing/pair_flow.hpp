// Solves a part in which every column is one left and one right line, as a flow of least cost.
//
// It is the Hungarian method with sparse shortest paths (Jonker and Volgenant, 1987). The left lines join one at a
// time. Dijkstra's algorithm finds the cheapest way to make room for each: an alternating path that ends at a free
// right line, or that gives up a left line. Potentials keep the lengths non-negative, and each step leaves the best
// solution for the lines so far. Lengths are whole Costs, so the preferences are met exactly too.
#pragma once

#include <optional>

#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

bool has_only_pairs(const SetSystem& sets);

// The preferences that a flow follows. Each step makes it slower.
enum class FlowCosts : std::uint8_t {
    none,  // it starts from the suggested amounts, and the turn does not end it
    without_positions,
    all,
};

// A solution with the most matches, and the cheapest by these costs. Nothing if the turn ends first.
std::optional<Solution> match_pairs(const SetSystem& sets, FlowCosts costs, WorkCounter& counter);

}  // namespace kss::reconciling
