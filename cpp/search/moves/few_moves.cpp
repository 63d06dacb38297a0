#include <algorithm>
#include <optional>

#include "core/window_arithmetic.hpp"
#include "search/moves/engines.hpp"
#include "search/moves/mender.hpp"
#include "search/moves/move_tree.hpp"
#include "search/moves/tuning.hpp"

namespace kss {
namespace {

Problem with_sums_and_places_only(Problem problem) {
    problem.rules.tallies.clear();
    for (Profile& profile : problem.rules.profiles) {
        profile.amounts.clear();
        profile.key = 0;
    }
    for (Group& group : problem.groups) {
        group.size = {};
    }
    return problem;
}

// The windows, without the sums that the total rules out.
std::vector<Group> windows_within_total(const Problem& problem) {
    const int64_t total = std::reduce(problem.values.begin(), problem.values.end(), int64_t{0});
    std::vector<Group> windows = problem.groups;
    WindowSum all;
    std::ranges::for_each(windows, [&](const Group& group) { all.add(group.sum, 1); });
    for (Group& group : windows) {
        group.sum = intersect(group.sum, all.left_for(group.sum, {total, total}));
    }
    return windows;
}

class FewMoves final : public Engine {
public:
    explicit FewMoves(const EngineContext& context)
        : instance_(context.instance), memory_bytes_(context.memory_bytes), random_(context.seed) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        const bool is_first = !mender_;
        if (is_first && !dive(counter)) return;
        if (state.best() && (mender_->is_valid() ? state.best()->numerator < mender_->cost() : is_stuck())) {
            mender_.emplace(instance_.problem, Assignment(mender_->homes()), state.answer(), random_.next(), counter);
        }
        for (; !counter.turn_over() && !mender_->is_valid(); ++steps_) {
            mender_->step(counter);
        }
        // The first answer is often the best, so the move search gets to look at it first.
        while (!is_first && !counter.turn_over() && mender_->cost() > state.bound().numerator) {
            improve(counter);
        }
        if (!mender_->is_valid() || !state.beats(Score{mender_->cost()}, state.best())) return;
        state.offer_exact(mender_->assignment(), Source::construction);
        counter.spend(25 * instance_.items());
    }

    [[nodiscard]] bool promising() const override { return !mender_ || (!mender_->is_valid() && !is_stuck()); }
    [[nodiscard]] int subsearches() const override { return has_given_up_ ? 0 : 1; }
    [[nodiscard]] std::vector<Count> counts() const override {
        return {{"steps", steps_}, {"returns", returns_}, {"neighbourhoods", neighbourhoods_}};
    }

private:
    // Returns whether it has started the mender.
    bool dive(WorkCounter& counter) {
        if (!diver_) {
            relaxed_ = with_sums_and_places_only(instance_.problem);
            diver_.emplace(relaxed_, relaxed_.groups, instance_.techniques, width_for(instance_.items(), 0), counter);
            for (int32_t group = 0; group < instance_.groups(); ++group) {
                least_shedding_.push_back(diver_->arrangement().shedding_cost(group));
            }
        }
        const Step step = diver_->dive(counter);
        has_given_up_ = step == Step::exhausted;
        if (step != Step::found) return false;
        Assignment homes = first_numbers(instance_.items());
        std::ranges::for_each(homes, [&](int32_t& item) { item = diver_->arrangement().home(item); });
        mender_.emplace(instance_.problem, std::move(homes), diver_->arrangement().assignment(), random_.next(),
                        counter);
        diver_.reset();
        relaxed_ = {};
        return true;
    }

    // Whether to go on from another engine's answer, which probably moves many items, and not wait for its own.
    [[nodiscard]] bool is_stuck() const { return steps_ > tuning::kMendingPatience * (instance_.items() + 100); }

    [[nodiscard]] int64_t width_for(int64_t items, int64_t work) const {
        const int64_t width = std::max(work / tuning::kWorkPerFrontEntry / (items + 1), tuning::kFirstFrontWidth);
        return std::min(width, widest_fronts(items, memory_bytes_));
    }

    // The two ways get equal work, but a try that succeeds is not counted.
    void improve(WorkCounter& counter) {
        const int64_t spent = counter.spent();
        const int64_t cost = mender_->cost();
        const int32_t group = best_of_some(random_, instance_.groups(), [&](int32_t one) { return regret(one); });
        const std::vector<int32_t>& departed = mender_->contents(group).departed;
        counter.spend(100 + 20 * tuning::kMostDraws * std::ssize(departed));
        const bool returns = work_ahead_ >= 0 && !departed.empty();
        if (returns) {
            ++returns_;
            mender_->try_return(departed[random_.below(std::ssize(departed))], counter);
        } else {
            ++neighbourhoods_;
            solve_again(neighbours_of(group), counter);
        }
        const bool is_better = mender_->cost() < cost;
        vain_tries_ = is_better ? 0 : vain_tries_ + (returns ? 0 : 1);
        if (!is_better) work_ahead_ += (counter.spent() - spent) * (returns ? -1 : 1);
    }

