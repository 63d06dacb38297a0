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

Portfolio::Portfolio(const Instance& instance, Bounds& bounds, std::span<const Entrant> entrants, int64_t memory_bytes,
                     uint64_t seed)
    : instance_(instance),
      bounds_(bounds),
      memory_bytes_(std::clamp<int64_t>(
          memory_bytes - kBytesPerItem * instance.items() - kBytesPerGroup * instance.groups(), 0, kMaxMagnitude / 16)),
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
        const double memory_bytes =
            static_cast<double>(memory_bytes_) * kEnginesShare * seat.entrant.memory / memory_claims_;
        seat.engine = seat.entrant.make({instance_, bounds_, static_cast<int64_t>(memory_bytes), seed_});
        seat.joined = true;
    }
    if (seat.engine && seat.engine->subsearches() == 0) seat.engine.reset();
    if (!seat.engine) return false;
    const auto earned = static_cast<int64_t>(static_cast<double>(turn_) * seat.engine->share());
    seat.credit = std::min<int64_t>(seat.credit, 0) + earned;
    return seat.credit > 0;
}

void Portfolio::take_turns_in_order(SearchState& state, Budget& budget) {
    for (Seat& seat : seats_) {
        if (state.settled() || !earn_turn(seat)) continue;
        WorkCounter counter(seat.credit, &budget);
        seat.engine->advance(0, state, counter);
        seat.engine->after_round(state, 1);
        seat.credit -= counter.spent();
        work_ += counter.spent();
    }
}

void Portfolio::take_turns_together(SearchState& state, Budget& budget) {
    struct Turn {
        Seat* seat;
        int subsearch;
        int64_t quota;
        SearchState state;
        int64_t spent = 0;
    };
    std::vector<Turn> turns;
    for (Seat& seat : seats_) {
        if (!earn_turn(seat)) continue;
        const int subsearches = seat.engine->subsearches();
        for (int subsearch = 0; subsearch < subsearches; ++subsearch) {
            turns.push_back({&seat, subsearch, seat.credit / subsearches + 1, state});
        }
    }
    // Longest first keeps the threads evenly loaded.
    std::ranges::stable_sort(turns, std::greater(), &Turn::quota);
    std::atomic<int64_t> winner = std::ssize(turns);
    const auto merge = [&] {
        for (const Turn& turn : turns) {
            if (!state.settled()) state.learn(turn.state);
        }
    };
    try {
        budget.parallel_for(std::ssize(turns), [&](int64_t index, int /*worker*/) {
            if (winner < index) return;
            Turn& turn = turns[index];
            WorkCounter counter(turn.quota, &budget);
            counter.yield_to(winner, index);
            turn.seat->engine->advance(turn.subsearch, turn.state, counter);
            turn.spent = counter.spent();
            for (int64_t first = winner; turn.state.settled() && index < first;) {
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
        if (!seat.engine || state.settled()) continue;
        const double subsearches = static_cast<double>(turn_) * seat.engine->share() / tuning::kSubsearchTurn;
        seat.engine->after_round(state, static_cast<int>(std::clamp<double>(subsearches, 2, tuning::kMostSubsearches)));
    }
}

void Portfolio::play_round(SearchState& state, Budget& budget) {
    budget.check();
    if (threaded()) {
        take_turns_together(state, budget);
    } else {
        take_turns_in_order(state, budget);
    }
    // Once turns are threaded, a round is a small part of the work so far: a lane that runs dry waits for its end.
    const auto per_share = static_cast<int64_t>(static_cast<double>(work_) / tuning::kRoundsPerDoubling / all_shares());
    turn_ = std::min(threaded() ? std::max(per_share, turn_) : 2 * turn_, tuning::kLongestTurn);
    if (state.settled()) return;
    WorkCounter counter(budget);
    if (work_ >= next_lesson_) {
        next_lesson_ = 2 * work_;
        const bool by_residues = bounds_.enable_residues(work_ / 32, counter);
        const bool by_bitset = bounds_.enable_bitset(state, work_ / 4, memory_bytes_ / kReachShare, counter);
        if (by_residues || by_bitset) bounds_.tighten(state, counter);
    }
    work_ += counter.spent() + 1;
}

}  // namespace kss
