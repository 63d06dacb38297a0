// An oracle for problems past brute force: it fills one group after another, over every sub-multiset of the items.
#pragma once

#include <optional>
#include <vector>

#include "core/model.hpp"

namespace kss::testing {

// What the score knows of a group beside its sum and size. The oracles do not rely on Symmetry for it.
inline std::pair<Weight, int64_t> role_of(const Problem& problem, int64_t group) {
    return {problem.weights.empty() ? Weight{} : problem.weights[group],
            problem.traits().adds_distances ? problem.targets[group] : 0};
}

class MultisetOracle {
public:
    explicit MultisetOracle(Problem problem);

    // The best score, or nothing if the problem is infeasible.
    [[nodiscard]] std::optional<Score> best() const;

    // The ways to fill every group, where equal values and identical groups are not told apart.
    [[nodiscard]] double count() const;

private:
    // Parts are numbered in mixed radix, so the number of a union is the sum of the numbers.
    struct Part {
        int64_t sum = 0;
        int64_t size = 0;
        uint64_t counts = 0;  // a bit field per value, each below a guard bit
    };
    // The smallest and the largest sum or height so far, where they matter. Under most_groups, `low` counts the filled
    // groups, and under min_distance, `high` is the distance.
    struct Extremes {
        Score low;
        Score high;

        [[nodiscard]] bool within(Extremes other) const { return low >= other.low && high <= other.high; }
    };
    using Front = std::vector<Extremes>;

    [[nodiscard]] size_t first_answer() const { return problem_.place_all ? parts_.size() - 1 : 0; }
    [[nodiscard]] std::vector<size_t> accepted_by(size_t group) const;
    [[nodiscard]] bool fits(size_t used, size_t part) const;
    void add_part(size_t part, const std::vector<double>& before, std::vector<double>& after) const;
    void fill(size_t group, const std::vector<Front>& before, std::vector<Front>& after) const;
    [[nodiscard]] Extremes extended(Extremes extremes, size_t group, int64_t sum) const;
    void admit(Extremes extremes, Front& front) const;
    [[nodiscard]] Score score_of(Extremes extremes, const Part& used) const;
    [[nodiscard]] Score height(size_t group, int64_t sum) const;

    Problem problem_;
    std::vector<Part> parts_{Part{}};
    uint64_t guards_ = 0;
};

}  // namespace kss::testing
