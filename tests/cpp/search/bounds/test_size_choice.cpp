// The choice of sizes, against trying every choice and every set of groups.
#include "search/bounds/size_choice.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

// Whether every set of groups could have the largest, or the smallest, items of its number.
bool sizes_suffice(const Instance& instance, std::span<const int64_t> sizes) {
    for (uint32_t set = 1; set < 1U << sizes.size(); ++set) {
        Window sum{0, 0};
        int64_t count = 0;
        for (size_t group = 0; group < sizes.size(); ++group) {
            if ((set >> group & 1) == 0) continue;
            sum = {sum.low + instance.problem.groups[group].sum.low,
                   sum.high + instance.problem.groups[group].sum.high};
            count += sizes[group];
        }
        if (intersect(sum, instance.values.sums_for({0, count})).empty()) return false;
    }
    return true;
}

bool some_sizes_suffice(const Instance& instance, std::vector<int64_t>& sizes, int64_t spare) {
    if (std::ssize(sizes) == instance.groups()) return sizes_suffice(instance, sizes);
    const Window allowed = intersect(instance.problem.groups[sizes.size()].size, {0, spare});
    bool found = false;
    for (int64_t size = allowed.low; size <= allowed.high && !found; ++size) {
        sizes.push_back(size);
        found = some_sizes_suffice(instance, sizes, spare - size);
        sizes.pop_back();
    }
    return found;
}

GoalWindows own_windows(const Instance& instance) {
    GoalWindows windows{.instance = &instance, .goal = {}, .kinds = {}};
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        windows.kinds.push_back(instance.kind_group(kind));
    }
    return windows;
}

// The largest items differ little, and each target is just short of some number of them.
Problem competing_targets(Random& random) {
    Problem problem{{}, {}, false, Objective::fewest_items};
    const int64_t negatives = one_of(random, {0, 0, 12});
    for (int64_t item = 0; item < 24; ++item) {
        problem.values.push_back(random.between(item % 4 == 0 ? 1 : 70, 100) * (item < negatives ? -1 : 1));
    }
    for (int64_t left = random.between(2, 5); left > 0; --left) {
        const int64_t sum = (100 * random.between(1, 3) - random.below(30)) * (random.below(24) < negatives ? -1 : 1);
        const bool repeats = !problem.groups.empty() && random.below(4) == 0;
        problem.groups.push_back(repeats ? problem.groups.back() : Group{{sum, sum}, {1, random.between(3, 5)}});
    }
    return problem;
}

}  // namespace

TEST_CASE("sizes are refuted exactly if none suffice") {
    int refuted = 0;
    const auto check = [&](const Problem& problem, Random&) {
        const Instance instance = instance_of(problem);
        GoalWindows windows = own_windows(instance);
        // Up to the first limit that is enough, and one more.
        for (int passed = 0; passed < 2 && windows.items.low < 16; ++windows.items.low) {
            windows.items.high = windows.items.low;
            WorkCounter counter(kHuge);
            const SizeChoice choice = choose_sizes(windows, counter);
            std::vector<int64_t> sizes;
            REQUIRE(choice.refuted == !some_sizes_suffice(instance, sizes, windows.items.high));
            refuted += choice.refuted ? 1 : 0;
            if (choice.refuted) continue;
            ++passed;
            REQUIRE(sizes_suffice(instance, choice.sizes));
            REQUIRE(std::accumulate(choice.sizes.begin(), choice.sizes.end(), int64_t{0}) <= windows.items.high);
            WorkCounter none(0);
            REQUIRE_FALSE(choose_sizes(windows, none).refuted);
        }
    };
    for_problems(300, competing_targets, check);
    CHECK(refuted > 1000);
    // Here the group that lacks the most is not one that should grow.
    Random unused(0);
    check({{47, 87, 77, 72, 19, 96, 82, 98, 63, 77, 92, 84, 11, 80, 73, 92, 44, 73, 88, 78, 83, 92, 72, 95},
           {{{98, 98}, {1, 5}}, {{98, 98}, {1, 5}}, {{191, 191}, {1, 3}}, {{195, 195}, {1, 3}}},
           false,
           Objective::fewest_items},
          unused);
}

}  // namespace kss::testing
