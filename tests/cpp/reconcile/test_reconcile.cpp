// tests/test_reconcile_search.py compares the answers with brute force. These tests put the same code under the
// sanitizers and on the other platforms, and reach the final check, which no caller can make fail.
#include <doctest/doctest.h>

#include "core/random.hpp"
#include "reconcile/reconcile.hpp"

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
