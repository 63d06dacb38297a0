// Placement: a complete search under any rules. Each step either puts an item in a group, or forbids it there, and then
// propagates (narrowing.hpp).
//
// Forbidding also covers every undecided item of the same run, and, if the group is empty, every empty group of its
// kind. An answer with one of those pairs is the mirror image of an answer that the first branch has seen (orbital
// branching; Ostrowski, Linderoth, Rossi and Smriglio, 2011).
#pragma once

#include <memory>

#include "search/engine.hpp"
#include "search/exact/exact_search.hpp"

namespace kss {

enum class Branching : std::uint8_t {
    by_item,       // the large items and those that rules have stranded first; good where the rules are hard to keep
    by_group,      // one group after another; good where the windows are narrow
    every_answer,  // likewise, and it finds each answer exactly once
};

// Whether the instance has rules, and the search fits the memory.
bool placement_fits(const Instance& instance, int64_t memory_bytes);
std::unique_ptr<ExactSearch> make_placement_search(const GoalWindows& windows, Branching branching);

inline bool placement_applies(const EngineContext& context) {
    return placement_fits(context.instance, context.memory_bytes);
}
// The first aims to beat the best answer, and the second starts at the bound.
std::unique_ptr<Engine> make_item_placement(const EngineContext& context);
std::unique_ptr<Engine> make_group_placement(const EngineContext& context);

}  // namespace kss
