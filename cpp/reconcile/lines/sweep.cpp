#include "reconcile/lines/sweep.hpp"

#include <algorithm>

#include "reconcile/attempt.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {

AnchorSweep::AnchorSweep(const Classes& classes, int64_t size, MatchFinder::Scope scope)
    : classes_(classes), size_(size), scope_(scope) {
    const int64_t most = size == 2 ? tuning::kMostChunksOfPairs : tuning::kMostChunks;
    const int64_t count = std::clamp<int64_t>(classes.size() / tuning::kClassesPerChunk, 1, most);
    for (int64_t chunk = 0; chunk < count; ++chunk) {
        remaining_.push_back({classes.size() * chunk / count, classes.size() * (chunk + 1) / count - 1});
    }
}

bool AnchorSweep::run(const char* name, int64_t& turn, Budget& budget, const Task& task) {
    const StatsScope scope(budget.stats(), name);
    while (true) {
        std::vector<int64_t> open;
        for (int64_t chunk = 0; chunk < chunks(); ++chunk) {
            if (!remaining_[chunk].empty()) open.push_back(chunk);
        }
        if (open.empty() || turn <= 0) return open.empty();
        check_limits(budget);
        // A chunk may sort all the classes before it looks at its turn, so fewer start near the work limit.
        const int64_t affordable = 1 + budget.work_left() / (tuning::kWorkPerPooledClass * (classes_.size() + 1));
        open.resize(std::min<int64_t>(std::ssize(open), affordable));
        const int64_t share = ceil_div(std::min(turn, budget.work_left()), std::ssize(open));
        std::atomic<int64_t> spent = 0;
        budget.parallel_for(std::ssize(open), [&](int64_t at, int) {
            budget.check();
            WorkCounter counter(share, &budget);
            MatchFinder finder(classes_, classes_.counts(), size_, classes_.ledger().tolerance, scope_);
            Window anchors = remaining_[open[at]];
            while (!anchors.empty() && !counter.turn_over() &&
                   task(open[at], static_cast<int32_t>(anchors.low), finder, counter)) {
                counter.spend(2);
                ++anchors.low;
            }
            remaining_[open[at]] = anchors;
            spent += counter.spent();
        });
        turn -= spent;
        budget.stats().of(name).work += spent;
    }
}

}  // namespace kss::reconciling
