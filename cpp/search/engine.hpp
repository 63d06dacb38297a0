// An engine is one way of finding answers or proofs. It runs a turn at a time beside the others, and shares what it
// finds through a state (state/incumbent.hpp). schedule.cpp lists the engines of an Instance, and
// solver/pack_search.cpp those of a packing.
#pragma once

#include <memory>
#include <vector>

#include "core/stats.hpp"
#include "core/work_counter.hpp"
#include "search/bounds/bounds.hpp"

namespace kss {

// What every engine of an Instance is built from.
struct EngineContext {
    const Instance& instance;
    const Bounds& bounds;
    int64_t memory_bytes;  // what its lists and tables may take
    uint64_t seed = 0;
};

template <class State>
class EngineFor {
public:
    virtual ~EngineFor() = default;

    // Works until the turn is over, or until there is nothing to do for now. It spends all its work on the counter,
    // which may throw Stopped.
    //
    // Turns of other engines, and of this engine's other subsearches, may run at the same time on other threads. Each
    // has its own copy of the state. The instance and the bounds do not change during a turn.
    virtual void advance(int subsearch, State& state, WorkCounter& counter) = 0;

    // Runs between rounds, while nothing else does. The engine may split into up to `most_subsearches` here.
    virtual void after_round(State& /*state*/, int /*most_subsearches*/) {}

    // How many turns it can take side by side. With 0 it has given up for good, and is destroyed.
    [[nodiscard]] virtual int subsearches() const { return 1; }

    // If not, it gets no turn until the state has changed.
    [[nodiscard]] virtual bool has_work(const State& /*state*/) const { return true; }
    // Whether it ends turns early in order to split. It then gets the rest of such a turn before the next round.
    [[nodiscard]] virtual bool pauses_to_split() const { return false; }

    // Whether it is in a phase that often ends the search. Its row of the schedule may then give it longer turns.
    [[nodiscard]] virtual bool promising() const { return false; }

    // What it has counted so far, for the statistics.
    [[nodiscard]] virtual std::vector<Count> counts() const { return {}; }
};

using Engine = EngineFor<SearchState>;

}  // namespace kss
