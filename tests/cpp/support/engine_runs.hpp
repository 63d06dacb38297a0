// Runs one engine by itself, with none of the others before it.
#pragma once

#include "search/schedule.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {

using Make = decltype(ScheduledEngine::make);

inline constexpr int64_t kEngineBytes = 1 << 24;

inline bool can_run(const ScheduledEngine& row, const EngineContext& context) {
    return context.instance.uses(row.technique) && row.applies(context);
}

// Null if the schedule would not run it.
inline std::unique_ptr<Engine> start_engine(Make make, const EngineContext& context) {
    const auto runs_it = [&](const ScheduledEngine& row) { return row.make == make && can_run(row, context); };
    return std::ranges::any_of(schedule(), runs_it) ? make(context) : nullptr;
}

// In short turns, so that it has to pause and resume. As in a portfolio, subsearches hear of each other only between
// rounds.
inline SearchState run_alone(Engine& engine, const Instance& instance, int turns, int64_t turn_length = 700) {
    SearchState state(instance);
    for (int turn = 0; turn < turns && !state.settled() && engine.subsearches() > 0; ++turn) {
        const SearchState before = state;
        for (int subsearch = engine.subsearches() - 1; subsearch >= 0; --subsearch) {
            SearchState own = before;
            WorkCounter counter(turn_length);
            engine.advance(subsearch, own, counter);
            state.merge(own);
        }
        if (!state.settled()) engine.after_round(state, 4);
    }
    return state;
}

// False if the engine does not apply.
inline bool check_settles(Make make, const Instance& instance, const Goal& best, int64_t memory_bytes = kEngineBytes) {
    const Bounds bounds(instance);
    const auto engine = start_engine(make, {instance, bounds, memory_bytes});
    if (!engine) return false;
    const SearchState state = run_alone(*engine, instance, 1'000'000);
    REQUIRE(state.settled());
    require_sound(state, best);
    return true;
}

// For an engine that is complete: it must settle every problem that it applies to, and there must be some.
inline void check_settles_alone(Make make, int64_t memory_bytes = kEngineBytes) {
    int applied = 0;
    const auto check = [&](const Instance& instance, const Goal& best) {
        applied += check_settles(make, instance, best, memory_bytes) ? 1 : 0;
    };
    for_instances(1500, varied_problem, check);
    for_instances(200, any_mid_sized_problem, check);
    CHECK(applied > 10);
}

}  // namespace kss::testing
