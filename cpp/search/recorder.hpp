// Writes what the engines do into a call's statistics.
#pragma once

#include "core/stats.hpp"
#include "core/work_counter.hpp"
#include "search/engine.hpp"

namespace kss {

// The name under which the statistics show presolve and the bounds.
inline constexpr const char* kPresolveName = name_of(Source::presolve);

class Recorder {
public:
    // One that writes nothing, for a search of some other problem than the caller's.
    Recorder() = default;
    // `unit` is what presolve divided the scores by.
    Recorder(Stats& stats, Objective objective, int64_t unit) : stats_(&stats), objective_(objective), unit_(unit) {}

    // Credits the engine with whatever is new in the state.
    void findings(const char* engine, const SearchState& state) const;
    void effort(const char* engine, int64_t work, double seconds) const;
    void counts(const char* name, const Engine& engine) const;

    // Runs `step`, and credits the engine with its effort and findings even if it throws.
    template <class Work>
    void run(const char* engine, const SearchState& state, const WorkCounter& counter, Work step) const {
        const Stopwatch stopwatch;
        const int64_t before = counter.spent();
        const auto credit = [&] {
            effort(engine, counter.spent() - before, stopwatch.seconds());
            findings(engine, state);
        };
        try {
            step();
        } catch (...) {
            credit();
            throw;
        }
        credit();
    }

private:
    Stats* stats_ = nullptr;
    Objective objective_ = Objective::none;
    int64_t unit_ = 1;
};

}  // namespace kss
