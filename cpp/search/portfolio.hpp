// Runs several engines in rounds of growing length, so that a wrong guess at the best one costs only a small factor.
//
// In a round, each engine that has started takes one turn. At first the turns run one after another. Later they run
// side by side, each on its own copy of the state. Turns are measured in work, and the copies are merged in a fixed
// order, so neither the machine's speed nor the number of threads changes the answer.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "search/recorder.hpp"
#include "search/schedule.hpp"

namespace kss {

class Portfolio {
public:
    // `engines` must outlive it.
    Portfolio(const Instance& instance, Bounds& bounds, std::span<const ScheduledEngine> engines, int64_t memory_bytes,
              uint64_t seed, Recorder recorder = {});

    // Throws Stopped, with all that was found by then in the state.
    void play_round(SearchState& state, Budget& budget);
    [[nodiscard]] int64_t work() const { return work_; }

private:
    struct Slot {
        const ScheduledEngine* row;
        bool started = false;
        std::unique_ptr<Engine> engine{};  // null unless it is running
        int64_t credit = 0;                // the work that it may do; negative after a step that overran its turn
    };

    [[nodiscard]] double share_of(const Slot& slot) const;
    [[nodiscard]] bool side_by_side() const;
    bool earn_turn(Slot& slot);
    void take_turns_in_order(SearchState& state, Budget& budget);
    void take_turns_side_by_side(SearchState& state, Budget& budget);
    void spend_credit(std::span<Slot* const> playing, SearchState& state, Budget& budget);
    void lengthen_turns();
    void enable_costlier_bounds(SearchState& state, WorkCounter& counter);

    const Instance& instance_;
    Bounds& bounds_;
    int64_t memory_bytes_;
    uint64_t seed_;
    Recorder recorder_;
    std::vector<Slot> slots_;
    int64_t turn_;  // the work of a turn whose share is 1
    int64_t work_ = 0;
    int64_t next_bounds_review_ = 0;  // the work at which costlier bounds are considered again
};

}  // namespace kss
