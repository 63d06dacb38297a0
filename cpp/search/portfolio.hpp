// Runs several engines in rounds of growing length, so that a wrong guess at the best one costs a small factor.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "search/engine.hpp"

namespace kss {

// An engine joins once the others have done `after` work. `make` may return null where the engine does not apply.
struct Entrant {
    std::unique_ptr<Engine> (*make)(const EngineContext&);
    int64_t after = 0;
    double memory = 1;  // its claim on the memory, beside the others'
};

// Turns are measured in work and their findings are merged in a fixed order, so the thread count changes nothing.
class Portfolio {
public:
    Portfolio(const Instance& instance, Bounds& bounds, std::span<const Entrant> entrants, int64_t memory_bytes,
              uint64_t seed);

    // Throws Stopped, with all that was found by then in the standing.
    void play_round(SearchState& state, Budget& budget);
    [[nodiscard]] int64_t work() const { return work_; }

private:
    struct Seat {
        Entrant entrant;
        bool joined = false;
        std::unique_ptr<Engine> engine{};
        int64_t credit = 0;  // negative after a step that overran its turn
    };

    [[nodiscard]] double all_shares() const;
    [[nodiscard]] bool threaded() const;
    bool earn_turn(Seat& seat);
    void take_turns_in_order(SearchState& state, Budget& budget);
    void take_turns_together(SearchState& state, Budget& budget);

    const Instance& instance_;
    Bounds& bounds_;
    int64_t memory_bytes_;
    uint64_t seed_;
    std::vector<Seat> seats_;
    double memory_claims_ = 0;
    int64_t turn_;
    int64_t work_ = 0;
    int64_t next_lesson_ = 0;  // the work at which costlier bounds are considered again
};

}  // namespace kss
