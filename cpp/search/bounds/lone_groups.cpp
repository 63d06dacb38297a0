#include "search/bounds/lone_groups.hpp"

#include "search/subsets/subset_enumerator.hpp"

namespace kss {

// Lists subsets of all the items for one kind after another, each with a quota of work.
class LoneGroups::Listing {
public:
    Listing(const Instance& instance, const Group& envelope, bool sized, int64_t memory_bytes)
        : instance_(&instance), memory_bytes_(memory_bytes) {
        available_.assign(instance, instance.run_lengths());
        enumerator_.prepare(envelope, sized);
    }

    void allow(WorkCounter& quota) { quota_ = &quota; }

    // Whether some subset fits, or nothing if the work ran out.
    std::optional<bool> any(const Group& want) {
        enumerator_.start(want);
        const Step step = enumerator_.next(available_, memory_bytes_, *quota_);
        return step == Step::paused ? std::nullopt : std::optional(step == Step::found);
    }

    // The least sum of a subset that fits. Without any, it is the first beyond the window.
    std::optional<int64_t> least_sum(Group want) {
        enumerator_.start(want);
        while (true) {
            const Step step = enumerator_.next(available_, memory_bytes_, *quota_);
            if (step == Step::paused) return std::nullopt;
            if (step == Step::exhausted) return want.sum.high + 1;
            pattern_.clear();
            enumerator_.append_pattern(available_, pattern_);
            quota_->spend(20 + 5 * std::ssize(pattern_));
            want.sum.high = instance_->sum_of(pattern_) - 1;
            enumerator_.narrow(want);
        }
    }

private:
    const Instance* instance_;
    int64_t memory_bytes_;
    AvailableItems available_;
    SubsetEnumerator enumerator_;
    Pattern pattern_;
    WorkCounter* quota_ = nullptr;
};

// A single group is searched like this anyway.
LoneGroups::LoneGroups(const Instance& instance)
    : instance_(instance),
      seeks_unused_(instance.groups() > 1 && instance.traits().goal_floors_total && !instance.problem.place_all &&
                    instance.uses("bounds.unused_items")) {
    if (instance.groups() == 1 || !instance.traits().goal_caps_items || !instance.uses("bounds.lone_groups")) return;
    kinds_.resize(instance.kinds());
    open_ = instance.kinds();
}

// Returns whether it has learnt anything. Many unused items have nearly every sum, and too many subsets to list.
bool LoneGroups::raise_unused(const GoalWindows& windows, int64_t work, int64_t memory_bytes, WorkCounter& counter) {
    const int64_t total = instance_.values.total();
    const Group unused{minus({total, total}, windows.total)};
    seeks_unused_ = instance_.values.sizes_for(unused.sum).low <= tuning::kMostItemsToListAlone;
    if (!seeks_unused_) return false;
    Listing listing(instance_, unused, false, memory_bytes);
    WorkCounter quota = counter.for_step(work / tuning::kWorkPerLargeLoneWork);
    listing.allow(quota);
    const std::optional<int64_t> least = listing.least_sum(unused);
    counter.spend(quota.spent() + 20 * instance_.items());
    seeks_unused_ = !least;
    least_unused_ = least.value_or(0);
    return least_unused_ > unused.sum.low;
}

// Returns whether the facts are final.
bool LoneGroups::raise_fewest(int32_t kind, const Group& group, Listing& listing) {
    for (int64_t size = group.size.low; size <= group.size.high; kinds_[kind].fewest = ++size) {
        const std::optional<bool> found = listing.any({group.sum, {size, size}});
        if (found != false) return found.has_value();
    }
    return true;
}

bool LoneGroups::learn(const GoalWindows& windows, const SearchState& state, int64_t work, int64_t memory_bytes,
                       WorkCounter& counter) {
    goal_ = windows.goal;
    if (seeks_unused_ && raise_unused(windows, work, memory_bytes, counter)) return true;
    if (open_ == 0) return false;
    counter.spend(20 * (instance_.items() + instance_.groups()));
    // The best answer may show that a group can do as well as it is already believed to.
    const Totals best = state.best() ? totals_of(instance_.problem, state.answer()) : Totals();
    for (int32_t kind = 0; kind < instance_.kinds() && state.best(); ++kind) {
        for (int32_t group = instance_.kind_start[kind]; group < instance_.kind_start[kind + 1]; ++group) {
            const bool is_ideal = best.sizes[group] <= windows.kinds[kind].size.low;
            if (is_ideal && !std::exchange(kinds_[kind].is_final, true)) --open_;
        }
    }
    if (open_ == 0) return false;

    Listing listing(instance_, windows.envelope(), windows.sized(), memory_bytes);
    bool learnt = false;
    for (int32_t kind = 0, waiting = static_cast<int32_t>(open_); kind < instance_.kinds(); ++kind) {
        Facts& facts = kinds_[kind];
        if (facts.is_final) continue;
        const int64_t before = facts.fewest;
        const bool is_large = windows.kinds[kind].size.low > tuning::kMostItemsToListAlone;
        WorkCounter quota = counter.for_step(work / waiting-- / (is_large ? tuning::kWorkPerLargeLoneWork : 1));
        listing.allow(quota);
        facts.is_final = raise_fewest(kind, windows.kinds[kind], listing);
        counter.spend(quota.spent());
        work -= std::min(quota.spent(), work);
        open_ -= facts.is_final ? 1 : 0;
        learnt = learnt || facts.fewest != before;
    }
    return learnt;
}

void LoneGroups::apply_to(GoalWindows& windows) const {
    if (beats(instance_.problem.objective, goal_, windows.goal)) return;
    if (least_unused_ > 0) windows.total.high = std::min(windows.total.high, instance_.values.total() - least_unused_);
    for (size_t kind = 0; kind < kinds_.size(); ++kind) {
        windows.kinds[kind].size.low = std::max(windows.kinds[kind].size.low, kinds_[kind].fewest);
    }
}

}  // namespace kss
