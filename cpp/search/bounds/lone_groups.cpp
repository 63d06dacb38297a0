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

    // The greatest or the least sum of a subset that fits. Without any, it is the first beyond the window's other end.
    std::optional<int64_t> extreme(Group want, bool greatest) {
        enumerator_.start(want);
        while (true) {
            const Step step = enumerator_.next(available_, memory_bytes_, *quota_);
            if (step == Step::paused) return std::nullopt;
            if (step == Step::exhausted) return greatest ? want.sum.low - 1 : want.sum.high + 1;
            pattern_.clear();
            enumerator_.append_pattern(available_, pattern_);
            quota_->spend(20 + 5 * std::ssize(pattern_));
            const int64_t sum = instance_->sum_of(pattern_);
            want.sum = greatest ? Window{sum + 1, want.sum.high} : Window{want.sum.low, sum - 1};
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

namespace {

// Even where every sum can be reached, there is none between two neighbours.
Window narrowest_hole(const Instance& instance, int32_t kind) {
    const int64_t whole = instance.kind_targets[kind].whole;
    return {whole, whole + 1};
}

}  // namespace

// A single group is searched like this anyway.
LoneGroups::LoneGroups(const Instance& instance)
    : instance_(instance),
      seeks_unused_(instance.groups() > 1 && instance.traits().goal_floors_total && !instance.problem.place_all &&
                    instance.uses("bounds.unused_items")) {
    if (!instance.uses("bounds.lone_groups")) return;
    if (instance.groups() == 1 || !(instance.traits().adds_distances || instance.traits().goal_caps_items)) return;
    kinds_.resize(instance.kinds());
    open_ = instance.kinds();
    for (int32_t kind = 0; kind < std::ssize(instance.kind_targets); ++kind) {
        kinds_[kind].hole = narrowest_hole(instance, kind);
    }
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
    const std::optional<int64_t> least = listing.extreme(unused, false);
    counter.spend(quota.spent() + 20 * instance_.items());
    seeks_unused_ = !least;
    least_unused_ = least.value_or(0);
    return least_unused_ > unused.sum.low;
}

// Returns whether the facts are final, as does the next.
bool LoneGroups::widen_hole(int32_t kind, const Group& group, Listing& listing) {
    Window& hole = kinds_[kind].hole;
    const Group below{intersect(group.sum, {-kHuge, hole.low}), group.size};
    const std::optional<int64_t> greatest = below.sum.empty() ? hole.low : listing.extreme(below, true);
    if (!greatest) return false;
    hole.low = *greatest;
    const auto [whole, rest] = instance_.kind_targets[kind];
    if (hole.low == whole && rest == 0 && group.sum.contains(whole)) return true;
    const Group above{intersect(group.sum, {hole.high, kHuge}), group.size};
    const std::optional<int64_t> least = above.sum.empty() ? hole.high : listing.extreme(above, false);
    hole.high = least.value_or(hole.high);
    return least.has_value();
}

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
    const bool by_distance = instance_.traits().adds_distances;
    counter.spend(20 * (instance_.items() + instance_.groups()));
    // The best answer may show that a group can do as well as it is already believed to.
    const Totals best = state.best() ? totals_of(instance_.problem, state.answer()) : Totals();
    for (int32_t kind = 0; kind < instance_.kinds() && state.best(); ++kind) {
        for (int32_t group = instance_.kind_start[kind]; group < instance_.kind_start[kind + 1]; ++group) {
            const bool is_ideal = by_distance ? distance_of(instance_.problem, group, best.sums[group]) == 0
                                              : best.sizes[group] <= windows.kinds[kind].size.low;
            if (is_ideal && !std::exchange(kinds_[kind].is_final, true)) --open_;
        }
    }
    if (open_ == 0) return false;

    Listing listing(instance_, windows.envelope(), windows.sized(), memory_bytes);
    bool learnt = false;
    for (int32_t kind = 0, waiting = static_cast<int32_t>(open_); kind < instance_.kinds(); ++kind) {
        Facts& facts = kinds_[kind];
        if (facts.is_final) continue;
        const Facts before = facts;
        const bool is_large = windows.kinds[kind].size.low > tuning::kMostItemsToListAlone;
        WorkCounter quota = counter.for_step(work / waiting-- / (is_large ? tuning::kWorkPerLargeLoneWork : 1));
        listing.allow(quota);
        facts.is_final = by_distance ? widen_hole(kind, windows.kinds[kind], listing)
                                     : raise_fewest(kind, windows.kinds[kind], listing);
        counter.spend(quota.spent());
        work -= std::min(quota.spent(), work);
        open_ -= facts.is_final ? 1 : 0;
        learnt = learnt || facts.hole != before.hole || facts.fewest != before.fewest;
    }
    return learnt;
}

void LoneGroups::apply_to(GoalWindows& windows) const {
    const bool is_as_hard = !beats(instance_.problem.objective, goal_, windows.goal);
    if (least_unused_ > 0 && is_as_hard) {
        windows.total.high = std::min(windows.total.high, instance_.values.total() - least_unused_);
    }
    const bool facts_hold = !kinds_.empty() && is_as_hard;
    if (instance_.traits().adds_distances) {
        windows.holes.reserve(instance_.kinds());
        for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
            windows.holes.push_back(facts_hold ? kinds_[kind].hole : narrowest_hole(instance_, kind));
        }
    } else if (facts_hold) {
        for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
            windows.kinds[kind].size.low = std::max(windows.kinds[kind].size.low, kinds_[kind].fewest);
        }
    }
}

}  // namespace kss
