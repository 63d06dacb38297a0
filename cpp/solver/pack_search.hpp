// The search for the cheapest packing, and for the proof that none is cheaper.
#pragma once

#include "search/patterns/packing_state.hpp"
#include "search/recorder.hpp"
#include "solver/options.hpp"

namespace kss {

// Improves the state until it is settled or close enough, or the budget's work is spent. Throws Stopped.
void search_packing(const Options& options, PackingState& state, Recorder& recorder, Budget& budget);

}  // namespace kss
