// Where in a table of sums the best answer under each objective can lie. The table methods take no negative values.
#pragma once

#include "core/model.hpp"

namespace kss {

// Turns a problem with a score into one without, whose every answer is optimal because it reaches a plain bound, such
// as an even split. There may be no such answer. `total` is the sum of the values, which `problem` need not hold.
Problem ideal_problem(Problem problem, int64_t total);

// The best sum for one group while all the others keep theirs; the score gets no better further away from it on either
// side. It is rounded down. `allowed` is the group's window, and `other_sum` is the sum of any other group.
int64_t ideal_sum(const Problem& problem, int64_t group, Window allowed, int64_t other_sum);

// The same for a group that shares `total` with one other.
int64_t ideal_share(const Problem& problem, int64_t group, int64_t other, int64_t total);

}  // namespace kss
