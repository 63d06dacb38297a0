#include "search/state/known_answer.hpp"

#include <algorithm>
#include <stdexcept>

namespace kss {

KnownAnswer::KnownAnswer(const Instance& instance, const Assignment& assignment) : first_used_(instance.items()) {
    const std::optional<Score> score = evaluate(instance.problem, assignment);
    if (!score) throw std::invalid_argument("the known answer breaks a rule of the problem");
    score_ = *score;
    std::vector<Pattern> patterns(instance.groups());
    for (int32_t run = 0; run < instance.runs(); ++run) {
        for (int32_t item = instance.run_start[run]; item < instance.run_start[run + 1]; ++item) {
            if (assignment[item] == kUnused) continue;
            patterns[assignment[item]].push_back(run);
            first_used_ = std::min<int64_t>(first_used_, item);
        }
    }
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        const auto of_kind = std::span(patterns).subspan(instance.kind_start[kind], instance.kind_count(kind));
        std::ranges::sort(of_kind, lexicographically_above);
        for (const Pattern& pattern : of_kind) {
            const int64_t sum = instance.sum_of(pattern);
            if (instance.kind_group(kind).accepts(sum, std::ssize(pattern))) groups_.push_back({kind, pattern, sum});
        }
    }
}

bool KnownAnswer::lies_within(const GoalWindows& windows) const {
    PathTotals path;
    Window sums = kNoSum;
    for (const Filled& group : groups_) {
        if (!windows.kinds[group.kind].accepts(group.sum, std::ssize(group.pattern))) return false;
        path = path.with_filled(*windows.instance, group.kind, group.sum, std::ssize(group.pattern));
        sums = hull(sums, group.sum);
    }
    if (windows.instance->weighted()) {
        const auto [lowest, highest] = path.heights(windows.instance->problem);
        if (lowest > windows.heights.lowest || highest < windows.heights.highest) return false;
    }
    return windows.met_by(path.with_missed(windows.instance->groups() - path.filled)) &&
           path.distance >= windows.distance.low && sums.high >= windows.largest_at_least &&
           sums.low <= windows.smallest_at_most;
}

size_t KnownAnswer::find_open(int32_t kind, const Pattern& pattern) const {
    const auto matches = [&](const Filled& group) {
        return !group.on_path && group.kind == kind && group.pattern == pattern;
    };
    return std::ranges::find_if(groups_, matches) - groups_.begin();
}

bool KnownAnswer::has_open(int32_t kind, const Pattern& pattern) const {
    return find_open(kind, pattern) < groups_.size();
}

bool KnownAnswer::put_on_path(int32_t kind, const Pattern& pattern) {
    const size_t found = find_open(kind, pattern);
    if (found < groups_.size()) groups_[found].on_path = true;
    return found < groups_.size();
}

const KnownAnswer::Filled* KnownAnswer::first_open(int32_t kind) const {
    const auto found =
        std::ranges::find_if(groups_, [&](const Filled& group) { return !group.on_path && group.kind == kind; });
    return found == groups_.end() ? nullptr : &*found;
}

bool KnownAnswer::survives(const GoalWindows& windows, int32_t kind, const Pattern& pattern, Exchange exchange) const {
    const Instance& instance = *windows.instance;
    std::vector<Filled> groups = groups_;
    Filled& changed = groups[find_open(kind, pattern)];
    changed.on_path = true;
    // The other side is an open group that holds the entering item, or else the unused items.
    const auto partner = std::ranges::find_if(groups, [&](const Filled& group) {
        return !group.on_path &&
               (exchange.entering == kNoRun || std::ranges::count(group.pattern, exchange.entering) > 0);
    });
    Pattern unused{exchange.entering};
    Pattern& other = partner == groups.end() ? unused : partner->pattern;
    const auto move = [](int32_t run, Pattern& from, Pattern& to) {
        if (run == kNoRun) return;
        from.erase(std::ranges::find(from, run));
        to.push_back(run);
    };
    move(exchange.entering, other, changed.pattern);
    for (const int32_t run : exchange.leaving) {
        move(run, changed.pattern, other);
    }
    FreeItems free(instance);
    AssignmentBuilder builder(instance);
    for (const Filled& group : groups) {
        free.take(group.pattern);  // asserts that the entering item exists
        builder.add(group.kind, group.pattern);
    }
    return beats(instance.problem.objective, evaluate(instance.problem, builder.finish()), windows.goal);
}

}  // namespace kss
