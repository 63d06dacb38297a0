// One way of finding answers or proofs, run a turn at a time beside the others.
#pragma once

#include <memory>

#include "search/bounds/bounds.hpp"

namespace kss {

// What every engine is built from.
struct EngineContext {
    const Instance& instance;
    const Bounds& bounds;
    int64_t memory_bytes;  // the bytes that its tables may take
    uint64_t seed = 0;
};

class Engine {
public:
    virtual ~Engine() = default;

    // Works until the turn is over, or there is nothing to do for now. Lanes run at the same time, each with its own
    // copy of the standing.
    virtual void advance(int subsearch, SearchState& state, WorkCounter& counter) = 0;
    // Between rounds, alone. It may use up to `most_subsearches` lanes in the next one.
    virtual void after_round(SearchState& /*state*/, int /*most_subsearches*/) {}
    // None once it has given up for good.
    [[nodiscard]] virtual int subsearches() const { return 1; }
    // Its claim on the work of a round, where 1 is usual.
    [[nodiscard]] virtual double share() const { return 1; }
};

}  // namespace kss
