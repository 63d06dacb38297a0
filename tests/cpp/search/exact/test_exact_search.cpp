// The two complete searches under one goal, without the engines that drive them.
#include "search/exact/bin_completion/bin_completion.hpp"
#include "search/exact/cover/catalogue.hpp"
#include "search/exact/cover/cover_search.hpp"
#include "search/exact/goal_search.hpp"
#include "search/lp/pattern_lp.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

constexpr int64_t kMemoryBytes = 1 << 26;
constexpr size_t kMostAnswers = 5000;

using Prints = std::vector<uint64_t>;

// The sorted fingerprints of its answers, up to `most`. It splits into `subsearches` whenever it can.
Prints answers_of(std::unique_ptr<ExactSearch> first, const Instance& instance, size_t subsearches = 1,
                  size_t most = kMostAnswers) {
    Prints prints;
    std::vector<std::unique_ptr<ExactSearch>> searches;
    if (first) searches.push_back(std::move(first));
    for (size_t splits = 1; !searches.empty() && prints.size() < most;) {
        ExactSearch& search = *searches.back();
        WorkCounter counter(400);
        const Step step = search.run(kMemoryBytes, counter);
        if (step == Step::found) prints.push_back(fingerprint(instance.problem, search.answer()));
        if (step == Step::exhausted) searches.pop_back();
        if (step != Step::paused || splits == subsearches) continue;
        if (std::unique_ptr<ExactSearch> other = search.split(kMemoryBytes)) {
            searches.push_back(std::move(other));
            ++splits;
        }
    }
    std::ranges::sort(prints);
    return prints;
}

// Makes provers for one goal; null where that is refuted at once.
class ExactSearches {
public:
    ExactSearches(const Instance& instance, const Goal& goal) {
        const Bounds bounds(instance);
        windows_ = bounds.windows_for(goal);
        if (!windows_) return;
        SearchState state(instance);
        WorkCounter counter(kHuge);
        Catalogue catalogue(*windows_, kHuge, kHuge);
        REQUIRE(catalogue.list(bounds, state, kMemoryBytes, counter) == Catalogue::Status::complete);
        patterns_ = catalogue.patterns();
    }

    [[nodiscard]] int64_t patterns() const { return patterns_.size(); }

    [[nodiscard]] std::unique_ptr<ExactSearch> fill(Pruning pruning) const {
        return windows_ ? std::make_unique<BinCompletion>(*windows_, pruning) : nullptr;
    }

    [[nodiscard]] std::unique_ptr<ExactSearch> cover(Pruning pruning) const {
        return windows_ ? make_cover_search(*windows_, patterns_, pruning) : nullptr;
    }

    // Without prices where the program does not apply.
    [[nodiscard]] std::unique_ptr<ExactSearch> priced_cover(Pruning pruning) const {
        if (!windows_ || !PatternLp::applies(*windows_->instance)) return cover(pruning);
        WorkCounter counter(kHuge);
        PatternLp lp(*windows_, Remainder::whole(*windows_->instance), patterns_, counter);
        PatternLp::Status status = PatternLp::Status::running;
        while (status == PatternLp::Status::running) {
            status = lp.solve_over(patterns_, counter);
        }
        if (status == PatternLp::Status::refuted) return nullptr;
        return make_cover_search(*windows_, patterns_, pruning, &lp.costs());
    }

private:
    std::optional<GoalWindows> windows_;
    PatternList patterns_;
};

void require_covers_give(const Prints& expected, const ExactSearches& searches, const Instance& instance) {
    REQUIRE(std::ranges::adjacent_find(expected) == expected.end());
    REQUIRE(answers_of(searches.cover(Pruning::off), instance, 8) == expected);
    REQUIRE(answers_of(searches.priced_cover(Pruning::off), instance) == expected);
}

// Returns the size of the catalogue, or 0 if there are too many answers to list.
int64_t check_every_answer(const Problem& problem) {
    const double count = MultisetOracle(problem).count();
    if (count >= kMostAnswers) return 0;
    const Instance instance = instance_of(problem, true);
    const ExactSearches searches(instance, std::nullopt);
    const Prints answers = answers_of(searches.fill(Pruning::off), instance, 4);
    REQUIRE(static_cast<double>(answers.size()) == count);
    require_covers_give(answers, searches, instance);
    return searches.patterns();
}

