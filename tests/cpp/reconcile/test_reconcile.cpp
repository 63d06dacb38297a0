// tests/test_reconcile_search.py compares the preferences and the flags with brute force. These tests put the same code
// under the assertions and the sanitizers, and reach the checks that no caller can make fail.
#include <doctest/doctest.h>

#include <bit>
#include <map>

#include "core/random.hpp"
#include "reconcile/reconcile.hpp"
#include "reconcile/set_packing/branch_and_cut.hpp"
#include "reconcile/set_packing/cuts.hpp"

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

// Few lines and many triples, so that the LPs are fractional.
Ledger tangled_ledger(Random& random) {
    Ledger ledger{.values = {}, .days = {}, .two_sided = random.below(3) == 0, .tolerance = random.below(3)};
    const int64_t lines = random.between(8, 14);
    ledger.left_lines = ledger.two_sided ? lines / 2 : lines;
    ledger.max_size = random.between(2, 4);
    ledger.max_days = random.between(1, 3);
    const int64_t top = random.between(3, 15);
    for (int64_t line = 0; line < lines; ++line) {
        ledger.values.push_back(random.between(-top, top));
        ledger.days.push_back(random.below(3));
    }
    return ledger;
}

// An answer with the most matches, by trying every subset. Which one is random, so its matches need not be minimal.
std::vector<Match> most_matches_by_subsets(const Ledger& ledger, Random& random) {
    std::vector<std::vector<uint32_t>> by_first_line(ledger.values.size());
    const auto match_of = [](uint32_t subset) {
        Match match;
        for (; subset != 0; subset &= subset - 1) {
            match.lines.push_back(std::countr_zero(subset));
        }
        return match;
    };
    const uint32_t all = (1U << ledger.values.size()) - 1;
    for (uint32_t subset = 1; subset <= all; ++subset) {
        const int size = std::popcount(subset);
        if (size < 2 || size > ledger.max_size) continue;
        const int on_left = std::popcount(subset & ((1U << ledger.left_lines) - 1));
        int64_t sum = 0;
        Window days{kHuge, -kHuge};
        for (const int32_t line : match_of(subset).lines) {
            sum += ledger.values[line];
            days = {std::min(days.low, ledger.days[line]), std::max(days.high, ledger.days[line])};
        }
        if (std::abs(sum) > ledger.tolerance || days.high - days.low > ledger.max_days) continue;
        if (!ledger.two_sided || (on_left > 0 && on_left < size))
            by_first_line[std::countr_zero(subset)].push_back(subset);
    }
    // For a set of free lines: the most matches, and the one that has its first line, if any does.
    std::map<uint32_t, std::pair<int64_t, uint32_t>> best{{0, {0, 0}}};
    const auto most = [&](const auto& self, uint32_t free) -> int64_t {
        if (best.contains(free)) return best[free].first;
        std::pair<int64_t, uint32_t> found{self(self, free & (free - 1)), 0};
        for (const uint32_t subset : by_first_line[std::countr_zero(free)]) {
            if ((subset & ~free) != 0) continue;
            const int64_t count = 1 + self(self, free & ~subset);
            if (count + random.below(2) > found.first) found = {count, subset};
        }
        return (best[free] = found).first;
    };
    most(most, all);
    std::vector<Match> matches;
    for (uint32_t free = all; free != 0; free &= (free - 1) & ~best[free].second) {
        if (best[free].second != 0) matches.push_back(match_of(best[free].second));
    }
    return matches;
}

Switches switches_without(std::initializer_list<Technique> techniques) {
    Switches switches;
    for (const Technique technique : techniques) {
        switches.techniques.switch_off(technique);
    }
    return switches;
}

std::vector<Technique> techniques_of_reconcile() {
    std::vector<Technique> all;
    for (const Declaration& row : kTechniques) {
        if (std::string_view(row.name).starts_with("reconcile.")) all.push_back(Technique::named(row.name));
    }
    return all;
}

// Branch and cut stays on, as the only one that can prove every part.
Switches few_switches_on(Random& random) {
    Switches switches;
    for (const Technique technique : techniques_of_reconcile()) {
        const bool is_needed = technique.row() == Technique("reconcile.branch_and_cut").row();
        if (!is_needed && random.below(3) > 0) switches.techniques.switch_off(technique);
    }
    return switches;
}

