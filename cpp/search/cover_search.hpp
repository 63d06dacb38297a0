// Looks for disjoint patterns in a catalogue, one for each group, branching on the scarcest item or kind of group.
#pragma once

#include "search/losses.hpp"
#include "search/pattern_list.hpp"
#include "search/prover.hpp"

namespace kss {

// The most patterns that a cover search of this instance can hold in `room` bytes; 0 if it has too many items.
int64_t most_cover_patterns(const Instance& instance, int64_t room);

// `patterns` is a complete catalogue for the frame's goal or an easier one.
std::unique_ptr<Prover> make_cover_search(const Frame& frame, const PatternList& patterns, Pruning pruning,
                                          const Losses* losses = nullptr);

}  // namespace kss