    // By how much the moves out of the group cost more than they must.
    [[nodiscard]] int64_t regret(int32_t group) const {
        int64_t cost = 0;
        for (const int32_t item : mender_->contents(group).departed) {
            cost += mender_->cost_of(item, mender_->assignment()[item]) - mender_->cost_of(item, group);
        }
        return cost - least_shedding_[group];
    }

    // From 0 up, with the tries in vain. Neighbourhoods grow with it, and so does the work on each.
    [[nodiscard]] int64_t stage() const { return vain_tries_ / (tuning::kVainTriesPerGroup * instance_.groups()); }

    // The group, and some that trade items with those before them, or have much room.
    std::vector<int32_t> neighbours_of(int32_t first) {
        const auto room = [&](int32_t group) {
            return instance_.problem.groups[group].sum.high - mender_->contents(group).sum;
        };
        const int64_t count = random_.between(2, std::min(tuning::kFirstNeighbours + stage(), tuning::kMostNeighbours));
        std::vector<int32_t> chosen{first};
        for (int64_t draws = 0; std::ssize(chosen) < count && draws < 4 * count; ++draws) {
            const int32_t known = chosen[random_.below(std::ssize(chosen))];
            const Mender::Contents& own = mender_->contents(known);
            const int64_t way = random_.below(4);
            int32_t group = known;
            if (way < 2 && !own.departed.empty()) {
                group = mender_->assignment()[own.departed[random_.below(std::ssize(own.departed))]];
            } else if (way == 2) {
                for (int64_t left = std::ssize(own.items); left > 0 && (group == known || group == kUnused); --left) {
                    group = mender_->homes()[own.items[random_.below(std::ssize(own.items))]];
                }
            } else {
                group = best_of_some(random_, instance_.groups(), room);
            }
            if (group != kUnused && std::ranges::count(chosen, group) == 0) chosen.push_back(group);
        }
        return chosen;
    }

    // An answer of the same cost is taken too, as it may open the way to a better one.
    void solve_again(const std::vector<int32_t>& groups, WorkCounter& counter) {
        const Problem& whole = instance_.problem;
        Problem part{{}, {}, true, Objective::least_moves};
        std::vector<int32_t> items;
        int64_t cost = 0;
        for (const int32_t group : groups) {
            part.groups.push_back(whole.groups[group]);
            for (const int32_t item : mender_->contents(group).items) {
                cost += mender_->cost_of(items.emplace_back(item), group);
            }
        }
        std::ranges::sort(items);
        std::ranges::for_each(items, [&](int32_t item) { part.values.push_back(whole.values[item]); });
        part.rules = restricted(whole.rules, items, groups);
        counter.spend(2'000 + 600 * std::ssize(items) + 5 * std::ssize(whole.rules.tallies));

        const int64_t work = tuning::kNeighbourhoodWorkPerItem * (1 + stage()) * (std::ssize(items) + 20);
        MoveTree tree(part, windows_within_total(part), instance_.techniques, width_for(std::ssize(items), work),
                      counter);
        tree.start(cost);
        WorkCounter own = counter.for_step(work);
        Assignment found;
        while (tree.run(own) == Step::found) {
            found = tree.arrangement().assignment();
            own.spend(std::ssize(items));
        }
        for (size_t at = 0; at < found.size(); ++at) {
            mender_->move(items[at], groups[found[at]]);
        }
        counter.spend(own.spent());
    }

    const Instance& instance_;
    int64_t memory_bytes_;
    Random random_;
    Problem relaxed_;
    std::optional<MoveTree> diver_;
    bool has_given_up_ = false;
    std::vector<int64_t> least_shedding_;  // a bound on the cost of the moves out of each group
    std::optional<Mender> mender_;
    int64_t steps_ = 0;
    int64_t work_ahead_ = 0;  // of the neighbourhoods, over that of the returns
    int64_t vain_tries_ = 0;
    int64_t returns_ = 0;
    int64_t neighbourhoods_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_few_moves(const EngineContext& context) {
    return std::make_unique<FewMoves>(context);
}

}  // namespace kss
