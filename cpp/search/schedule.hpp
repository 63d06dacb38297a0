// Which engine runs when. The table is in schedule.cpp.
#pragma once

#include <memory>
#include <span>

#include "search/engine.hpp"

namespace kss {

struct ScheduledEngine {
    // Its name is also that in the statistics and the log.
    Technique technique;
    // Whether it can run on an instance whose features it supports. An engine's proofs can depend on this.
    bool (*applies)(const EngineContext&);
    std::unique_ptr<Engine> (*make)(const EngineContext&);

    // The rest affects only speed.

    // The work that the other engines do before it starts.
    int64_t (*starts_after)(const Instance&);
    // The length of its turns, where 1 is usual. See Engine::promising.
    double (*share)(const Instance&, bool promising);
    // Its part of the search's memory.
    double memory;
};

// The part of the search's memory for the bounds. With the parts of the engines that apply it stays below 1, as the
// allocator wastes some.
inline constexpr double kBoundsMemory = 1.0 / 16;

// In the order in which they take their turns.
std::span<const ScheduledEngine> schedule();

}  // namespace kss
