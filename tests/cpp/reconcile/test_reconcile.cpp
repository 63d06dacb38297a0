// tests/test_reconcile_search.py compares the answers with brute force. These tests put the same code under the
// sanitizers and on the other platforms, and reach the final check, which no caller can make fail.
#include <doctest/doctest.h>

#include "core/random.hpp"
#include "reconcile/reconcile.hpp"
#include "reconcile/set_packing/branch_and_cut.hpp"

namespace kss::reconciling {
namespace {

Ledger random_ledger(Random& random) {
    Ledger ledger;
    const int64_t lines = random.between(0, 24);
    ledger.two_sided = random.below(3) > 0;
    ledger.left_lines = ledger.two_sided ? random.between(0, lines) : lines;
    ledger.tolerance = random.below(2);
    ledger.max_size = random.between(2, 4);
    ledger.max_days = random.below(3);
    // Half of the ledgers come near the limit on magnitudes.
    const int64_t unit = random.below(2) == 0 ? 1 : kMaxMagnitude / 24 / 12;
    const int64_t top = random.between(2, 12);
    for (int64_t line = 0; line < lines; ++line) {
        ledger.values.push_back(unit * random.between(-top, top));
        ledger.days.push_back(random.below(6));
    }
    ledger.tolerance *= unit;
    return ledger;
}

int64_t proved_matches(const Ledger& ledger, const Techniques& techniques) {
    Budget budget({.threads = 2});
    const Reconciliation answer = reconcile(ledger, {}, budget, techniques);
    CHECK(std::ssize(answer.matches) == answer.bound);
    return answer.bound;
}

TEST_CASE("any choice of techniques proves the same number of matches") {
    Random random(1);
    for (int round = 0; round < 150; ++round) {
        const Ledger ledger = random_ledger(random);
        Techniques some;
        for (const auto& technique : kTechniqueNames) {
            some.*technique.value = random.below(3) == 0;
        }
        CHECK(proved_matches(ledger, some) == proved_matches(ledger, {}));
    }
}

// Parts that share no row. Each has three groups of rows, and each column takes a random row of each group.
SetSystem tangled_sets(int32_t parts, int32_t group_size, int32_t capacity, Random random, Budget& budget) {
    const int32_t count = parts * 3 * group_size;
    SetSystem sets(count, count, int64_t{3} * count, budget);
    sets.rows.assign(count, {.capacity = capacity});
    for (int32_t column = 0; column < count; ++column) {
        std::vector<SetSystem::Entry> entries;
        for (int32_t group = 0; group < 3; ++group) {
            const int32_t first = (column % parts * 3 + group) * group_size;
            entries.push_back({first + static_cast<int32_t>(random.below(group_size)), 1});
        }
        sets.add_column({column, 3, 0, 0}, entries);
    }
    return sets;
}

// Without rounding, no early answer hides a wrong bound.
constexpr Techniques kTreeOnly{.reduction = false, .rounding = false, .cuts = false, .long_turns = false};

TEST_CASE("branch and cut keeps a true bound when a smaller part ends unproved") {
    Budget budget({.threads = 1});
    for (int seed = 0; seed < 10; ++seed) {
        const SetSystem sets = tangled_sets(2, 4, 1, Random(seed), budget);
        WorkCounter whole(budget);
        const Packed proved = branch_and_cut(sets, 0, false, kTreeOnly, kHuge, whole);
        REQUIRE(proved.solution.matches == proved.bound);
        for (int64_t deadline = 1; deadline < whole.spent(); deadline += 1 + deadline / 4) {
            WorkCounter counter(budget);
            CHECK(branch_and_cut(sets, 0, false, kTreeOnly, deadline, counter).bound >= proved.bound);
        }
    }
}

TEST_CASE("branch and cut keeps a true bound when a branch ends unproved") {
    Techniques techniques = kTreeOnly;
    techniques.first_order = false;
    Budget budget({.threads = 1});
    // With these, every best solution lies in a branch that needs more memory than the rest of the search.
    for (const auto& [seed, capacity] : {std::pair{8, 3}, {68, 2}, {167, 2}, {566, 3}, {1160, 3}}) {
        const SetSystem sets = tangled_sets(1, 12, capacity, Random(seed), budget);
        WorkCounter whole(budget);
        const int64_t most = branch_and_cut(sets, 0, false, techniques, kHuge, whole).solution.matches;
        for (int64_t copies = 8; copies < 14; ++copies) {
            Budget tight({.bytes = copies * sets.bytes()});
            WorkCounter counter(tight);
            CHECK(branch_and_cut(sets, 0, false, techniques, kHuge, counter).bound >= most);
        }
    }
}

TEST_CASE("the check refuses a match that breaks any rule") {
    const Ledger ledger{{5, 0, 0, 5, -5, -4, -1, 0}, {0, 0, 0, 9, 1, 1, 1, 1}, 4, true, 0, 3, 1};
    CHECK_NOTHROW(check(ledger, {{{{0, 5, 6}}, {{1, 7}}}, 2}));
    const std::vector<std::vector<int32_t>> wrong{{0, 5}, {3, 4}, {1, 2}, {0, 1, 5, 6}, {7}, {0, 0, 4}, {0, 8}};
    for (const std::vector<int32_t>& lines : wrong) {
        CHECK_THROWS_AS(check(ledger, {{{lines}}, 1}), std::logic_error);
    }
    CHECK_THROWS_AS(check(ledger, {{{{0, 4}}, {{0, 5, 6}}}, 2}), std::logic_error);
    CHECK_THROWS_AS(check(ledger, {{{{0, 4}}}, 0}), std::logic_error);
}

}  // namespace
}  // namespace kss::reconciling