// All that a run shows, but for its times.
struct LedgerRun {
    std::vector<std::pair<std::vector<int32_t>, bool>> matches;
    int64_t bound = 0;
    std::map<std::string, std::array<int64_t, 3>> engines;

    bool operator==(const LedgerRun&) const = default;
};

LedgerRun run_ledger(const Ledger& ledger, const Limits& limits, std::span<const Match> known = {}) {
    Budget budget(limits);
    const Reconciliation answer = reconcile(ledger, {}, budget, known);
    LedgerRun run{{}, answer.bound, {}};
    for (const Match& match : answer.matches) {
        run.matches.emplace_back(match.lines, match.ambiguous);
    }
    for (const EngineStats& engine : budget.stats().engines()) {
        run.engines[engine.name] = {engine.work, engine.answers, engine.bounds};
    }
    return run;
}

TEST_CASE("any choice of techniques proves the same number of matches") {
    Random random(1);
    for (int round = 0; round < 150; ++round) {
        const Ledger ledger = random_ledger(random);
        const LedgerRun all = run_ledger(ledger, {.threads = 2});
        std::vector<Match> known;
        known.reserve(all.matches.size());
        for (const auto& [lines, ambiguous] : all.matches) {
            known.push_back({lines});
        }
        const LedgerRun some = run_ledger(ledger, {.threads = 2, .switches = few_switches_on(random)}, known);
        CHECK(std::ssize(all.matches) == all.bound);
        CHECK(std::ssize(some.matches) == all.bound);
        CHECK(some.bound == all.bound);
    }
}

TEST_CASE("no step rules out a best set of matches from brute force") {
    Random random(2);
    for (int round = 0; round < 300; ++round) {
        const Ledger ledger = tangled_ledger(random);
        const std::vector<Match> known = most_matches_by_subsets(ledger, random);
        const Limits limits{.switches = few_switches_on(random)};
        const LedgerRun run = run_ledger(ledger, limits, known);
        CHECK(run.matches.size() == known.size());
        CHECK(run.bound == std::ssize(known));
        if (round % 10 == 0) CHECK(run == run_ledger(ledger, limits));
    }
}

TEST_CASE("each technique of reconcile stands aside for a feature that it does not name") {
    for (const Technique technique : techniques_of_reconcile()) {
        CAPTURE(std::string(technique.name()));
        Random random(3);
        bool matters = false;
        for (int round = 0; round < 200 && !matters; ++round) {
            const Ledger ledger = tangled_ledger(random);
            const Switches on = few_switches_on(random);
            if (!on.techniques.uses(technique)) continue;
            Switches off = on;
            off.techniques.switch_off(technique);
            const LedgerRun doubted = run_ledger(ledger, {.switches = {on.techniques, kUnforeseen, technique}});
            CHECK(doubted == run_ledger(ledger, {.switches = off}));
            const int64_t most = std::ssize(most_matches_by_subsets(ledger, random));
            CHECK(Window{std::ssize(doubted.matches), doubted.bound}.contains(most));
            if (off.techniques.uses("reconcile.branch_and_cut")) CHECK(std::ssize(doubted.matches) == doubted.bound);
            matters = doubted != run_ledger(ledger, {.switches = on});
        }
        CHECK(matters);
    }
    CHECK_THROWS_WITH(run_ledger({}, {.switches = {.feigned = kUnforeseen}}),
                      "reconcile cannot solve a problem with an unforeseen feature");
}

TEST_CASE("a ledger states its features") {
    CHECK(Ledger{{5, -5}, {3, 3}, 1}.features() == 0);
    CHECK(Ledger{{5, 5}, {3, 3}, 1}.features() == kNegativeValues);
    CHECK(Ledger{{5, -5}, {3, 3}, 2, false}.features() == (kOneSide | kNegativeValues));
    CHECK(Ledger{{5, -5}, {3, 4}, 1, true, 1}.features() == (kDates | kTolerance));
}

