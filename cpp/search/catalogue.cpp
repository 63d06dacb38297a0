#include "search/catalogue.hpp"

#include <algorithm>
#include <tuple>

namespace kss {

Catalogue::Catalogue(const Frame& frame, int64_t wanted, int64_t most) : frame_(frame), wanted_(wanted), most_(most) {
    const Instance& instance = *frame.instance;
    shelf_.stock(instance, instance.run_lengths());
    walk_.prepare(frame.envelope(), instance.sized(), instance.runs() <= 2 * SumList::kCountBits);
    walk_.start(frame.kinds[0]);
}

bool Catalogue::harden(const std::optional<Frame>& frame, Meter& meter) {
    if (!frame) return false;
    frame_ = *frame;
    walk_.narrow(frame_.kinds[kind_]);
    meter.spend(1000 + 15 * patterns_.size());
    patterns_.filter(
        [&](const PatternList::Entry& entry) { return frame_.kinds[entry.kind].accepts(entry.sum, entry.size); });
    return true;
}

void Catalogue::finish(Meter& meter) {
    walk_.release();
    meter.spend(60 * patterns_.size());
    std::ranges::sort(patterns_.entries(), [](const PatternList::Entry& a, const PatternList::Entry& b) {
        return std::tie(a.kind, b.sum, a.size, a.start) < std::tie(b.kind, a.sum, b.size, b.start);
    });
}

Catalogue::State Catalogue::list(const Bounds& bounds, Standing& standing, int64_t room, Meter& meter) {
    if (standing.refuted(frame_.goal)) return State::overtaken;
    if (standing.beats(standing.best(), frame_.goal) && !harden(bounds.frame(standing.best(), standing), meter)) {
        return State::overtaken;
    }
    while (true) {
        const int64_t before = meter.spent();
        const Step step = walk_.next(shelf_, room - room / 4, meter);
        work_ += meter.spent() - before;
        if (step == Step::paused) return State::listing;
        if (step == Step::exhausted) {
            if (++kind_ == frame_.instance->kinds()) break;
            walk_.start(frame_.kinds[kind_]);
            continue;
        }
        pattern_.clear();
        walk_.append_pattern(shelf_, pattern_);
        meter.spend(40 + 8 * std::ssize(pattern_));
        if (!patterns_.add(frame_.instance->sum_of(pattern_), kind_, pattern_, room / 4)) return State::too_large;
        while (patterns_.size() > std::min(most_, std::max(wanted_, work_ / tuning::kWorkPerPattern))) {
            const int64_t steps = standing.steps_to(frame_.goal) / 2;
            if (steps < 1 || !standing.beats(standing.goal_past_bound(steps), frame_.goal)) break;
            if (!harden(bounds.frame(standing.goal_past_bound(steps), standing), meter)) return State::overtaken;
        }
        if (patterns_.size() > most_) return State::too_large;
    }
    finish(meter);
    return State::complete;
}

}  // namespace kss
