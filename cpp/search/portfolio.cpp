#include "search/portfolio.hpp"

#include <algorithm>
#include <functional>

namespace kss {
namespace {

// The part of the memory kept for the bounds' reachable sums, and for what the allocator wastes.
constexpr int64_t kReachShare = 16;
constexpr double kEnginesShare = 0.8;
// What the instance and the engines' paths take, with no table at all.
constexpr int64_t kBytesPerItem = 200;
constexpr int64_t kBytesPerGroup = 2'000;

}  // namespace

Portfolio::Portfolio(const Instance& instance, Bounds& bounds, std::span<const Entrant> entrants, int64_t room,
                     uint64_t seed)
    : instance_(instance),
      bounds_(bounds),
      room_(std::clamp<int64_t>(room - kBytesPerItem * instance.items() - kBytesPerGroup * instance.groups(), 0,
                                kMaxMagnitude / 16)),
      seed_(seed),
      turn_(tuning::kFirstTurn + 100 * (instance.items() + instance.groups())) {
    seats_.reserve(entrants.size());
    for (const Entrant& entrant : entrants) {
        seats_.push_back({entrant});
        memory_claims_ += entrant.memory;
    }
    turn_ = std::min(turn_, tuning::kLongestTurn);
}

double Portfolio::all_shares() const {
    double shares = 0;
    for (const Seat& seat : seats_) {
        shares += seat.engine ? seat.engine->share() : 0;
    }
    return std::max(shares, 1.0);
}

bool Portfolio::threaded() const {
    return work_ >= tuning::kWorkBeforeThreads;
}

bool Portfolio::earn_turn(Seat& seat) {
    if (!seat.joined && work_ >= seat.entrant.after) {
        const double room = static_cast<double>(room_) * kEnginesShare * seat.entrant.memory / memory_claims_;
        seat.engine = seat.entrant.make({instance_, bounds_, static_cast<int64_t>(room), seed_});
        seat.joined = true;
    }
    if (seat.engine && seat.engine->lanes() == 0) seat.engine.reset();
    if (!seat.engine) return false;
    const auto earned = static_cast<int64_t>(static_cast<double>(turn_) * seat.engine->share());
    seat.credit = std::min<int64_t>(seat.credit, 0) + earned;
    return seat.credit > 0;
}

void Portfolio::take_turns_in_order(Standing& standing, Budget& budget) {
    for (Seat& seat : seats_) {
        if (standing.settled() || !earn_turn(seat)) continue;
        Meter meter(seat.credit, &budget);
        seat.engine->advance(0, standing, meter);
        seat.engine->regroup(standing, 1);
        seat.credit -= meter.spent();
        work_ += meter.spent();
    }
}

void Portfolio::take_turns_together(Standing& standing, Budget& budget) {
    struct Turn {
        Seat* seat;
        int lane;
        int64_t quota;
        Standing standing;
        int64_t spent = 0;
    };
    std::vector<Turn> turns;
    for (Seat& seat : seats_) {
        if (!earn_turn(seat)) continue;
        const int lanes = seat.engine->lanes();
        for (int lane = 0; lane < lanes; ++lane) {
            turns.push_back({&seat, lane, seat.credit / lanes + 1, standing});
        }
    }
    // Longest first keeps the threads evenly loaded.
    std::ranges::stable_sort(turns, std::greater(), &Turn::quota);
    std::atomic<int64_t> winner = std::ssize(turns);
    const auto merge = [&] {
        for (const Turn& turn : turns) {
            if (!standing.settled()) standing.learn(turn.standing);
        }
    };
    try {
        budget.parallel_for(std::ssize(turns), [&](int64_t index, int /*worker*/) {
            if (winner < index) return;
            Turn& turn = turns[index];
            Meter meter(turn.quota, &budget);
            meter.yield_to(winner, index);
            turn.seat->engine->advance(turn.lane, turn.standing, meter);
            turn.spent = meter.spent();
            for (int64_t first = winner; turn.standing.settled() && index < first;) {
                winner.compare_exchange_weak(first, index);
            }
        });
    } catch (const Stopped&) {
        merge();
        throw;
    }
    merge();
    for (const Turn& turn : turns) {
        turn.seat->credit -= turn.spent;
        work_ += turn.spent;
    }
    for (Seat& seat : seats_) {
        if (!seat.engine || standing.settled()) continue;
        const double lanes = static_cast<double>(turn_) * seat.engine->share() / tuning::kLaneTurn;
        seat.engine->regroup(standing, static_cast<int>(std::clamp<double>(lanes, 2, tuning::kMostLanes)));
    }
}

void Portfolio::play_round(Standing& standing, Budget& budget) {
    budget.check();
    if (threaded()) {
        take_turns_together(standing, budget);
    } else {
        take_turns_in_order(standing, budget);
    }
    // Once turns are threaded, a round is a small part of the work so far: a lane that runs dry waits for its end.
    const auto per_share = static_cast<int64_t>(static_cast<double>(work_) / tuning::kRoundsPerDoubling / all_shares());
    turn_ = std::min(threaded() ? std::max(per_share, turn_) : 2 * turn_, tuning::kLongestTurn);
    if (standing.settled()) return;
    Meter meter(kHuge, &budget);
    if (work_ >= next_lesson_) {
        next_lesson_ = 2 * work_;
        const bool by_residues = bounds_.learn_residues(work_ / 32, meter);
        const bool by_reach = bounds_.learn_reach(standing, work_ / 4, room_ / kReachShare, meter);
        if (by_residues || by_reach) bounds_.tighten(standing, meter);
    }
    work_ += meter.spent() + 1;
}

}  // namespace kss
