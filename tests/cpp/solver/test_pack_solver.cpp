// Problems under Objective::min_cost, from the model's rules to the form of the answer.
#include <doctest/doctest.h>

#include <stdexcept>
#include <tuple>

#include "solver/pack_presolve.hpp"
#include "solver/solutions.hpp"
#include "solver/solve.hpp"
#include "support/brute_force.hpp"
#include "support/pattern_cases.hpp"

namespace kss::testing {
namespace {

Problem packing_of(std::vector<int64_t> values, std::vector<Group> kinds, std::vector<Supply> supplies,
                   int64_t kerf = 0) {
    return {std::move(values), std::move(kinds), true, Objective::min_cost, {}, std::move(supplies), kerf};
}

Outcome packed(const Problem& problem, const Options& options = {}, Limits limits = {}) {
    Budget budget(std::move(limits));
    return solve(problem, options, budget);
}

// The least cost of the answers that extend this one, or kHuge.
int64_t cheapest_packing(const Problem& problem, Assignment& assignment, std::vector<int32_t>& bins) {
    if (assignment.size() == problem.values.size()) {
        return evaluate(problem, assignment, bins).value_or(Score{kHuge}).numerator;
    }
    int64_t least = kHuge;
    const auto open = static_cast<int32_t>(bins.size());
    for (int32_t choice = 0; choice < open + std::ssize(problem.groups); ++choice) {
        assignment.push_back(std::min(choice, open));
        if (choice >= open) bins.push_back(choice - open);
        least = std::min(least, cheapest_packing(problem, assignment, bins));
        assignment.pop_back();
        bins.resize(open);
    }
    return least;
}

void check_order_and_kinds(const Problem& problem, const Outcome& outcome) {
    const Assignment& assignment = *outcome.assignment;
    // Sorting these puts the first kind first, and then the larger values.
    std::vector<std::vector<int64_t>> keys(outcome.bins.size(), {kHuge});
    for (size_t item = 0; item < assignment.size(); ++item) {
        keys[assignment[item]].push_back(-problem.values[item]);
        for (size_t earlier = 0; earlier < item; ++earlier) {
            if (problem.values[earlier] == problem.values[item]) REQUIRE(assignment[earlier] <= assignment[item]);
        }
    }
    const auto preference = [&](int32_t kind) {
        return std::tuple(problem.supplies[kind].cost, problem.groups[kind].sum.high, kind);
    };
    std::vector<int32_t> starts;
    for (int32_t bin = 0; bin < std::ssize(keys); ++bin) {
        std::ranges::sort(keys[bin]);
        keys[bin].insert(keys[bin].begin(), outcome.bins[bin]);
        if (bin == 0 || keys[bin] != keys[bin - 1]) starts.push_back(bin);
        std::vector<int32_t> changed = outcome.bins;
        for (changed[bin] = 0; changed[bin] < std::ssize(problem.groups); ++changed[bin]) {
            if (evaluate(problem, assignment, changed))
                REQUIRE(preference(changed[bin]) >= preference(outcome.bins[bin]));
        }
    }
    REQUIRE(std::ranges::is_sorted(keys));
    REQUIRE(pattern_starts(problem, assignment, outcome.bins) == starts);
}

}  // namespace

TEST_CASE("evaluate refuses every broken rule of a packing") {
    using Bins = std::vector<int32_t>;
    Problem problem = packing_of({4, 5, 0}, {{{0, 10}}, {{0, 5}}}, {{7, 1}, {3}}, 1);
    CHECK(evaluate(problem, {0, 0, 1}, Bins{0, 1}) == Score{10});
    CHECK(evaluate(problem, {0, 1, 0}, Bins{1, 1}) == Score{6});
    CHECK_FALSE(evaluate(problem, {0, 0, 0}, Bins{0}));        // the second kerf
    CHECK_FALSE(evaluate(problem, {0, 0, 1}, Bins{0, 0}));     // stock
    CHECK_FALSE(evaluate(problem, {0, 0, 2}, Bins{0, 1, 1}));  // an empty bin
    CHECK_FALSE(evaluate(problem, {0, 0, 1}, Bins{0, 2}));     // no such kind
    CHECK_FALSE(evaluate(problem, {0, 0, 1}, Bins{0}));        // no such bin
    CHECK_FALSE(evaluate(problem, {0, 0, kUnused}, Bins{0}));
    problem.groups[1].size.low = 2;
    CHECK_THROWS_AS(checked(problem, {.assignment = {{0, 0, 1}}, .bins = {0, 1}}), std::logic_error);
}

TEST_CASE("a bad packing problem, or a method that cannot pack, is refused") {
    const Group kind{{0, 10}};
    Problem other = packing_of({1}, {kind}, {{}});
    other.objective = Objective::max_total;
    for (const Problem& problem :
         {other, packing_of({-1}, {kind}, {{}}), packing_of({1}, {}, {}), packing_of({1}, {kind}, {}),
          packing_of({1}, {{{0, -1}}}, {{}}), packing_of({1}, {{{1, 2}}}, {{}}), packing_of({1}, {kind}, {{-1}}),
          packing_of({1}, {kind}, {{1, -1}}), packing_of({1}, {kind}, {{}}, -1),
          packing_of({1}, {kind}, {{}}, kMaxMagnitude), packing_of({6, 6}, {kind}, {{kMaxMagnitude}})}) {
        CHECK_THROWS_AS(validate(problem), std::invalid_argument);
    }
    CHECK_THROWS_AS(packed(packing_of({1}, {kind}, {{}}), {Method::bellman}), std::invalid_argument);
    CHECK_THROWS_AS(Solutions(packing_of({1}, {kind}, {{}}), {}), std::invalid_argument);
    // A bin for each item would cost too much, but no best answer has that many.
    CHECK(packed(packing_of({1, 2, 3}, {kind}, {{kMaxMagnitude}})).objective == Score{kMaxMagnitude});
}

TEST_CASE("presolve counts equal values, folds in the kerf, divides, and drops useless kinds") {
    const Problem problem =
        packing_of({8, 2, 8}, {{{0, 1}}, {{0, 99}}, {{0, 13}}, {{0, 20}}}, {{1}, {30, 2}, {20}, {7, 0}}, 2);
    const PresolvedPacking presolved(problem, {1, 0, 2}, {});
    const std::vector<ItemType>& items = presolved.problem().items;
    const std::vector<BinType>& kinds = presolved.problem().kinds;
    REQUIRE((items.size() == 2 && kinds.size() == 2));
    CHECK((items[0].value == 5 && items[0].count == Window{2, 2} && items[1].value == 2));
    CHECK((kinds[0].limits.sum.high == 7 && kinds[0].count == Window{0, 3} && kinds[0].cost == 2));
    CHECK((kinds[1].limits.sum.high == 12 && kinds[1].count == Window{0, 2} && kinds[1].cost == 3));
    CHECK(presolved.cost_unit() == 10);
}

TEST_CASE("a packing's status, cost and bound agree with brute force, and its bins are in order") {
    Random random(seed());
    for (int round = 0; round < 400 * effort(); ++round) {
        const int64_t unit = random.between(1, 3);
        Problem problem = packing_of({}, {}, {}, unit * random.below(2));
        for (int64_t items = random.below(6); items > 0; --items) {
            problem.values.push_back(unit * random.below(7));
        }
        const Window size = random.below(2) == 0 ? Window{} : Window{random.below(3), random.between(1, 3)};
        for (int64_t kinds = random.between(1, 3); kinds > 0; --kinds) {
            problem.groups.push_back({{0, random.below(14 * unit)}, size});
            problem.supplies.push_back({2 * random.below(4), random.below(2) == 0 ? kHuge : random.below(3)});
        }
        Assignment assignment;
        std::vector<int32_t> bins;
        const Score least{cheapest_packing(problem, assignment, bins)};
        const Outcome outcome = packed(problem);
        if (outcome.status == Status::infeasible) REQUIRE(least == Score{kHuge});
        if (outcome.status == Status::optimal) REQUIRE((outcome.objective == least && outcome.bound == least));
        if (outcome.bound) REQUIRE(*outcome.bound <= least);
        if (outcome.assignment) check_order_and_kinds(problem, outcome);
    }
}

TEST_CASE("under rules, a packing agrees with brute force, whichever engine runs") {
    const std::array<Technique, 4> parts{"branch_and_price", "fixed_bins", "greedy.ruled_bins", "bounds.bin_rules"};
    Random random(seed());
    std::array<int, 4> settled{};
    for (int round = 0; round < 150 * effort(); ++round) {
        CAPTURE(round);
        Problem problem = packing_of({}, {}, {}, random.below(2));
        for (int64_t items = random.between(1, 5); items > 0; --items) {
            problem.values.push_back(random.below(7));
        }
        const Window size = random.below(4) > 0 ? Window{} : Window{random.below(3), random.between(2, 3)};
        for (int64_t kinds = random.between(1, 3); kinds > 0; --kinds) {
            problem.groups.push_back({{0, random.between(4, 20)}, size});
            problem.supplies.push_back({random.below(4), random.below(3) > 0 ? kHuge : random.below(3)});
        }
        problem.rules = random_bin_rules(random, std::ssize(problem.values), std::ssize(problem.groups));
        Assignment assignment;
        std::vector<int32_t> bins;
        const Score least{cheapest_packing(problem, assignment, bins)};
        for (size_t alone = 0; alone < parts.size(); ++alone) {
            Limits limits;
            for (size_t other = 0; other < parts.size(); ++other) {
                if (other != alone) limits.switches.techniques.switch_off(parts[other]);
            }
            const Outcome outcome = packed(problem, {}, limits);
            if (outcome.bound) REQUIRE(*outcome.bound <= least);
            const bool is_settled = outcome.status == Status::optimal || outcome.status == Status::infeasible;
            REQUIRE((is_settled || alone > 0));
            if (is_settled) REQUIRE(outcome.objective.value_or(Score{kHuge}) == least);
            settled[alone] += is_settled ? 1 : 0;
        }
    }
    CHECK(std::ranges::min(settled) > 10);
}

TEST_CASE("no items need no bins, an item that fits no bin is infeasible, and no time is enough for a first answer") {
    const Outcome nothing = packed(packing_of({}, {{{0, 0}}}, {{5, 0}}));
    CHECK((nothing.status == Status::optimal && nothing.objective == Score{0} && nothing.bins.empty()));
    const Outcome too_long = packed(packing_of({3, 11}, {{{0, 10}}, {{0, 20}}}, {{}, {1, 0}}));
    CHECK((too_long.status == Status::infeasible && too_long.method == "presolve"));
    Problem many = packing_of({}, {{{0, 3000}}}, {{}});
    for (int64_t value = 0; value < 3000; ++value) {
        many.values.push_back(value * 7 % 3000);
    }
    CHECK(packed(many, {}, {.seconds = 0}).objective == Score{1500});
}

}  // namespace kss::testing
