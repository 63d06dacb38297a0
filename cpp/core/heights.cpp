#include "core/heights.hpp"

#include <algorithm>
#include <numeric>

#include "core/window_arithmetic.hpp"

namespace kss {
namespace {

// The greatest integer that is at most, or below, `fraction` times `factor`. It is kHuge if that is past counting.
int64_t product_floor(Score fraction, int64_t factor) {
    return mul_div(fraction.numerator, factor, fraction.denominator);
}

int64_t product_below(Score fraction, int64_t factor) {
    const int64_t product = product_floor(fraction, factor);
    const bool whole = wide_product(product, fraction.denominator) == wide_product(fraction.numerator, factor);
    return whole ? product - 1 : product;
}

// The greatest sum with which the group's load and scaled sum come to at most `amount`.
int64_t sum_within(const Problem& problem, int64_t group, int64_t amount) {
    const int64_t room = saturating_add(amount, -problem.weights[group].load);
    return problem.scale == 1 ? room : floor_div(room, problem.scale);
}

// The two limits of a difference or a ratio. Each comparison of two heights is first multiplied by both shares.
Window sums_compared(const Problem& problem, Score goal, int64_t group, Heights others) {
    const int64_t share = problem.weights[group].share;
    const auto [lowest, highest] = others;
    int64_t too_low = 0;
    int64_t most = 0;
    if (problem.objective == Objective::min_ratio) {
        too_low = product_floor({goal.denominator, goal.numerator}, highest.numerator * share);
        most = product_below(goal, lowest.numerator * share);
    } else {
        too_low = saturating_add(highest.numerator * share - 1, -product_below(goal, highest.denominator * share));
        most = saturating_add(lowest.numerator * share, product_below(goal, lowest.denominator * share));
    }
    return {saturating_add(sum_within(problem, group, floor_div(too_low, highest.denominator)), 1),
            sum_within(problem, group, floor_div(most, lowest.denominator))};
}

}  // namespace

Height mean_height(const Problem& problem, int64_t total) {
    Height mean{problem.scale * total, 0};
    for (const auto& [load, share] : problem.weights) {
        mean = {mean.numerator + load, mean.denominator + share};
    }
    return mean;
}

int64_t sum_up_to(const Problem& problem, int64_t group, Height limit) {
    return sum_within(problem, group, product_floor(limit, problem.weights[group].share));
}

int64_t sum_below(const Problem& problem, int64_t group, Height limit) {
    return sum_within(problem, group, product_below(limit, problem.weights[group].share));
}

Height round_up_to_height(const Problem& problem, int64_t total, Height height) {
    std::optional<Height> least;
    for (int64_t group = 0; group < std::ssize(problem.weights); ++group) {
        const int64_t below = sum_below(problem, group, height);
        if (below >= total) continue;
        const Height next = height_of(problem, group, std::max<int64_t>(below + 1, 0));
        if (!least || next < *least) least = next;
    }
    return least.value_or(height);
}

Height round_down_to_height(const Problem& problem, int64_t total, Height height) {
    std::optional<Height> greatest;
    for (int64_t group = 0; group < std::ssize(problem.weights); ++group) {
        const int64_t sum = std::min(sum_up_to(problem, group, height), total);
        if (sum >= 0) greatest = std::max(greatest, std::optional(height_of(problem, group, sum)));
    }
    return greatest.value_or(height);
}

Height greatest_height(const Problem& problem, int64_t total) {
    Height greatest;
    for (int64_t group = 0; group < std::ssize(problem.weights); ++group) {
        greatest = std::max(greatest, height_of(problem, group, total));
    }
    return greatest;
}

// Every height is a multiple of one over the shares' least common multiple. And two that differ do so by at least one
// over the product of their shares.
int64_t height_grid(const Problem& problem, int64_t total) {
    const int64_t widest = std::ranges::max(problem.weights, {}, &Weight::share).share;
    const int64_t enough = saturating_mul(widest, widest);
    int64_t multiple = 1;
    for (size_t group = 0; group < problem.weights.size() && multiple < enough; ++group) {
        const int64_t share = problem.weights[group].share;
        multiple = saturating_mul(multiple / std::gcd(multiple, share), share);
    }
    const int64_t affordable = kMaxMagnitude / (product_floor(greatest_height(problem, total), 1) + 1);
    return std::max<int64_t>(std::min({multiple, enough, affordable}), 1);
}

bool heights_meet(const Problem& problem, const Goal& goal, Heights heights) {
    if (problem.traits().needs_positive_sums && heights.lowest.numerator == 0) return false;
    return beats(problem.objective, score_of_extremes(problem.objective, heights.lowest, heights.highest), goal);
}

Window sums_beside(const Problem& problem, const Goal& goal, int64_t group, Heights others) {
    const ObjectiveTraits& traits = problem.traits();
    const Window valid{traits.needs_positive_sums && problem.weights[group].load == 0 ? 1 : 0, kHuge};
    if (!goal) return valid;
    if (traits.goal_caps_sums) return {0, sum_below(problem, group, *goal)};
    if (traits.goal_floors_sums) return intersect(valid, {saturating_add(sum_up_to(problem, group, *goal), 1), kHuge});
    return goal->numerator == 0 ? kNoSum : intersect(valid, sums_compared(problem, *goal, group, others));
}

}  // namespace kss
