#include "search/instance_search.hpp"

#include <algorithm>

namespace kss {
namespace {

// What the instance and the engines' paths take, with no list or table at all.
constexpr int64_t kBytesPerItem = 200;
constexpr int64_t kBytesPerGroup = 2'000;

}  // namespace

InstanceSearch::InstanceSearch(const Instance& instance, std::span<const ScheduledEngine> engines, int64_t memory_bytes,
                               uint64_t seed, Recorder recorder, WorkCounter* counter)
    : instance_(instance),
      bounds_(instance, counter),
      memory_bytes_(
          std::max<int64_t>(memory_bytes - kBytesPerItem * instance.items() - kBytesPerGroup * instance.groups(), 0)),
      seed_(seed),
      recorder_(recorder),
      portfolio_(entrants(engines), instance.items() + instance.groups(), recorder) {}

EngineContext InstanceSearch::context_for(const ScheduledEngine& row) const {
    return {instance_, bounds_, fraction_of(memory_bytes_, row.memory), seed_};
}

std::vector<Entrant<SearchState>> InstanceSearch::entrants(std::span<const ScheduledEngine> engines) const {
    std::vector<Entrant<SearchState>> all;
    all.reserve(engines.size());
    for (const ScheduledEngine& row : engines) {
        if (!instance_.uses(row.technique) || !row.applies(context_for(row))) continue;
        const auto make = [this, &row] { return row.make(context_for(row)); };
        const auto share = [this, &row](const Engine& engine) { return row.share(instance_, engine.promising()); };
        all.push_back({row.technique.name(), row.starts_after(instance_), make, share});
    }
    return all;
}

void InstanceSearch::enable_costlier_bounds(SearchState& state, WorkCounter& counter) {
    const bool by_residues = bounds_.enable_residues(work() / tuning::kWorkPerResidueWork, counter);
    const int64_t lone_work = work() / tuning::kWorkPerLoneWork + tuning::kLoneWorkPerItem * instance_.items();
    const bool by_lone_groups =
        bounds_.learn_lone_groups(state, lone_work, fraction_of(memory_bytes_, kBoundsMemory), counter);
    if (by_residues || by_lone_groups) bounds_.tighten(state, counter);
}

void InstanceSearch::play_round(SearchState& state, Budget& budget, int64_t most_work) {
    portfolio_.play_round(state, budget, most_work);
    if (state.settled() || work() < next_review_ || work() >= most_work) return;
    next_review_ = 2 * work();
    WorkCounter counter(budget);
    recorder_.run(kPresolveName, state, counter, [&] { enable_costlier_bounds(state, counter); });
    portfolio_.add_work(counter.spent());
}

}  // namespace kss
