#include "reconcile/lines/sweep.hpp"

#include <algorithm>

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

bool AnchorSweep::run(int64_t& turn, Budget& budget, const Task& task) {
    while (true) {
        std::vector<int64_t> open;
        for (int64_t chunk = 0; chunk < chunks(); ++chunk) {
            if (!remaining_[chunk].empty()) open.push_back(chunk);
        }
        if (open.empty() || turn <= 0) return open.empty();
        std::atomic<int64_t> spent = 0;
        budget.parallel_for(std::ssize(open), [&](int64_t at, int) {
            budget.check();
            WorkCounter counter(ceil_div(turn, std::ssize(open)), &budget);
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
    }
}

}  // namespace kss::reconciling
