// Each engine alone, and several in a portfolio, against the oracles.
#include "search/exact/cover/cover_engine.hpp"
#include "search/heuristics/diving.hpp"
#include "search/heuristics/rebalancing.hpp"
#include "search/portfolio.hpp"
#include "search/ratio/sweep.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

using Make = std::unique_ptr<Engine> (*)(const EngineContext&);

constexpr int64_t kMemoryBytes = 1 << 24;
constexpr int kUntilSettled = 1'000'000;

// In short turns, so that it has to pause and resume. As in a portfolio, lanes hear of each other between rounds only.
SearchState run_alone(Engine& engine, const Instance& instance, int turns, int64_t turn_length = 700) {
    SearchState state(instance);
    for (int turn = 0; turn < turns && !state.settled() && engine.subsearches() > 0; ++turn) {
        const SearchState before = state;
        for (int subsearch = engine.subsearches() - 1; subsearch >= 0; --subsearch) {
            SearchState own = before;
            WorkCounter counter(turn_length);
            engine.advance(subsearch, own, counter);
            state.learn(own);
        }
        if (!state.settled()) engine.after_round(state, 4);
    }
    return state;
}

// False if the engine does not apply.
bool check_settles(Make make, const Instance& instance, const Goal& best, int64_t memory_bytes = kMemoryBytes) {
    const Bounds bounds(instance);
    const auto engine = make({instance, bounds, memory_bytes});
    if (!engine) return false;
    const SearchState state = run_alone(*engine, instance, kUntilSettled);
    REQUIRE(state.settled());
    require_sound(state, best);
    return true;
}

// Too large for the oracles, and large enough for aids, lanes, remembered failures and prices to come into play.
Problem large_problem(Random& random) {
    return mid_sized_problem(random, any_objective(random), one_of(random, {1 << 14, 1 << 17, 1 << 20}));
}

// No engine may rule out an answer that another has found. Returns what they know together.
SearchState cross_examine(const Instance& instance) {
    const Bounds bounds(instance);
    std::vector<SearchState> findings;
    SearchState together(instance);
    for (const Make make : {make_improving_bin_completion, make_weakening_bin_completion, make_cover_engine,
                            make_diving, make_sweep, make_signed_sums, make_rebalancing}) {
        const auto engine = make({instance, bounds, kMemoryBytes});
        if (!engine) continue;
        findings.push_back(run_alone(*engine, instance, make == make_rebalancing ? 10 : 60, 5000));
        together.learn(findings.back());
    }
    for (const SearchState& finding : findings) {
        if (together.best()) REQUIRE_FALSE(finding.refuted(std::nullopt));
        REQUIRE_FALSE(finding.beats(together.best(), finding.bound()));
    }
    return together;
}

class Idler final : public Engine {
public:
    void advance(int /*subsearch*/, SearchState& /*state*/, WorkCounter& counter) override {
        while (!counter.turn_over()) {
            counter.spend(tuning::kFirstTurn);
        }
    }
};

// An idler plays the first rounds alone, so that all turns of the others run side by side.
SearchState run_together(const Instance& instance, int threads) {
    const Make make_idler = [](const EngineContext&) -> std::unique_ptr<Engine> { return std::make_unique<Idler>(); };
    constexpr int64_t kLate = tuning::kWorkBeforeThreads;
    const std::array<Entrant, 5> entrants = {{{make_improving_bin_completion, kLate},
                                              {make_cover_engine, kLate},
                                              {make_weakening_bin_completion, kLate},
                                              {make_sweep, kLate},
                                              {make_idler}}};
    Bounds bounds(instance);
    Portfolio portfolio(instance, bounds, entrants, kMemoryBytes, 0);
    SearchState state(instance);
    Budget budget({.threads = threads});
    while (!state.settled()) {
        portfolio.play_round(state, budget);
    }
    return state;
}

}  // namespace

TEST_CASE("each complete engine settles a problem alone") {
    const std::array makes = {make_improving_bin_completion, make_weakening_bin_completion, make_cover_engine,
                              make_sweep, make_signed_sums};
    std::array<int, makes.size()> applied{};
    const auto check = [&](const Instance& instance, const Goal& best) {
        for (size_t engine = 0; engine < makes.size(); ++engine) {
            CAPTURE(engine);
            applied[engine] += check_settles(makes[engine], instance, best) ? 1 : 0;
        }
        check_settles(make_improving_bin_completion, instance, best, 0);
    };
    for_instances(1500, varied_problem, check);
    for_instances(200, any_mid_sized_problem, check);
    CHECK(std::ranges::min(applied) > 10);
}

