#include "search/repair/beam_pass.hpp"

#include <algorithm>
#include <tuple>

namespace kss {

// The next level grows to twice the width before it is cut, and its storage may be twice that.
int64_t BeamPass::bytes_for(int64_t width, int64_t groups) {
    return (groups + 4) * width * static_cast<int64_t>(sizeof(State));
}

BeamPass::BeamPass(const Instance& instance, const Mask& free, int64_t width)
    : instance_(&instance), width_(width), levels_(1, std::vector{State{free, 0, 0}}) {
    for (int32_t run = 0; run < instance.runs(); ++run) {
        run_of_.insert(run_of_.end(), instance.run_length(run), run);
    }
}

// A mask has the first positions of each run, so the run's last bit goes for each item that is taken.
BeamPass::Mask BeamPass::without(Mask free, const Mask& taken) const {
    taken.for_each([&](int item) {
        int last = instance_->run_start[run_of_[item] + 1] - 1;
        while (!free.test(last)) {
            --last;
        }
        free.flip(last);
    });
    return free;
}

bool BeamPass::extend(std::span<const Fill> fills, WorkCounter& counter) {
    for (; extended_ < states(); ++extended_) {
        if (counter.turn_over()) return false;
        const State& state = levels_.back()[extended_];
        const Mask taken = ~state.free;
        const auto affordable =
            std::ranges::partition_point(fills, [&](const Fill& fill) { return state.cost + fill.cost < too_costly_; });
        for (const Fill& fill : std::span(fills.begin(), affordable)) {
            if ((fill.items & taken).any()) continue;
            next_.push_back({without(state.free, fill.items), static_cast<int32_t>(state.cost + fill.cost), extended_});
            counter.spend(30);
            if (std::ssize(next_) >= 2 * width_) keep_cheapest(counter);
        }
        counter.spend(20 + (affordable - fills.begin()));
    }
    keep_cheapest(counter);
    levels_.push_back(next_);
    next_.clear();
    extended_ = 0;
    too_costly_ = kHuge;
    return true;
}

// States that leave the same items have the same cost, so sorting brings them together.
void BeamPass::keep_cheapest(WorkCounter& counter) {
    counter.spend(60 * std::ssize(next_));
    std::ranges::sort(next_, {},
                      [](const State& state) { return std::tie(state.cost, state.free.words, state.parent); });
    const auto leave_the_same = [](const State& a, const State& b) { return a.free.words == b.free.words; };
    next_.erase(std::ranges::unique(next_, leave_the_same).begin(), next_.end());
    if (std::ssize(next_) <= width_) return;
    too_costly_ = next_[width_].cost;
    next_.resize(width_);
}

Pattern BeamPass::pattern_of(const Mask& items) const {
    Pattern pattern;
    items.for_each([&](int item) { pattern.push_back(run_of_[item]); });
    return pattern;
}

std::vector<Pattern> BeamPass::patterns_of(int64_t state) const {
    std::vector<Pattern> patterns(depth());
    for (int64_t level = depth(); level > 0; --level) {
        const State& child = levels_[level][state];
        state = child.parent;
        patterns[level - 1] = pattern_of(levels_[level - 1][state].free ^ child.free);
    }
    return patterns;
}

}  // namespace kss
