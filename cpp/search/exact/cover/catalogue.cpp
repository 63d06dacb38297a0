#include "search/exact/cover/catalogue.hpp"

#include <algorithm>
#include <set>

#include "search/exact/cover/tuning.hpp"
#include "search/rules/eligible.hpp"
#include "search/state/known_answer.hpp"

namespace kss {

Catalogue::Catalogue(const GoalWindows& windows, int64_t wanted, int64_t most)
    : windows_(windows), rules_(*windows.instance), wanted_(wanted), most_(most) {
    const Rules& rules = windows.instance->problem.rules;
    if ((rules.features() & (kPlaces | kKeys)) != 0) {
        std::set<int32_t> keys;
        std::ranges::for_each(rules.profiles, [&](const Profile& profile) { keys.insert(profile.key); });
        keys_.assign(keys.begin(), keys.end());
    }
    start_listing();
}

void Catalogue::start_listing() {
    const Instance& instance = *windows_.instance;
    const bool eager = instance.runs() <= 2 * SumList::kCountBits;
    if (!keys_.empty()) {
        available_.assign(instance, eligible(instance, instance.run_lengths(), kind_, keys_[key_]));
        enumerator_.prepare(windows_.kinds[kind_], windows_.sized(), eager);
    } else if (kind_ == 0) {
        available_.assign(instance, instance.run_lengths());
        enumerator_.prepare(windows_.envelope(), windows_.sized(), eager);
    }
    enumerator_.start(windows_.kinds[kind_]);
}

// False if that was the last.
bool Catalogue::start_next_listing(WorkCounter& counter) {
    if (++key_ >= keys_.size()) {
        key_ = 0;
        if (++kind_ == windows_.instance->kinds()) return false;
    }
    if (!keys_.empty()) counter.spend(200 + 10 * windows_.instance->items());
    start_listing();
    return true;
}

bool Catalogue::tighten_goal(const std::optional<GoalWindows>& windows, WorkCounter& counter) {
    if (!windows) return false;
    windows_ = *windows;
    enumerator_.narrow(windows_.kinds[kind_]);
    counter.spend(1000 + 15 * patterns_.size());
    patterns_.filter(
        [&](const PatternList::Entry& entry) { return windows_.kinds[entry.kind].accepts(entry.sum, entry.size); });
    return true;
}

void Catalogue::finish(WorkCounter& counter) {
    enumerator_.release();
    patterns_.sort(windows_.instance->kinds(), counter);
    if (const KnownAnswer* known = known_answer_meeting(*windows_.instance, windows_.goal)) {
        for (const KnownAnswer::Filled& group : known->groups()) {
            KSS_ASSERT(patterns_.contains(group.kind, group.pattern));
        }
    }
}

Catalogue::Status Catalogue::list(const Bounds& bounds, SearchState& state, int64_t memory_bytes,
                                  WorkCounter& counter) {
    if (state.refuted(windows_.goal)) return Status::overtaken;
    if (state.beats(state.best(), windows_.goal) && !tighten_goal(bounds.windows_for(state.best(), state), counter)) {
        return Status::overtaken;
    }
    while (true) {
        const int64_t before = counter.spent();
        const Step step = enumerator_.next(available_, memory_bytes - memory_bytes / 4, counter);
        work_ += counter.spent() - before;
        if (step == Step::paused) return Status::listing;
        if (step == Step::exhausted) {
            if (!start_next_listing(counter)) break;
            continue;
        }
        pattern_.clear();
        enumerator_.append_pattern(available_, pattern_);
        counter.spend(40 + 8 * std::ssize(pattern_));
        if ((pattern_.empty() && key_ > 0) || !rules_.admits(kind_, pattern_)) continue;
        if (!patterns_.add(windows_.instance->sum_of(pattern_), kind_, pattern_, memory_bytes / 4))
            return Status::too_large;
        while (patterns_.size() > std::min(most_, std::max(wanted_, work_ / tuning::kWorkPerPattern))) {
            const int64_t steps = state.steps_to(windows_.goal) / 2;
            if (steps < 1 || !state.beats(state.goal_past_bound(steps), windows_.goal)) break;
            if (!tighten_goal(bounds.windows_for(state.goal_past_bound(steps), state), counter))
                return Status::overtaken;
        }
        if (patterns_.size() > most_) return Status::too_large;
    }
    finish(counter);
    return Status::complete;
}

}  // namespace kss