// The covers must list the best answers as bin completion does. False if they were not compared.
bool check_best_answers(const Instance& instance, const Goal& best) {
    // A group that accepts no items would be filled and missed at once.
    const auto accepts_no_items = [](const Group& group) { return group.accepts(0, 0); };
    const bool ambiguous = instance.problem.objective == Objective::most_groups &&
                           std::ranges::any_of(instance.problem.groups, accepts_no_items);
    if (instance.is_ratio_like() || ambiguous) return false;
    const ExactSearches searches(instance, goal_met_by(instance, best));
    const Prints answers = answers_of(searches.fill(Pruning::off), instance);
    REQUIRE(answers.empty() == !best);
    if (answers.empty() || answers.size() == kMostAnswers) return false;
    require_covers_give(answers, searches, instance);
    return true;
}

void check_pruning(const Instance& instance, const Goal& best) {
    if (instance.is_ratio_like()) return;
    const ExactSearches searches(instance, goal_met_by(instance, best));
    const size_t expected = best ? 1 : 0;
    REQUIRE(answers_of(searches.fill(Pruning::on), instance, 4, 1).size() == expected);
    REQUIRE(answers_of(searches.cover(Pruning::on), instance, 8, 1).size() == expected);
    REQUIRE(answers_of(searches.priced_cover(Pruning::on), instance, 8, 1).size() == expected);
}

// Whether some exchange with a free item, or with none, changes the pattern's sum by an amount within `change`.
bool has_exchange(const Instance& instance, const Pattern& pattern, const std::vector<int32_t>& free, Window change) {
    std::vector<int64_t> leaving;
    std::vector<int64_t> entering;
    for (const int32_t run : pattern) {
        leaving.push_back(instance.run_value(run));
    }
    for (int32_t run = 0; run < instance.runs(); ++run) {
        if (free[run] > 0) entering.push_back(instance.run_value(run));
    }
    bool found = false;
    for (size_t first = 0; first < leaving.size(); ++first) {
        found = found || (!instance.sized() && change.contains(-leaving[first]));
        for (const int64_t value : entering) {
            found = found || (value != leaving[first] && change.contains(value - leaving[first]));
            for (size_t second = 0; second < first && !instance.sized(); ++second) {
                const int64_t gain = value - leaving[first] - leaving[second];
                found = found || (gain >= 0 && gain <= change.high);
            }
        }
    }
    return found || (!instance.sized() && !entering.empty() && change.contains(entering.back()));
}

}  // namespace

TEST_CASE("without pruning, each search gives every answer once") {
    const auto small = [](Random& random) {
        return random_problem(random, Objective::none, one_of(random, {0, -4}), 9);
    };
    const auto mid_sized = [](Random& random) { return mid_sized_problem(random, Objective::none); };
    const auto check = [](const Problem& problem, Random&) { check_every_answer(problem); };
    for_problems(400, small, check);
    for_problems(150, mid_sized, check);
}