TEST_CASE("the sweep loses nothing when it narrows a crowded band") {
    // The values are close, so the sums of seven crowd together, and wide, so only the two halves have equal sums.
    const auto draw = [](Random& random) {
        std::vector<int64_t> values = repeated_values(random, 14, {990'000'000'000, 1'000'000'000'000}, 0);
        values[0] += std::accumulate(values.begin() + 7, values.end(), int64_t{0}) -
                     std::accumulate(values.begin(), values.begin() + 7, int64_t{0});
        return Problem{values, std::vector(2, Group{{}, {1}}), false, Objective::min_difference};
    };
    for_problems(12, draw, [](const Problem& problem, Random&) {
        REQUIRE(check_settles(make_sweep, instance_of(problem), Score{0}));
    });
}

TEST_CASE("a failure after many misses does not rule out the same items after few") {
    const Group small{{48, 548}};
    const Group large{{499, 999}};
    const Instance instance = instance_of(
        {{274, 274, 39, 39, 421, 474, 24}, {small, small, large, large, large}, false, Objective::most_groups});
    check_settles(make_improving_bin_completion, instance, MultisetOracle(instance.problem).best());
}

TEST_CASE("the cover search refutes no goal that its catalogue was too small for") {
    const Instance instance = instance_of({{765, 951, 721, 707, 673, 617, 789, 335, 389, 512, 902, 257},
                                           std::vector<Group>(3),
                                           true,
                                           Objective::min_max});
    CHECK(check_settles(make_cover_engine, instance, MultisetOracle(instance.problem).best()));
}

TEST_CASE("dominance leaves negative values alone") {
    const Instance instance =
        instance_of({{-127, 784, -263, -256, 784, -138, 167}, std::vector(3, Group{{0, 906}, {2}}), true});
    check_settles(make_improving_bin_completion, instance, MultisetOracle(instance.problem).best());
}

TEST_CASE("diving refutes only what the oracle does") {
    int settled = 0;
    const auto check = [&](const Instance& instance, const Goal& best) {
        const Bounds bounds(instance);
        const auto engine = make_diving({instance, bounds, 1 << 20});
        if (!engine) return;
        const SearchState state = run_alone(*engine, instance, 200);
        require_sound(state, best);
        settled += state.settled() && state.source() == std::string(kBySearch) ? 1 : 0;
    };
    for_instances(1000, varied_problem, check);
    for_instances(100, any_mid_sized_problem, check);
    CHECK(settled > 20);
}

TEST_CASE("the engines agree with each other on large instances") {
    int settled = 0;
    for_problems(150, large_problem, [&](const Problem& problem, Random&) {
        const Instance instance = instance_of(problem);
        settled += cross_examine(instance).settled() ? 1 : 0;
    });
    CHECK(settled > 90);
}

TEST_CASE("first repeat") {
    const auto draw = [](Random& random) {
        const Group group{{0, random.between(0, 150)}, {1}};
        return Problem{
            random_problem(random, Objective::none, 0, 90).values, {group, group}, false, Objective::equal_sums};
    };
    for_instances(400, draw, [](const Instance& instance, const Goal& best) {
        REQUIRE(check_settles(make_first_repeat, instance, best));
    });
}

TEST_CASE("rebalancing claims nothing false and finds most optima") {
    int feasible = 0;
    int reached = 0;
    for_instances(400, varied_problem, [&](const Instance& instance, const Goal& best) {
        const Bounds bounds(instance);
        const SearchState state = run_alone(*make_rebalancing({instance, bounds, 1 << 20}), instance, 100);
        require_sound(state, best);
        feasible += best ? 1 : 0;
        reached += best && state.best() == best ? 1 : 0;
    });
    CHECK(reached > feasible * 3 / 4);
}

TEST_CASE("turns side by side give the same optimum on any number of threads") {
    for_instances(50, any_mid_sized_problem, [](const Instance& instance, const Goal& best) {
        const SearchState alone = run_together(instance, 1);
        require_sound(alone, best);
        for (const int threads : {2, 4}) {
            const SearchState state = run_together(instance, threads);
            require_sound(state, best);
            if (best) REQUIRE(state.assignment() == alone.assignment());
        }
    });
}

}  // namespace kss::testing
