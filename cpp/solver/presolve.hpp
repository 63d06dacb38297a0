// Presolve: turns a problem into the Instance that the search wants, and the answers back.
//
// It sorts the items and the groups, and sets aside the items that no answer can use. Unless every answer is wanted, it
// also divides by the values' greatest common divisor, and sets zeros aside where they cannot matter. None of this
// changes the best score.
#pragma once

#include <span>
#include <vector>

#include "core/budget.hpp"
#include "search/state/instance.hpp"

namespace kss {

class Presolved {
public:
    Presolved(const Problem& problem, bool every_answer, Budget& budget);
    // For a caller that has the items by ascending value already.
    Presolved(const Problem& problem, std::span<const int32_t> order, bool every_answer, Budget& budget);

    [[nodiscard]] const Instance& instance() const { return instance_; }

    // What a score in the unit of the values was divided by.
    [[nodiscard]] int64_t score_unit() const { return score_unit_; }
    // The caller's number of a group.
    [[nodiscard]] int32_t origin_of(int32_t group) const { return group_origins_[group]; }

    // For tests: hands the search a valid answer of the problem. See search/state/known_answer.hpp.
    void set_known_answer(const Problem& problem, const Assignment& answer);

    [[nodiscard]] Assignment restore(const Assignment& assignment) const;
    [[nodiscard]] Score restore(Score score) const { return scaled(instance_.problem.objective, score, score_unit_); }
    [[nodiscard]] int64_t restore_sum(int64_t sum) const { return saturating_mul(sum, unit_); }

private:
    Problem reduce(const Problem& problem, std::span<const int32_t> order, bool every_answer, Budget& budget);

    int64_t items_ = 0;
    int64_t unit_ = 1;  // what the values were divided by
    int64_t score_unit_ = 1;
    std::vector<int32_t> item_origins_;
    std::vector<int32_t> group_origins_;
    Instance instance_;
};

}  // namespace kss
