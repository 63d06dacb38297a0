// The cuts and each branching rule alone, on problems that the linear program of the root does not settle.
#include <doctest/doctest.h>

#include <algorithm>

#include "search/patterns/branch_and_price.hpp"
#include "search/patterns/modular_cuts.hpp"
#include "search/patterns/subset_row_cuts.hpp"
#include "support/pattern_cases.hpp"

namespace kss::testing {
namespace {

constexpr int64_t kTreeBytes = 1 << 22;

// With none of the rules, which branches blindly; with each alone; and with all.
std::vector<Techniques> rules_alone() {
    std::vector<Technique> rules;
    for (const Declaration& row : kTechniques) {
        if (std::string_view(row.name).starts_with("branch_and_price.")) rules.push_back(Technique::named(row.name));
    }
    const auto only = [&](size_t kept) {
        Techniques techniques;
        for (const Technique rule : rules) {
            if (rule.row() != kept) techniques.switch_off(rule);
        }
        return techniques;
    };
    std::vector<Techniques> sets{only(kTechniques.size())};
    for (const Technique rule : rules) {
        const std::string_view name = rule.name();
        if (name.ends_with("_branches") || name.ends_with("_cuts")) sets.push_back(only(rule.row()));
    }
    sets.emplace_back();
    return sets;
}

const std::vector<Techniques> kRulesAlone = rules_alone();

Node unsolved(const Subproblem& subproblem) {
    Node node{subproblem, {}};
    node.restart(std::make_shared<ColumnList>());
    return node;
}

// Nothing if the program refutes the goal.
std::optional<Node> solved(Node node, int64_t goal) {
    ColumnGeneration generator(kTreeBytes, 0);
    WorkCounter counter(kHuge);
    generator.start(std::move(node), {goal, goal, true});
    if (generator.advance(counter) == ColumnGeneration::Status::refuted) return std::nullopt;
    return generator.take_node(counter);
}

// The cheapest packing that the whole tree finds within the goal, or kHuge.
int64_t searched(PatternProblem problem, int64_t goal, const Techniques& rules) {
    problem.techniques = rules;
    ColumnGeneration generator(kTreeBytes, 0);
    BranchAndPrice tree(generator, kTreeBytes);
    PackingState state(problem);
    tree.start(unsolved(Subproblem(problem)), goal, true);
    while (tree.busy()) {
        WorkCounter turn(5000);
        tree.step(state, turn);
    }
    REQUIRE_FALSE(tree.gave_up());
    return state.best_cost() <= goal ? state.best_cost() : kHuge;
}

// Calls check(problem, least cost, root) for those whose root survives the goal just below the least cost.
template <class Check>
void for_gaps(int count, Check check) {
    int gaps = 0;
    for_pattern_problems(count, maybe_ruled_problem, [&](const PatternProblem& plain, Random& random) {
        const PatternProblem problem = with_known_packing(plain, random);
        const Subproblem whole(problem);
        const int64_t least = least_cost(whole);
        const std::optional<Node> root = solved(unsolved(whole), std::min(least - 1, greatest_cost(whole)));
        gaps += root ? 1 : 0;
        if (root) check(problem, least, *root);
    });
    CHECK(gaps > count / 25);
}

// Whether a few rounds of cuts refute the goal just below the least cost. Each cut must be broken when it is added.
bool closes(decltype(&add_modular_cuts) add_cuts, const Node& root, int64_t least) {
    std::optional<Node> node = root;
    WorkCounter counter(kHuge);
    for (int round = 0; round < 5 && node; ++round) {
        const int64_t added = add_cuts(node->subproblem, *node->columns, counter);
        if (added == 0) return false;
        for (const Subproblem::Cut& cut : std::span(node->subproblem.cuts).last(added)) {
            const int64_t allowed = node->subproblem.uses_left(cut) / cut.divisor;
            double used = 0;
            for (int32_t index = 0; index < node->columns->size(); ++index) {
                const int64_t wholes = cut.wholes_in((*node->columns)[index]);
                used += node->columns->use(index).amount * static_cast<double>(wholes);
            }
            REQUIRE(used > static_cast<double>(allowed) + 0.02);
        }
        if (least < kHuge) REQUIRE(solved(*node, least));
        node = solved(*node, std::min(least - 1, greatest_cost(root.subproblem)));
    }
    return !node;
}

int64_t least_of(const Parts& parts) {
    int64_t least = kHuge;
    for (const Subproblem& part : parts) {
        least = std::min(least, least_cost(part));
    }
    return least;
}

}  // namespace

TEST_CASE("the parts of every branch together keep the least cost") {
    std::array<int, 3> applied{};
    for_pattern_problems(200, maybe_ruled_problem, [&](const PatternProblem& problem, Random& random) {
        const Subproblem subproblem = random_subproblem(random, problem);
        const int64_t least = least_cost(subproblem);
        // Any amounts will do, whether or not they solve the program.
        ColumnList solution;
        for (const OwnedColumn& column : all_columns(subproblem)) {
            if (solution.size() < 3 && random.below(8) == 0) solution.add(column, {2.5 * random.fraction()});
        }
        // A merge gives a column a new form, which a limit on the old one does not cover. That only adds answers.
        const auto keeps = [&](const Parts& parts) {
            return subproblem.limits.empty() ? least_of(parts) == least : least_of(parts) <= least;
        };
        const auto check = [&](std::vector<Branch> branches, int& times) {
            if (branches.empty()) return;
            ++times;
            REQUIRE(keeps(parts_of(subproblem, branches[random.below(std::ssize(branches))])));
        };
        check(count_branches(subproblem, solution), applied[0]);
        check(pair_branches(subproblem, solution), applied[1]);
        if (const Parts parts = branch_on_column(subproblem, solution); !parts.empty()) {
            ++applied[2];
            REQUIRE(least_of(parts) == least);
        }
        const auto is_open = [](const Subproblem::Row& row) { return row.is_kind && row.count.high > 0; };
        if (std::ranges::any_of(subproblem.rows, is_open)) REQUIRE(keeps(branch_blindly(subproblem)));
        Subproblem tidied = subproblem;
        tidied.drop_idle_rules();
        REQUIRE(least_cost(tidied) == least);
    });
    CHECK(std::ranges::min(applied) > 10);
}

TEST_CASE("a branch on a column changes both parts, even if the program uses it more often than bins can") {
    const Subproblem three_fives({{{5, {3, 3}}}, {{{{0, 10}}, {0, 3}, 1}}});
    const OwnedColumn two_of_them{{0, 2}, {1, 1}};
    ColumnList solution;
    solution.add(two_of_them, {1.5});
    const Parts parts = branch_on_column(three_fives, solution);
    REQUIRE(parts.size() == 2);
    CHECK(parts[0].spent == 1);
    CHECK(parts[1].most_bins(two_of_them) == 0);
}

TEST_CASE("a fixed bin counts towards both ends of the number of all bins") {
    Subproblem four_fives({{{5, {4, 4}}}, {{{{0, 10}}, {0, 4}, 1}}});
    four_fives.bins = {3, 3};
    four_fives.fix(OwnedColumn{{0, 1}, {1, 1}}, 1);
    CHECK(four_fives.bins == Window{2, 2});
    CHECK(least_cost(four_fives) == 3);
}

TEST_CASE("with each rule alone, the tree finds the least cost") {
    for_gaps(400, [](const PatternProblem& problem, int64_t least, const Node& root) {
        for (const Techniques& rules : kRulesAlone) {
            CAPTURE(&rules - kRulesAlone.data());
            REQUIRE(searched(problem, greatest_cost(root.subproblem), rules) == least);
            if (least < kHuge) REQUIRE(searched(problem, least, rules) == least);
        }
    });
}

TEST_CASE("with each rule alone, the tree packs bins where the rounded-up program is one short") {
    for_pattern_problems(2, petersen_problem, [](const PatternProblem& problem, Random&) {
        REQUIRE(solved(unsolved(Subproblem(problem)), 3));
        for (const Techniques& rules : kRulesAlone) {
            CAPTURE(&rules - kRulesAlone.data());
            REQUIRE(searched(problem, 3, rules) == kHuge);
            REQUIRE(searched(problem, 4, rules) == 4);
        }
    });
}

TEST_CASE("subset-row cuts alone pass no answer, and close the gap of the Petersen graph") {
    for_gaps(250,
             [](const PatternProblem&, int64_t least, const Node& root) { closes(add_subset_row_cuts, root, least); });
    Random random(1);
    CHECK(closes(add_subset_row_cuts, solved(unsolved(Subproblem(petersen_problem(random))), 3).value(), 4));
}

TEST_CASE("mod-k cuts alone pass no answer, and close gaps of divisibility") {
    for_gaps(250,
             [](const PatternProblem&, int64_t least, const Node& root) { closes(add_modular_cuts, root, least); });
    // The large bin holds `each` items and the small one a single item, and neither has room for more.
    for (const int64_t each : {2, 3, 5, 7}) {
        CAPTURE(each);
        const int64_t items = 8 * each + 1;
        const Subproblem whole(
            {{{10, {items, items}}}, {{{{0, 10 * each + 9}}, {0, 9}, 1000}, {{{0, 19}}, {0, 9}, 999}}});
        const std::optional<Node> root = solved(unsolved(whole), 8998);
        REQUIRE(least_cost(whole) == 8999);
        REQUIRE(root);
        CHECK(closes(add_modular_cuts, *root, 8999));
    }
}

TEST_CASE("a tree that runs out of memory says so") {
    Random random(1);
    PatternProblem problem = petersen_problem(random);
    problem.techniques = kRulesAlone[0];
    ColumnGeneration generator(kTreeBytes, 0);
    BranchAndPrice tree(generator, 0);
    PackingState state(problem);
    tree.start(unsolved(Subproblem(problem)), 4, true);
    for (WorkCounter counter(kHuge); tree.busy();) {
        tree.step(state, counter);
    }
    CHECK(tree.gave_up());
}

}  // namespace kss::testing
