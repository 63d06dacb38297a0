// The sieve by itself, and within the cover search together with the cases of waste.
#include "search/exact/cover/bit_square.hpp"
#include "search/exact/cover/cover_engine.hpp"
#include "search/exact/cover/sieve.hpp"
#include "support/engine_runs.hpp"
#include "support/exact_searches.hpp"

namespace kss::testing {
namespace {

struct Puzzle {
    std::vector<SieveRow> rows;
    int bits = 0;
    int required = 0;
    CoverSieve::Question question{};

    [[nodiscard]] bool completes(uint64_t taken, int64_t waste_left, int64_t cost_left) const {
        const int lacking = std::countr_one(taken);
        if (lacking >= required) return true;
        return std::ranges::any_of(rows, [&](const SieveRow& row) {
            if ((row.bits >> lacking & 1) == 0 || (row.bits & taken) != 0) return false;
            const int64_t waste = int64_t{row.amounts.waste()} - question.discount.waste();
            const int64_t cost = row.amounts.cost();
            return waste >= 0 && waste <= std::min<int64_t>(waste_left, question.most.waste()) && cost <= cost_left &&
                   completes(taken | row.bits, waste_left - waste, cost_left - cost);
        });
    }
};

// The bits in use are few, so that rows often fit together, but lie anywhere in the word. The others start out taken.
Puzzle random_puzzle(Random& random) {
    Puzzle puzzle;
    puzzle.bits = static_cast<int>(one_of(random, {20, 45, 56, SieveRows::kMostBits}));
    puzzle.required = puzzle.bits - static_cast<int>(one_of(random, {0, 0, 3}));
    std::vector<int> places(puzzle.bits);
    std::iota(places.begin(), places.end(), 0);
    random.shuffle(std::span(places));
    const int64_t in_use = random.between(12, 19);
    const int64_t range = one_of(random, {20, 5'000, int64_t{1} << (Amounts::kBits - 1)});
    const bool costly = random.below(2) == 0;
    for (int64_t left = one_of(random, {40, 400, 2'500}); left > 0; --left) {
        uint64_t bits = 0;
        for (int64_t draws = random.between(4, 7); draws > 0; --draws) {
            bits |= uint64_t{1} << places[random.below(in_use + 1)];
        }
        const int64_t waste = random.below(range);
        const int64_t cost = costly && random.below(4) > 0 ? random.below(range) : 0;
        puzzle.rows.push_back({bits, Amounts::of(waste, cost)});
    }
    uint64_t taken = 0;
    for (const int place : std::span(places).subspan(in_use)) {
        taken |= uint64_t{1} << place;
    }
    const int64_t waste_left = random.below(range);
    const int64_t cost_left = random.below(2 * range);
    const int64_t discount = one_of(random, {0, range / 5});
    const int64_t most = one_of(random, {range, range / 2});
    puzzle.question = {
        {taken, Amounts::of(waste_left, cost_left)}, Amounts::of(discount, 0), Amounts::of(most, cost_left)};
    return puzzle;
}

CoverSieve::Verdict verdict_of(CoverSieve& sieve, const SieveRows& rows) {
    CoverSieve::Verdict verdict = CoverSieve::Verdict::paused;
    while (verdict == CoverSieve::Verdict::paused) {
        WorkCounter turn(500);
        verdict = sieve.run(rows, turn);
    }
    return verdict;
}

// Nearly all values differ, as the sieve does little with repeated ones.
Problem problem_for_sieve(Random& random) {
    const Objective objective = any_objective(random);
    const int64_t largest = one_of(random, {60, 1'000'000, kMaxMagnitude / 256});
    const int64_t smallest = one_of(random, {1, largest / 3, matches_targets(objective) ? -largest / 2 : 0});
    Problem problem{repeated_values(random, 9, {smallest, largest}, one_of(random, {512, 800})), {}, false, objective};
    problem.place_all = objective != Objective::max_total && random.below(4) > 0;
    const int64_t groups = random.between(3, 5);
    add_groups(random, problem, groups, largest / one_of(random, {50, 10, 4}));
    return problem;
}

// A partition of wide values, which knows the answer of the whole solver.
Instance wide_partition(Random& random, int64_t items, int64_t groups, Objective objective) {
    Problem problem{{}, std::vector<Group>(groups), true, objective};
    for (int64_t item = 0; item < items; ++item) {
        problem.values.push_back(random.between(1, int64_t{1} << 48));
    }
    return with_known_answer(instance_of(problem));
}

}  // namespace

TEST_CASE("a square of bits is transposed") {
    Random random(seed());
    std::array<uint64_t, 64> before{};
    std::ranges::generate(before, [&] { return random.next(); });
    std::array<uint64_t, 64> after = before;
    transpose_bits(after);
    for (int cell = 0; cell < 64 * 64; ++cell) {
        REQUIRE((after[cell / 64] >> cell % 64 & 1) == (before[cell % 64] >> cell / 64 & 1));
    }
}

TEST_CASE("the sieve refutes exactly the paths that no rows complete") {
    Random random(seed());
    CoverSieve sieve;
    std::array<int, 2> seen{};
    for (int round = 0; round < 100 * effort(); ++round) {
        INFO("round ", round);
        const Puzzle puzzle = random_puzzle(random);
        const auto [taken, left] = puzzle.question.start;
        const bool completes = puzzle.completes(taken, left.waste(), left.cost());
        ++seen[completes ? 1 : 0];
        WorkCounter counter(kHuge);
        const SieveRows rows(puzzle.rows, puzzle.bits, puzzle.required, counter);
        sieve.start(puzzle.question, {kHuge, kHuge, kSearchBytes});
        REQUIRE((verdict_of(sieve, rows) == CoverSieve::Verdict::unknown) == completes);
        // With little memory its passes have to wait for each other, and with few paths it gives up.
        const int64_t paths = one_of(random, {100, kHuge});
        sieve.start(puzzle.question, {paths, 300, one_of(random, {1 << 10, 1 << 17, 1 << 19})});
        const CoverSieve::Verdict verdict = verdict_of(sieve, rows);
        if (completes) REQUIRE(verdict == CoverSieve::Verdict::unknown);
    }
    CHECK(std::min(seen[0], seen[1]) > 15);
}

TEST_CASE("the sieve and the cases of waste lose no answer that meets a goal") {
    int divided = 0;
    for_instances(100, problem_for_sieve, [&](const Instance& instance, const Goal& best) {
        if (instance.is_ratio_like() || instance.problem.objective == Objective::most_groups) return;
        const ExactSearches searches(instance, goal_met_by(instance, best, instance.values[0] / 8));
        const Prints answers = answers_of(searches.bin_completion(Pruning::off), instance);
        REQUIRE(answers.empty() == !best);
        if (answers.size() == kMostAnswers) return;
        REQUIRE(answers_of(searches.cover(Sieving::always), instance, 8) == answers);
        REQUIRE(answers_of(searches.priced_cover(Sieving::always), instance) == answers);
        std::vector<std::unique_ptr<ExactSearch>> cases = searches.covers_by_case();
        if (cases.empty()) return;
        ++divided;
        Prints together;
        std::ranges::set_union(answers_of(std::move(cases[0]), instance, 4), answers_of(std::move(cases[1]), instance),
                               std::back_inserter(together));
        REQUIRE(together == answers);
    });
    CHECK(divided > 10);
}

TEST_CASE("a search with the sieve keeps the best answer while its goal tightens") {
    for_instances(100, problem_for_sieve, [&](const Instance& instance, const Goal& best) {
        if (instance.is_ratio_like() || !best || !has_score(instance.problem.objective)) return;
        const Bounds bounds(instance);
        const ExactSearches searches(instance, goal_met_by(instance, best, instance.values[0] / 4));
        std::vector<std::unique_ptr<ExactSearch>> parts = searches.covers_by_case();
        if (parts.empty()) parts.push_back(searches.cover(Sieving::always));
        SearchState state(instance);
        for (const std::unique_ptr<ExactSearch>& part : parts) {
            WorkCounter counter(kHuge);
            while (part->run(kSearchBytes, counter) == Step::found) {
                state.offer(part->answer(), Source::search);
                const std::optional<GoalWindows> windows = bounds.windows_for(state.best());
                if (!windows) break;
                part->tighten_goal(*windows);
            }
        }
        REQUIRE(state.best() == best);
    });
}

TEST_CASE("the cover engine settles partitions that are long enough to earn the sieve") {
    Random random(seed());
    for (const Objective objective : {Objective::min_max, Objective::max_min, Objective::min_difference}) {
        const Instance instance = wide_partition(random, 34, 8, objective);
        // The smaller memory holds the catalogue, but not the lists of many subsearches.
        for (const int64_t memory_bytes : {kEngineBytes, kEngineBytes / 2}) {
            CHECK(check_settles(make_cover_engine, instance, instance.known_answer->score(), memory_bytes));
        }
    }
}

TEST_CASE("a cover search says when its lists outgrow its memory, and can still go on") {
    const Problem problem{{9, 8, 7, 6, 5, 4, 3, 2, 1}, std::vector(3, Group{{14, 16}}), true};
    const Instance instance = instance_of(problem, true);
    const std::unique_ptr<ExactSearch> search = ExactSearches(instance, std::nullopt).cover();
    WorkCounter counter(kHuge);
    REQUIRE(search->run(0, counter) == Step::paused);
    CHECK(search->outgrew_memory());
    double answers = 0;
    for (Step step = Step::paused; step != Step::exhausted; step = search->run(0, counter)) {
        answers += step == Step::found ? 1 : 0;
    }
    CHECK(answers == MultisetOracle(problem).count());
}

}  // namespace kss::testing
