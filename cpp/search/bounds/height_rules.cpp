#include "search/bounds/height_rules.hpp"

#include <utility>

namespace kss {
namespace {

// Each pass moves an extreme height on to that of another group, and a few are nearly always enough.
constexpr int kMostHeightPasses = 32;

}  // namespace

Heights extreme_heights(const GoalWindows& windows, const std::function<bool(const GoalWindows&)>& may_hold) {
    const Instance& instance = *windows.instance;
    const Problem& problem = instance.problem;
    const int64_t total = instance.values.total();
    const Height mean = mean_height(problem, total);
    if (!may_hold(windows)) return {mean, mean};

    GoalWindows trial = windows;
    const auto ruled_out = [&](const std::function<Window(int32_t group)>& sums_of) {
        for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
            trial.kinds[kind].sum = intersect(windows.kinds[kind].sum, sums_of(instance.kind_start[kind]));
            if (trial.kinds[kind].sum.empty()) return true;
        }
        return !may_hold(trial);
    };
    const int64_t grid = height_grid(problem, total);
    const auto on_grid = [&](Height height) { return mul_div(height.numerator, grid, height.denominator); };
    const int64_t start = on_grid(mean);
    const int64_t up = last_where(on_grid(greatest_height(problem, total)) - start, [&](int64_t steps) {
        return ruled_out([&](int32_t group) { return Window{0, sum_below(problem, group, {start + steps, grid})}; });
    });
    const int64_t down = last_where(start + 1, [&](int64_t steps) {
        return ruled_out(
            [&](int32_t group) { return Window{sum_up_to(problem, group, {start + 1 - steps, grid}) + 1}; });
    });
    return {round_down_to_height(problem, total, std::min(mean, Height{start + 1 - down, grid})),
            round_up_to_height(problem, total, std::max(mean, Height{start + up, grid}))};
}

bool narrow_heights(GoalWindows& windows) {
    const Instance& instance = *windows.instance;
    auto& [lowest, highest] = windows.heights;
    for (int pass = 0; pass < kMostHeightPasses; ++pass) {
        for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
            const Window sums = windows.kinds[kind].sum;
            lowest = std::min(lowest, height_of(instance.problem, instance.kind_start[kind], sums.high));
            highest = std::max(highest, height_of(instance.problem, instance.kind_start[kind], sums.low));
        }
        if (!heights_meet(instance.problem, windows.goal, windows.heights)) return false;
        bool changed = false;
        for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
            Window& sums = windows.kinds[kind].sum;
            const Window narrower = intersect(sums, windows.sums_beside(kind, windows.heights));
            if (narrower.empty()) return false;
            changed = std::exchange(sums, narrower) != narrower || changed;
        }
        if (!changed || !instance.traits().compares_groups) break;
    }
    return true;
}

}  // namespace kss
