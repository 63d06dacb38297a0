#include "solver/preference/parts.hpp"

#include <algorithm>

#include "core/lists.hpp"

namespace kss::cutting {

Parts parts_of(const Problem& problem, const Outcome& outcome, WorkCounter& counter) {
    const Rules& rules = problem.rules;
    // Items of one class have the same key and the same places.
    using Class = std::pair<int32_t, int32_t>;
    const auto class_of = [](const Profile& profile) { return Class(profile.key, profile.places); };
    std::vector<Class> classes(std::max<size_t>(rules.profiles.size(), 1), class_of({}));
    std::ranges::transform(rules.profiles, classes.begin(), class_of);
    std::ranges::sort(classes);
    classes.erase(std::ranges::unique(classes).begin(), classes.end());

    const std::vector<int32_t> every_kind = first_numbers(std::ssize(problem.groups));
    const auto kinds_of = [&](const Class& each) -> const std::vector<int32_t>& {
        return each.second == kAnywhere ? every_kind : rules.places[each.second];
    };
    DisjointSets sets(std::ssize(classes));
    std::vector<int32_t> last_user(every_kind.size(), -1);
    for (int32_t at = 0; at < std::ssize(classes); ++at) {
        counter.spend(10 * std::ssize(kinds_of(classes[at])));
        for (const int32_t kind : kinds_of(classes[at])) {
            const int64_t stock = problem.supplies[kind].stock;
            const int32_t other = std::exchange(last_user[kind], at);
            if (other < 0 || stock == 0) continue;
            if (stock < std::ssize(problem.values) || classes[other].first == classes[at].first) sets.join(other, at);
        }
    }

    Parts parts{.of_bin = std::vector<int32_t>(outcome.bins.size()), .kinds = {}, .weights = {}};
    std::vector<int32_t> part_of(classes.size());
    for (int32_t at = 0; at < std::ssize(classes); ++at) {
        const int32_t first = sets.find(at);
        part_of[at] = first < at ? part_of[first] : static_cast<int32_t>(parts.kinds.size());
        if (first == at) parts.kinds.emplace_back();
        std::ranges::copy_if(kinds_of(classes[at]), std::back_inserter(parts.kinds[part_of[at]]),
                             [&](int32_t kind) { return problem.supplies[kind].stock > 0; });
    }
    for (std::vector<int32_t>& kinds : parts.kinds) {
        std::ranges::sort(kinds);
        kinds.erase(std::ranges::unique(kinds).begin(), kinds.end());
    }
    parts.weights.resize(parts.kinds.size());
    for (int64_t item = 0; item < std::ssize(problem.values); ++item) {
        const int32_t part =
            rules.empty() ? 0 : part_of[std::ranges::lower_bound(classes, class_of(rules.of(item))) - classes.begin()];
        parts.of_bin[(*outcome.assignment)[item]] = part;
        parts.weights[part] += problem.values[item] + problem.kerf;
    }
    return parts;
}

}  // namespace kss::cutting
