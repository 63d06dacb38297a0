#include "search/recorder.hpp"

namespace kss {

void Recorder::findings(const char* engine, const SearchState& state) const {
    if (stats_ == nullptr) return;
    const bool scored = has_score(objective_);
    if (state.best()) {
        stats_->record(engine, Finding::Kind::answer,
                       scored ? Goal(scaled(objective_, *state.best(), unit_)) : std::nullopt);
    }
    // Engines consult the bounds during their turns, and what those refute is not the engine's own proof.
    const char* credited = state.bound_source() == Source::presolve ? kPresolveName : engine;
    if (state.infeasible()) {
        stats_->record(credited, Finding::Kind::infeasible);
    } else if (scored) {
        stats_->record(credited, Finding::Kind::bound, scaled(objective_, state.bound(), unit_));
    }
}

void Recorder::effort(const char* engine, int64_t work, double seconds) const {
    if (stats_ == nullptr) return;
    EngineStats& row = stats_->of(engine);
    row.work += work;
    row.seconds += seconds;
}

void Recorder::counts(const char* name, const Engine& engine) const {
    if (stats_ != nullptr) stats_->of(name).counts = engine.counts();
}

}  // namespace kss
