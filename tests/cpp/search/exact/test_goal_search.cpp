// What an engine may conclude from its subsearches, with scripted ones.
#include "search/exact/goal_search.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

// It finds nothing. The search that it splits off is exhausted at once, and it is so itself once its goal is tightened.
class ScriptedSearch final : public ExactSearch {
public:
    ScriptedSearch(bool split_off, bool depends) : exhausted_(split_off), split_off_(split_off), depends_(depends) {}

    Step run(int64_t /*memory_bytes*/, WorkCounter& counter) override {
        counter.spend(1);
        return exhausted_ ? Step::exhausted : Step::paused;
    }
    [[nodiscard]] Assignment answer() const override { return {}; }
    void tighten_goal(const GoalWindows& /*windows*/) override { exhausted_ = true; }
    [[nodiscard]] bool depends_on_goal() const override { return split_off_ && depends_; }
    std::unique_ptr<ExactSearch> split(int64_t /*memory_bytes*/) override {
        return std::make_unique<ScriptedSearch>(true, depends_);
    }

private:
    bool exhausted_;
    bool split_off_;
    bool depends_;
};

class ScriptedEngine final : public GoalSearch {
public:
    ScriptedEngine(const EngineContext& context, bool depends) : GoalSearch(context, 0), depends_(depends) {}

private:
    bool begin(SearchState& state, WorkCounter& /*counter*/) override {
        launch(state.best(), state, std::make_unique<ScriptedSearch>(false, depends_));
        return true;
    }

    bool depends_;
};

}  // namespace

TEST_CASE("a subsearch whose pruning depended on an easier goal proves nothing about a harder one") {
    const Instance instance({{3, 3, 2, 2, 2}, {Group{}, Group{}}, true, Objective::min_max});
    const Bounds bounds(instance);
    for (const bool depends : {false, true}) {
        ScriptedEngine engine({instance, bounds, 0}, depends);
        SearchState state(instance);
        const auto play = [&](int subsearch) {
            WorkCounter counter(1);
            engine.advance(subsearch, state, counter);
        };
        state.offer({0, 0, 0, 1, 1}, Source::construction);
        play(0);
        engine.after_round(state, 2);
        play(1);
        engine.after_round(state, 1);
        state.offer({0, 1, 0, 1, 0}, Source::construction);
        play(0);
        CHECK(state.settled() == !depends);
    }
}

}  // namespace kss::testing
