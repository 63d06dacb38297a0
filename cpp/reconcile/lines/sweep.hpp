// Takes every class in turn as the anchor of a MatchFinder, on all threads, and can stop and go on later.
//
// The classes are divided into chunks, and each chunk gets an equal share of the work. Neither depends on the number
// of threads, so neither does the place where a turn ends.
#pragma once

#include "reconcile/lines/finder.hpp"

namespace kss::reconciling {

class AnchorSweep {
public:
    // Returns false if the turn ended first. It then gets the same anchor again.
    using Task = std::function<bool(int64_t chunk, int32_t anchor, MatchFinder& finder, WorkCounter& counter)>;

    AnchorSweep(const Classes& classes, int64_t size, MatchFinder::Scope scope);

    [[nodiscard]] int64_t chunks() const { return std::ssize(remaining_); }
    // Charges the work to `turn` and to `name` in the statistics, and returns whether all anchors are done.
    bool run(const char* name, int64_t& turn, Budget& budget, const Task& task);

private:
    const Classes& classes_;
    int64_t size_;
    MatchFinder::Scope scope_;
    std::vector<Window> remaining_;  // the anchors of each chunk
};

}  // namespace kss::reconciling
