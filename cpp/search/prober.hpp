// What the engines that run one complete search after another have in common.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "search/engine.hpp"
#include "search/prover.hpp"

namespace kss {

// A probe searches for one goal, in one lane or several, and hardens the goal with every answer that turns up. When all
// its lanes have run dry, the hardest of their goals is refuted.
class Prober : public Engine {
public:
    Prober(const Workshop& workshop, int64_t prover_room) : workshop_(workshop), prover_room_(prover_room) {}

    void advance(int lane, Standing& standing, Meter& meter) override;

    void regroup(Standing& standing, int most_lanes) override;

    [[nodiscard]] int lanes() const override { return std::max(static_cast<int>(lanes_.size()), 1); }

protected:
    // Launches a probe or works towards one. False if there is nothing to do for now.
    virtual bool begin(Standing& standing, Meter& meter) = 0;

    // Whether to abandon a probe that has done this much.
    virtual bool worth_restarting(int64_t /*work*/) { return false; }

    // A goal that the bounds refute is the cheapest of probes.
    std::optional<Frame> frame_or_stride(Goal goal, Standing& standing);

    void launch(std::unique_ptr<Prover> prover, Goal goal, const Standing& standing);

    const Workshop workshop_;
    // How far past the bound to aim. It adapts so that each refuted probe costs a few times the one before.
    int64_t stride_ = 1;

private:
    enum class State : std::uint8_t { running, dry, spoilt };

    struct Lane {
        std::unique_ptr<Prover> prover;
        Goal goal;
        int64_t room;
        State state = State::running;
        int64_t work = 0;
    };

    void search(Lane& lane, Standing& standing, Meter& meter) const;

    void collect(Standing& standing);

    int64_t prover_room_;
    std::vector<Lane> lanes_;
    Goal hardest_;
    Goal tied_at_;  // the easiest goal that a dry lane was tied to
    int64_t work_ = 0;
    int64_t last_work_ = 0;
};

}  // namespace kss
