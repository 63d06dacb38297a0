#include "search/repair/repair.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include "search/repair/ejection_search.hpp"
#include "search/repair/tuning.hpp"

namespace kss {
namespace {

// Term `index` >= 1 of the sequence 1, 1, 2, 1, 1, 2, 4, 1, ...
int64_t luby_term(uint64_t index) {
    while (!std::has_single_bit(index + 1)) {
        index -= std::bit_floor(index) - 1;
    }
    return static_cast<int64_t>((index + 1) / 2);
}

// Whether the goal needs nearly all the places that the size limits leave.
bool has_tight_sizes(const GoalWindows& windows) {
    const Instance& instance = *windows.instance;
    int64_t places = 0;
    for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
        places += std::max<int64_t>(windows.kinds[kind].size.high, 0) * instance.kind_count(kind);
    }
    return 100 * instance.values.sizes_for(windows.total, windows.items).low >= tuning::kTightPlacesPercent * places;
}

class Repair final : public Engine {
public:
    explicit Repair(const EngineContext& context)
        : context_(context),
          instance_(context.instance),
          most_walkers_(std::clamp<int64_t>(context.memory_bytes / (2 * EjectionSearch::bytes_for(instance_)), 1,
                                            tuning::kMostWalkers)) {
        add_walker();
    }

    void advance(int subsearch, SearchState& state, WorkCounter& counter) override {
        Walker& walker = walkers_[subsearch];
        while (!counter.turn_over() && !state.settled()) {
            if (!walker.search || state.refuted(walker.goal)) {
                start(walker, state, counter);
            } else if (!step(walker, *walker.search, state, counter)) {
                walker.search.reset();
            }
        }
        if (walker.search && !state.settled()) offer_if_better(walker, walker.search->answer(), state, counter);
    }

    // Until the first search has failed, others would only take work away from it.
    void after_round(SearchState& /*state*/, int most_subsearches) override {
        while (walkers_[0].tries > 1 && std::ssize(walkers_) < std::min<int64_t>(most_subsearches, most_walkers_)) {
            add_walker();
        }
    }

    [[nodiscard]] int subsearches() const override { return static_cast<int>(walkers_.size()); }
    [[nodiscard]] bool promising() const override { return total(&Walker::tries) <= tuning::kPromisingStarts; }
    [[nodiscard]] std::vector<Count> counts() const override {
        return {{"steps", total(&Walker::steps)}, {"starts", total(&Walker::starts)}};
    }

private:
    // One subsearch: a series of searches.
    struct Walker {
        Random random;
        Goal goal{};
        std::optional<EjectionSearch> search{};
        bool can_refute = false;      // its aims are the goal's own windows
        int64_t fewest_open = kHuge;  // in an answer that it has offered
        int64_t tries = 0;            // the starts with this goal
        int64_t starts = 0;
        int64_t steps = 0;
    };

    void add_walker() { walkers_.push_back({Random(context_.seed).branch(walkers_.size())}); }

    [[nodiscard]] int64_t total(int64_t Walker::* count) const {
        int64_t sum = 0;
        for (const Walker& walker : walkers_) {
            sum += walker.*count;
        }
        return sum;
    }

    void start(Walker& walker, SearchState& state, WorkCounter& counter) const {
        walker.search.reset();
        const Goal goal = state.goal_past_bound(1);
        if (goal != walker.goal) walker.tries = 0;
        walker.goal = goal;
        counter.spend(context_.bounds.windows_work() + EjectionSearch::bytes_for(instance_) / 8);
        const std::optional<GoalWindows> windows = context_.bounds.windows_for(walker.goal, state);
        if (!windows) return context_.bounds.tighten(state, counter);
        ++walker.starts;
        ++walker.tries;
        // Under a limit on sizes, large targets need large items, and may be scarcer than small ones.
        const EjectionSearch::Style style{has_tight_sizes(*windows) ? Preference::extremes : Preference::fewest,
                                          instance_.has_max_sizes && walker.tries % 2 == 0};
        const double place = walker.tries == 1 ? 0.5 : walker.random.fraction();
        const int64_t list_bytes = context_.memory_bytes / most_walkers_ - EjectionSearch::bytes_for(instance_);
        const Aims aims = aims_for(*windows, place);
        walker.can_refute = instance_.traits().may_miss_groups && aims.kinds == windows->sums();
        walker.search.emplace(*windows, aims, style, Random(walker.random.next()), std::max<int64_t>(list_bytes, 0));
    }

    // False if the search has ended.
    bool step(Walker& walker, EjectionSearch& search, SearchState& state, WorkCounter& counter) const {
        ++walker.steps;
        const bool has_worked = search.step(counter);
        const PartialAnswer& answer = search.answer();
        const int64_t patience = tuning::kRepairsPerStart + tuning::kRepairsPerGroup * instance_.groups();
        const bool is_lost = search.impossible() > answer.misses();
        if (has_worked && !is_lost && search.repairs() <= patience * luby_term(walker.tries) &&
            (answer.reach().open > answer.misses() || !answer.has_totals())) {
            return true;
        }
        offer_if_better(walker, answer, state, counter);
        if (is_lost && walker.can_refute) state.refute(walker.goal, Source::search);
        return false;
    }

    // With open groups it is an answer only if those may be missed.
    void offer_if_better(Walker& walker, const PartialAnswer& answer, SearchState& state, WorkCounter& counter) const {
        const int64_t open = answer.reach().open;
        if (open > 0 && (!instance_.traits().may_miss_groups || open >= walker.fewest_open)) return;
        if (answer.has_totals()) walker.fewest_open = open;
        state.offer(answer.assignment(), Source::search);
        counter.spend(200 + 6 * (instance_.items() + instance_.groups()));
    }

    const EngineContext context_;
    const Instance& instance_;
    int64_t most_walkers_;
    std::vector<Walker> walkers_;
};

}  // namespace

bool repair_applies(const EngineContext& context) {
    const Instance& instance = context.instance;
    return instance.groups() > 2 && !instance.is_ratio_like() && !instance.traits().goal_caps_items &&
           instance.items() > 0 && instance.items() <= tuning::kMostItemsToRepair && !instance.needs_enumeration() &&
           EjectionSearch::bytes_for(instance) <= context.memory_bytes;
}

std::unique_ptr<Engine> make_repair(const EngineContext& context) {
    return std::make_unique<Repair>(context);
}

}  // namespace kss
