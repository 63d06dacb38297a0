// What the engines that run one complete search after another have in common.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "search/engine.hpp"
#include "search/exact/exact_search.hpp"

namespace kss {

// A probe searches for one goal, in one lane or several, and hardens the goal with every answer that turns up. When all
// its lanes have run dry, the hardest of their goals is refuted.
class GoalSearch : public Engine {
public:
    GoalSearch(const EngineContext& context, int64_t search_bytes) : context_(context), search_bytes_(search_bytes) {}

    void advance(int subsearch, SearchState& state, WorkCounter& counter) override;

    void after_round(SearchState& state, int most_subsearches) override;

    [[nodiscard]] int subsearches() const override { return std::max(static_cast<int>(subsearches_.size()), 1); }

protected:
    // Launches a probe or works towards one. False if there is nothing to do for now.
    virtual bool begin(SearchState& state, WorkCounter& counter) = 0;

    // Whether to abandon a probe that has done this much.
    virtual bool worth_restarting(int64_t /*work*/) { return false; }

    // A goal that the bounds refute is the cheapest of probes.
    std::optional<GoalWindows> windows_or_widen(Goal goal, SearchState& state);

    void launch(std::unique_ptr<ExactSearch> search, Goal goal, const SearchState& state);

    const EngineContext context_;
    // How far past the bound to aim. It adapts so that each refuted probe costs a few times the one before.
    int64_t stride_ = 1;

private:
    enum class Status : std::uint8_t { running, exhausted, invalidated };

    struct Subsearch {
        std::unique_ptr<ExactSearch> search;
        Goal goal;
        int64_t memory_bytes;
        Status status = Status::running;
        int64_t work = 0;
    };

    void run_subsearch(Subsearch& subsearch, SearchState& state, WorkCounter& counter) const;

    void collect(SearchState& state);

    int64_t search_bytes_;
    std::vector<Subsearch> subsearches_;
    Goal hardest_;
    Goal tied_at_;  // the easiest goal that a dry lane was tied to
    int64_t work_ = 0;
    int64_t last_work_ = 0;
};

}  // namespace kss