TEST_CASE("a work limit gives the same matches on any number of threads, and a true bound") {
    Random random(4);
    for (int round = 0; round < 60; ++round) {
        const Ledger ledger = tangled_ledger(random);
        const std::vector<Match> known = most_matches_by_subsets(ledger, random);
        Limits limits{.work = random.below(int64_t{1} << round % 20), .switches = few_switches_on(random)};
        const LedgerRun run = run_ledger(ledger, limits, known);
        limits.threads = 3;
        CHECK(run == run_ledger(ledger, limits, known));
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
Techniques tree_only() {
    return switches_without({"reconcile.reduction", "reconcile.rounding", "reconcile.cuts", "reconcile.long_turns"})
        .techniques;
}

TEST_CASE("branch and cut keeps a true bound when a smaller part ends unproved") {
    Budget budget({.threads = 1});
    for (int seed = 0; seed < 10; ++seed) {
        const SetSystem sets = tangled_sets(2, 4, 1, Random(seed), budget);
        WorkCounter whole(budget);
        const Packed proved = branch_and_cut(sets, 0, false, tree_only(), kHuge, whole);
        REQUIRE(proved.solution.matches == proved.bound);
        for (int64_t deadline = 1; deadline < whole.spent(); deadline += 1 + deadline / 4) {
            WorkCounter counter(budget);
            CHECK(branch_and_cut(sets, 0, false, tree_only(), deadline, counter).bound >= proved.bound);
        }
    }
}

TEST_CASE("branch and cut keeps a true bound when a branch ends unproved") {
    Techniques techniques = tree_only();
    techniques.switch_off("reconcile.first_order");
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

TEST_CASE("branch and cut keeps a known solution through its cuts and branches") {
    Budget budget({.threads = 1});
    for (int seed = 0; seed < 120; ++seed) {
        SetSystem sets = tangled_sets(1, 8, 1 + seed % 7, Random(seed), budget);
        WorkCounter counter(budget);
        const Packed best = branch_and_cut(sets, 0, false, {}, kHuge, counter);
        for (const Use& use : best.solution.uses) {
            sets.columns[use.id].known += use.times;
        }
        for (const Techniques& techniques : {tree_only(), switches_without({"reconcile.rounding"}).techniques}) {
            CHECK(branch_and_cut(sets, best.bound, false, techniques, kHuge, counter).solution.matches == best.bound);
        }
    }
}

// Three rows of one line each, and a column for each two of them.
SetSystem triangle_of_pairs(Budget& budget) {
    SetSystem sets(3, 3, 6, budget);
    sets.rows.assign(3, {.capacity = 1});
    using Pair = std::array<SetSystem::Entry, 2>;
    sets.add_column({0, 2, 0, 0}, Pair{{{0, 1}, {1, 1}}});
    sets.add_column({1, 2, 0, 0}, Pair{{{0, 1}, {2, 1}}});
    sets.add_column({2, 2, 0, 0}, Pair{{{1, 1}, {2, 1}}});
    return sets;
}

TEST_CASE("a step that rules out the known matches throws at once") {
    // The known match is beyond the tolerance, so the listing drops it as a faulty one would drop a true match.
    const Ledger ledger{{5, 7, -6, -7}, {0, 0, 0, 0}, 2};
    CHECK_THROWS_AS(run_ledger(ledger, {}, std::vector<Match>{{{0, 2}}}), AssertionFailure);

    Budget budget;
    WorkCounter counter(budget);
    SetSystem sets = triangle_of_pairs(budget);
    sets.columns[0].known = 1;
    CHECK_NOTHROW(with_rows(sets, std::vector<AddedRow>{{{{0, 1}, {1, 1}, {2, 1}}, 1, true}}, counter));
    CHECK_THROWS_AS(with_rows(sets, std::vector<AddedRow>{{{{0, 1}, {1, 1}, {2, 1}}, 0, true}}, counter),
                    AssertionFailure);
}

TEST_CASE("a solution that does not fit its rows is refused") {
    Budget budget;
    const SetSystem sets = triangle_of_pairs(budget);
    CHECK(Selection(sets, {{{1, 1}}, 1}).cost().matches() == 1);
    for (const Solution& wrong : {Solution{{{0, 1}, {1, 1}}, 2}, Solution{{{0, 2}}, 2}, Solution{{{3, 1}}, 1}}) {
        CHECK_THROWS_AS(Selection(sets, wrong), AssertionFailure);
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