TEST_CASE("a long catalogue with repeated values gives every answer once") {
    const auto draw = [](Random& random) {
        Problem problem{repeated_values(random, random.between(9, 11), {1, 200}, 16'000), {}, true};
        const int64_t third = std::accumulate(problem.values.begin(), problem.values.end(), int64_t{0}) / 3;
        problem.groups.assign(3, {{third - 7, third + 7}});
        return problem;
    };
    int long_lists = 0;
    for_problems(12, draw,
                 [&](const Problem& problem, Random&) { long_lists += check_every_answer(problem) > 150 ? 1 : 0; });
    CHECK(long_lists > 1);
}

TEST_CASE("a cover of hundreds of items gives every answer once") {
    for (const int64_t items : {63, 64, 127, 128, 256}) {
        // Two kinds of pair, and on top some smallest items, which fit anywhere.
        Problem problem{{1, 2, 2}, std::vector((items - 3) / 2, Group{{100, 103}}), true};
        problem.values.resize(3 + (items - 3) % 2, 3);
        for (int64_t pair = 0; pair < std::ssize(problem.groups); ++pair) {
            const int64_t larger = pair < 2 ? 60 : 50;
            problem.values.insert(problem.values.end(), {larger, 100 - larger});
        }
        INFO(items, " items");
        CHECK(check_every_answer(problem) > 0);
    }
}

TEST_CASE("prices and lanes lose no answer that meets a goal") {
    const auto draw = [](Random& random) {
        const auto objective = one_of<Objective>(random, {Objective::min_max, Objective::max_min, Objective::max_total,
                                                          Objective::most_groups, Objective::min_difference});
        return mid_sized_problem(random, objective);
    };
    int compared = 0;
    for_instances(200, draw, [&](const Instance& instance, const Goal& best) {
        compared += check_best_answers(instance, best) ? 1 : 0;
    });
    CHECK(compared > 40);
}

TEST_CASE("prices and lanes lose no answer where groups may be missed") {
    const auto check = [](std::vector<int64_t> values, std::vector<Group> groups) {
        const Instance instance = instance_of({std::move(values), std::move(groups), false, Objective::most_groups});
        CHECK(check_best_answers(instance, MultisetOracle(instance.problem).best()));
    };
    SUBCASE("a missed group does not pay the least loss of its kind") {
        check({5, 5, 5, 10, 10, 10, 10, 11, 11, 12, 12, 12}, std::vector(8, Group{{20, 26}}));
    }
    SUBCASE("a repriced node replaces its prices and its losses") {
        check({10, 10, 10, 15, 15, 15, 15, 15, 15, 15, 15, 18, 18, 18, 22, 22, 22, 22, 22, 22},
              std::vector(8, Group{{48, 56}}));
    }
    SUBCASE("a new lane takes over the choice to miss") {
        check({20, 20, 20, 20, 20, 20, 20, 24, 24, 31, 35},
              {{{60, 68}, {3}}, {{60, 68}, {3}}, {{56, 64}, {3}}, {{47, 55}, {2}}});
    }
}

TEST_CASE("pruning leaves an answer wherever there is one") {
    for_instances(1000, varied_problem, check_pruning);
    for_instances(200, any_mid_sized_problem, check_pruning);
}

TEST_CASE("dominance discards a pattern exactly if an exchange improves it") {
    const auto draw = [](Random& random) {
        const auto objective = one_of<Objective>(random, {Objective::min_max, Objective::max_min});
        const Group group{{}, {one_of(random, {0, 1})}};
        return Problem{repeated_values(random, 6, {1, 60}, 150), {group, group}, true, objective};
    };
    for_problems(2000, draw, [](const Problem& problem, Random& random) {
        const Instance instance = instance_of(problem);
        std::vector<int32_t> free(instance.runs());
        Pattern pattern;
        for (int32_t run = 0; run < instance.runs(); ++run) {
            for (int32_t copy = 0; copy < instance.run_length(run); ++copy) {
                const int64_t place = random.below(3);
                if (place == 0) pattern.push_back(run);
                if (place == 1) ++free[run];
            }
        }
        const int64_t sum = instance.sum_of(pattern);
        const Window window{sum - random.below(12), sum + random.below(12)};
        const Window change =
            problem.objective == Objective::min_max ? Window{0, window.high - sum} : Window{window.low - sum, 0};
        Dominance dominance(instance);
        const bool discarded = dominance.discards(pattern, free, Dominance::kNoRun, window);
        REQUIRE(discarded == has_exchange(instance, pattern, free, change));
        if (!has_exchange(instance, pattern, free, {0, 0})) REQUIRE(dominance.depends_on_goal() == discarded);
    });
}

namespace {

// It finds nothing. The lane that it splits off runs dry at once, and it does so itself once its goal has hardened.
class ScriptedSearch final : public ExactSearch {
public:
    ScriptedSearch(bool split_off, bool ties) : exhausted_(split_off), split_off_(split_off), ties_(ties) {}

    Step run(int64_t /*memory_bytes*/, WorkCounter& counter) override {
        counter.spend(1);
        return exhausted_ ? Step::exhausted : Step::paused;
    }
    [[nodiscard]] Assignment answer() const override { return {}; }
    void tighten_goal(const GoalWindows& /*windows*/) override { exhausted_ = true; }
    [[nodiscard]] bool depends_on_goal() const override { return split_off_ && ties_; }
    std::unique_ptr<ExactSearch> split(int64_t /*memory_bytes*/) override {
        return std::make_unique<ScriptedSearch>(true, ties_);
    }

private:
    bool exhausted_;
    bool split_off_;
    bool ties_;
};

class ScriptedEngine final : public GoalSearch {
public:
    ScriptedEngine(const EngineContext& context, bool ties) : GoalSearch(context, 0), ties_(ties) {}

private:
    bool begin(SearchState& state, WorkCounter& /*counter*/) override {
        launch(std::make_unique<ScriptedSearch>(false, ties_), state.best(), state);
        return true;
    }

    bool ties_;
};

}  // namespace

TEST_CASE("a lane that ran dry on grounds tied to an easier goal proves nothing about a harder one") {
    const Instance instance({{3, 3, 2, 2, 2}, {Group{}, Group{}}, true, Objective::min_max});
    const Bounds bounds(instance);
    for (const bool ties : {false, true}) {
        ScriptedEngine engine({instance, bounds, 0}, ties);
        SearchState state(instance);
        const auto play = [&](int subsearch) {
            WorkCounter counter(1);
            engine.advance(subsearch, state, counter);
        };
        state.offer({0, 0, 0, 1, 1}, kByConstruction);
        play(0);
        engine.after_round(state, 2);
        play(1);
        engine.after_round(state, 1);
        state.offer({0, 1, 0, 1, 0}, kByConstruction);
        play(0);
        CHECK(state.settled() == !ties);
    }
}

}  // namespace kss::testing
