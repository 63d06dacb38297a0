// Small random problems with rules on items.
#pragma once

#include "core/rule_lists.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {

inline Lists random_lists(Random& random, int64_t count, int64_t longest, int64_t end) {
    Lists lists;
    for (; count > 0 && end > 0; --count) {
        for (int64_t left = random.between(2, longest); left > 0; --left) {
            lists.entries.push_back(static_cast<int32_t>(random.below(end)));
        }
        lists.ends.push_back(std::ssize(lists.entries));
    }
    return lists;
}

// Each rule is there about a third of the time. Equal neighbours mostly get equal rules, so that runs remain.
inline Problem with_random_rules(Random& random, Problem problem, bool has_bundles = true) {
    const int64_t items = std::ssize(problem.values);
    const int64_t groups = std::ssize(problem.groups);
    const auto draws = [&] { return random.below(3) == 0; };
    const auto labels = [&](int64_t count, int64_t low, int64_t high) {
        std::vector<int32_t> all;
        for (int64_t at = 0; at < count; ++at) {
            const bool repeats = at > 0 && at < items && problem.values[at] == problem.values[at - 1] && !draws();
            all.push_back(repeats ? all.back() : static_cast<int32_t>(random.between(low, high)));
        }
        return all;
    };
    RuleLists lists;
    if (has_bundles && draws()) lists.together = random_lists(random, random.between(1, 2), 3, items);
    if (draws()) lists.apart = random_lists(random, random.between(1, 4), 3, items);
    if (draws()) {
        lists.categories = labels(items, -1, 1);
        for (const int32_t category : {0, 1}) {
            const int64_t each = std::ranges::count(lists.categories, category) / groups;
            lists.quotas.push_back({random.between(0, each), each + random.between(0, 2)});
        }
    }
    if (draws()) {
        lists.places = random_lists(random, 3, 3, groups);
        lists.allowed = labels(items, random.between(-3, 0), 2);
        std::ranges::for_each(lists.allowed, [](int32_t& list) { list = std::max(list, -1); });
    }
    if (draws()) lists.keys = labels(items, 0, 1);
    if (!lists.keys.empty() && !draws()) lists.group_keys = labels(groups, random.between(-1, 0), 1);
    if (problem.objective == Objective::none && problem.place_all && draws() &&
        std::ranges::all_of(problem.values, [](int64_t value) { return value >= 0; })) {
        problem.objective = Objective::least_moves;
        lists.start = labels(items, -1, groups - 1);
        std::ranges::copy(labels(items, 0, 3), std::back_inserter(lists.costs));
    }
    impose(restricted(rules_of(lists, items, groups), first_numbers(items), first_numbers(groups)), problem);
    return problem;
}

// Half of them have wider windows than usual, or the rules would leave few with an answer.
inline Problem ruled_problem(Random& random, bool has_bundles = true) {
    Problem problem = varied_problem(random);
    const int64_t play = problem.values.empty() || random.below(2) == 0 ? 0 : std::abs(problem.values[0]);
    for (Group& group : problem.groups) {
        group.sum = {saturating_add(group.sum.low, -play), saturating_add(group.sum.high, play)};
    }
    return with_random_rules(random, std::move(problem), has_bundles);
}

}  // namespace kss::testing
