// Which items, and which groups, can change places in any answer without changing whether it is valid, or its score.
// Such items form a *run*, and such groups are of one *kind*. Presolve, the search and the tie-breaks all ask here.
#pragma once

#include <tuple>
#include <vector>

#include "core/model.hpp"
#include "core/techniques.hpp"

namespace kss {

class Symmetry {
public:
    // Where its two techniques may not run, every item is a run of its own, and every group a kind.
    Symmetry(const Problem& problem, const Techniques& techniques)
        : problem_(problem),
          has_runs_(techniques.uses("presolve.equal_items")),
          has_kinds_(techniques.uses("presolve.identical_groups")) {}

    // item_at(0), item_at(1), ... must be all the items, sorted by value. Returns the position at which each run
    // starts, and then the number of items.
    template <class ItemAt>
    [[nodiscard]] std::vector<int32_t> run_starts(ItemAt item_at) const {
        return starts(std::ssize(problem_.values), [&](int64_t first, int64_t second) {
            return has_runs_ && problem_.values[item_at(first)] == problem_.values[item_at(second)];
        });
    }

    // Equal for groups of one kind, and lower for a group whose sum is likely to be lower.
    [[nodiscard]] auto kind_of(int64_t group) const {
        const Weight weight = problem_.weights.empty() ? Weight{} : problem_.weights[group];
        const int64_t target = problem_.targets.empty() ? 0 : problem_.targets[group];
        const Group& windows = problem_.groups[group];
        return std::tuple(weight.share, -weight.load, problem_.traits().adds_distances ? target : 0, windows.sum.high,
                          windows, target, has_kinds_ ? 0 : group);
    }

    // As run_starts(), for groups that are side by side with those of their kind.
    [[nodiscard]] std::vector<int32_t> kind_starts() const {
        return starts(std::ssize(problem_.groups),
                      [&](int64_t first, int64_t second) { return kind_of(first) == kind_of(second); });
    }

private:
    // It gallops, so as not to read every one of many copies.
    template <class Alike>
    static std::vector<int32_t> starts(int64_t count, Alike alike) {
        std::vector<int32_t> found;
        found.reserve(count + 1);
        for (int64_t start = 0; start < count; ++start) {
            found.push_back(static_cast<int32_t>(start));
            start += last_where(count - 1 - start, [&](int64_t ahead) { return alike(start, start + ahead); });
        }
        found.push_back(static_cast<int32_t>(count));
        return found;
    }

    const Problem& problem_;
    bool has_runs_;
    bool has_kinds_;
};

}  // namespace kss
