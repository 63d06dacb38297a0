#include "search/portfolio.hpp"

#include <algorithm>

#include "search/turns.hpp"

namespace kss {
namespace {

// What the instance and the engines' paths take, with no list or table at all.
constexpr int64_t kBytesPerItem = 200;
constexpr int64_t kBytesPerGroup = 2'000;
// Small enough that the engines' arithmetic on it cannot overflow.
constexpr int64_t kMostBytes = kMaxMagnitude / 16;

int64_t part_of(int64_t whole, double part) {
    return static_cast<int64_t>(static_cast<double>(whole) * part);
}

}  // namespace

Portfolio::Portfolio(const Instance& instance, Bounds& bounds, std::span<const ScheduledEngine> engines,
                     int64_t memory_bytes, uint64_t seed, Recorder recorder)
    : instance_(instance),
      bounds_(bounds),
      memory_bytes_(std::clamp<int64_t>(
          memory_bytes - kBytesPerItem * instance.items() - kBytesPerGroup * instance.groups(), 0, kMostBytes)),
      seed_(seed),
      recorder_(recorder),
      turn_(std::min(tuning::kFirstTurn + tuning::kFirstTurnPerItem * (instance.items() + instance.groups()),
                     tuning::kLongestTurn)) {
    slots_.reserve(engines.size());
    for (const ScheduledEngine& row : engines) {
        slots_.push_back({&row});
    }
}

double Portfolio::share_of(const Slot& slot) const {
    return slot.engine ? slot.row->share(instance_, slot.engine->promising()) : 0;
}

bool Portfolio::side_by_side() const {
    return work_ >= tuning::kWorkBeforeThreads;
}

// Starts the engine if its time has come, and returns whether it has a turn in this round.
bool Portfolio::earn_turn(Slot& slot) {
    if (!slot.started && work_ >= slot.row->starts_after(instance_)) {
        const EngineContext context{instance_, bounds_, part_of(memory_bytes_, slot.row->memory), seed_};
        if (slot.row->applies(context)) slot.engine = slot.row->make(context);
        slot.started = true;
    }
    if (slot.engine && slot.engine->subsearches() == 0) slot.engine.reset();
    if (!slot.engine) return false;
    slot.credit = std::min<int64_t>(slot.credit, 0) + part_of(turn_, share_of(slot));
    return slot.credit > 0;
}

void Portfolio::take_turns_in_order(SearchState& state, Budget& budget) {
    for (Slot& slot : slots_) {
        if (state.settled() || !earn_turn(slot)) continue;
        WorkCounter counter(slot.credit, &budget);
        recorder_.run(slot.row->name, state, counter, [&] {
            slot.engine->advance(0, state, counter);
            slot.engine->after_round(state, 1);
        });
        recorder_.counts(slot.row->name, *slot.engine);
        slot.credit -= counter.spent();
        work_ += counter.spent();
    }
}

void Portfolio::take_turns_side_by_side(SearchState& state, Budget& budget) {
    std::vector<Slot*> playing;
    for (Slot& slot : slots_) {
        if (earn_turn(slot)) playing.push_back(&slot);
    }
    for (int part = 0; part < tuning::kMostPartsOfTurn && !playing.empty() && !state.settled(); ++part) {
        spend_credit(playing, state, budget);
        std::erase_if(playing, [](const Slot* slot) {
            return !slot->engine->pauses_to_split() || slot->credit < tuning::kWorkBeforeSplit;
        });
    }
}

// Runs all the subsearches of these engines side by side, and then lets the engines split.
void Portfolio::spend_credit(std::span<Slot* const> playing, SearchState& state, Budget& budget) {
    std::vector<Turn<Slot, SearchState>> turns;
    for (Slot* slot : playing) {
        const int subsearches = slot->engine->subsearches();
        for (int subsearch = 0; subsearch < subsearches; ++subsearch) {
            turns.push_back({slot, subsearch, slot->credit / subsearches + 1, state});
        }
    }
    const bool in_time = run_side_by_side(turns, budget, [](auto& turn, WorkCounter& counter) {
        turn.owner->engine->advance(turn.subsearch, turn.state, counter);
    });
    for (const auto& turn : turns) {
        turn.owner->credit -= turn.spent;
        // How far the turns after the winner got depends on the threads, and callers base later quotas on this total.
        if (!state.settled()) {
            work_ += turn.spent;
            state.merge(turn.state);
        }
        recorder_.effort(turn.owner->row->name, turn.spent, turn.seconds);
        recorder_.findings(turn.owner->row->name, state);
        if (turn.subsearch == 0) recorder_.counts(turn.owner->row->name, *turn.owner->engine);
    }
    if (!in_time) throw Stopped();

    for (Slot* slot : playing) {
        if (state.settled()) break;
        const double worthwhile = static_cast<double>(turn_) * share_of(*slot) / tuning::kSubsearchTurn;
        const int most = static_cast<int>(std::clamp<double>(worthwhile, 2, tuning::kMostSubsearches));
        recorder_.run(slot->row->name, state, WorkCounter(0), [&] { slot->engine->after_round(state, most); });
    }
}

// Turns double while they run in order. Side by side, a subsearch that has finished waits for the end of the round, so
// a round stays a small part of the work so far.
void Portfolio::lengthen_turns() {
    double shares = 0;
    for (const Slot& slot : slots_) {
        shares += share_of(slot);
    }
    const auto per_share =
        static_cast<int64_t>(static_cast<double>(work_) / tuning::kRoundsPerDoubling / std::max(shares, 1.0));
    turn_ = std::min(side_by_side() ? std::max(per_share, turn_) : 2 * turn_, tuning::kLongestTurn);
}

void Portfolio::enable_costlier_bounds(SearchState& state, WorkCounter& counter) {
    const bool by_residues = bounds_.enable_residues(work_ / tuning::kWorkPerResidueWork, counter);
    const bool by_bitset = bounds_.enable_bitset(state, work_ / tuning::kWorkPerBitsetWork,
                                                 part_of(memory_bytes_, kBoundsMemory), counter);
    const int64_t lone_work = work_ / tuning::kWorkPerLoneWork + tuning::kLoneWorkPerItem * instance_.items();
    // Where all subsets must be listed anyway, the cover search sees the same in its catalogue.
    const bool by_lone_groups =
        !(instance_.traits().adds_distances && instance_.needs_enumeration()) &&
        bounds_.learn_lone_groups(state, lone_work, part_of(memory_bytes_, kBoundsMemory), counter);
    if (by_residues || by_bitset || by_lone_groups) bounds_.tighten(state, counter);
}

void Portfolio::play_round(SearchState& state, Budget& budget) {
    budget.check();
    if (side_by_side()) {
        take_turns_side_by_side(state, budget);
    } else {
        take_turns_in_order(state, budget);
    }
    if (state.settled()) return;
    lengthen_turns();
    WorkCounter counter(budget);
    if (work_ >= next_bounds_review_) {
        next_bounds_review_ = 2 * work_;
        recorder_.run(kPresolveName, state, counter, [&] { enable_costlier_bounds(state, counter); });
    }
    work_ += counter.spent() + 1;  // at least 1, so that engines which wait for work to be done will start
}

}  // namespace kss
