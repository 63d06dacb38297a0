// Writes what the engines do into a call's statistics and progress. Each state is an Incumbent.
#pragma once

#include <cmath>

#include "core/work_counter.hpp"
#include "search/state/incumbent.hpp"

namespace kss {

// The name under which the statistics show presolve and the bounds.
inline constexpr const char* kPresolveName = name_of(Source::presolve);

class Recorder {
public:
    // One that writes nothing, for a search of some other problem than the caller's.
    Recorder() = default;
    // `unit` is what presolve divided the scores by.
    Recorder(Budget& budget, Objective objective, int64_t unit)
        : budget_(&budget), objective_(objective), unit_(unit) {}

    // A score of the state in the caller's units; nothing if the objective has none.
    template <class Value>
    [[nodiscard]] Goal restored(const std::optional<Value>& value) const {
        return value && has_score(objective_) ? Goal(scaled(objective_, Score{*value}, unit_)) : std::nullopt;
    }
    template <class State>
    [[nodiscard]] Goal bound_of(const State& state) const {
        return state.infeasible() ? std::nullopt : restored(std::optional(state.bound()));
    }

    // Credits the engine with whatever is new in the state.
    template <class State>
    void findings(const char* engine, const State& state) const {
        if (budget_ == nullptr) return;
        if (state.best()) budget_->stats().record(engine, Finding::Kind::answer, restored(state.best()));
        // Engines consult the bounds during their turns, and what those refute is not the engine's own proof.
        const char* credited = state.bound_source() == Source::presolve ? kPresolveName : engine;
        if (state.infeasible()) budget_->stats().record(credited, Finding::Kind::infeasible);
        if (const Goal bound = bound_of(state)) budget_->stats().record(credited, Finding::Kind::bound, bound);
    }

    void effort(const char* engine, int64_t work, double seconds) const {
        if (budget_ == nullptr) return;
        EngineStats& row = budget_->stats().of(engine);
        row.work += work;
        row.seconds += seconds;
    }

    template <class Counting>
    void counts(const char* name, const Counting& engine) const {
        if (budget_ != nullptr) budget_->stats().of(name).counts = engine.counts();
    }

    // Runs `step`, and credits the engine with its effort and findings even if it throws.
    template <class State, class Work>
    void run(const char* engine, const State& state, const WorkCounter& counter, Work step) const {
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

    // Progress is the part of the first gap between answer and bound that has been closed, on a logarithmic scale.
    template <class State>
    void progress(const State& state) {
        if (budget_ == nullptr || !has_score(objective_)) return;
        budget_->report_scores(restored(state.best()), bound_of(state));
        if (!state.best()) return;
        const double gap = std::log1p(static_cast<double>(state.steps_to(state.best())));
        first_gap_ = std::max(first_gap_, gap);
        if (first_gap_ > 0) budget_->report_share(1 - gap / first_gap_);
    }

private:
    Budget* budget_ = nullptr;
    Objective objective_ = Objective::none;
    int64_t unit_ = 1;
    double first_gap_ = 0;
};

}  // namespace kss
