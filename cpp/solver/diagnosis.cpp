#include "solver/diagnosis.hpp"

#include <set>

#include "solver/search_solver.hpp"
#include "solver/tuning.hpp"

namespace kss {

std::optional<int32_t> group_out_of_reach(const Problem& problem, Budget& budget) {
    if (!budget.switches().allow(problem.features()).uses("diagnosis")) return std::nullopt;
    Problem alone{problem.values, {{}}};
    std::set<Group> tried;
    int64_t spent = 0;
    for (int32_t group = 0; group < std::ssize(problem.groups) && spent < tuning::kDiagnosisWork; ++group) {
        alone.groups[0] = problem.groups[group];
        if (!tried.insert(alone.groups[0]).second) continue;
        if (search_briefly(alone, tuning::kDiagnosisWorkPerGroup, spent, budget).status == Status::infeasible) {
            return group;
        }
    }
    return std::nullopt;
}

}  // namespace kss
