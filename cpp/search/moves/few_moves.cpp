#include <algorithm>
#include <optional>

#include "core/random.hpp"
#include "core/window_arithmetic.hpp"
#include "search/moves/engines.hpp"
#include "search/moves/move_tree.hpp"
#include "search/moves/tuning.hpp"

namespace kss {
namespace {

class FewMoves final : public Engine {
public:
    explicit FewMoves(const EngineContext& context)
        : instance_(context.instance),
          problem_(context.instance.problem),
          memory_bytes_(context.memory_bytes),
          random_(context.seed) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        if (groups_.empty() && !dive(state, counter)) return;
        if (state.best() && (!invalid_.empty() ? vain_tries_ > patience() : state.best()->numerator < cost_)) {
            adopt(state.answer(), counter);
        }
        while (!counter.turn_over() && (!invalid_.empty() || cost_ > state.bound().numerator)) {
            improve(counter);
        }
        offer(state, counter);
    }

    [[nodiscard]] int subsearches() const override { return has_given_up_ ? 0 : 1; }
    [[nodiscard]] std::vector<Count> counts() const override { return {{"neighbourhoods", neighbourhoods_}}; }

private:
    struct Contents {
        std::vector<int32_t> items;
        std::vector<int32_t> departed;  // the items whose home it is, and that are elsewhere
        int64_t sum = 0;
    };

    // False until it is complete.
    bool dive(SearchState& state, WorkCounter& counter) {
        if (!diver_) diver_.emplace(problem_, problem_.groups, instance_.techniques, width_for(instance_.items(), 0), counter);
        const Arrangement& arrangement = diver_->arrangement();
        for (auto group = std::ssize(least_shedding_); group < instance_.groups(); ++group) {
            least_shedding_.push_back(arrangement.shedding_cost(static_cast<int32_t>(group)));
        }
        const Step step = diver_->dive(counter);
        has_given_up_ = step == Step::exhausted;
        if (step != Step::found) return false;
        for (int32_t item = 0; item < instance_.items(); ++item) {
            homes_.push_back(arrangement.home(item));
        }
        if (!problem_.rules.empty()) holding_.emplace(problem_.rules);
        adopt(arrangement.assignment(), counter);
        diver_.reset();
        offer(state, counter);
        return true;
    }

    [[nodiscard]] int64_t width_for(int64_t items, int64_t work) const {
        const int64_t width = std::max(work / tuning::kWorkPerFrontEntry / (items + 1), tuning::kFirstFrontWidth);
        return std::min(width, std::min(memory_bytes_ / tuning::kBytesPerFrontEntry, tuning::kMostFrontEntries) / (items + 1));
    }

    [[nodiscard]] int64_t cost_of(int32_t item, int32_t group) const {
        return problem_.rules.empty() ? 0 : problem_.rules.of(item).cost_in(group);
    }

    void adopt(const Assignment& assignment, WorkCounter& counter) {
        where_ = assignment;
        groups_.assign(instance_.groups(), {});
        cost_ = 0;
        for (int32_t item = 0; item < instance_.items(); ++item) {
            enter(item);
        }
        invalid_ = first_numbers(instance_.groups());
        std::erase_if(invalid_, [&](int32_t group) { return is_valid(group); });
        counter.spend(30 * instance_.items());
    }

    // Records the item in the group that `where_` names.
    void enter(int32_t item) {
        const int32_t group = where_[item];
        groups_[group].items.push_back(item);
        groups_[group].sum += problem_.values[item];
        cost_ += cost_of(item, group);
        if (homes_[item] != group && homes_[item] != kUnused) groups_[homes_[item]].departed.push_back(item);
    }

    bool is_valid(int32_t group) {
        const Contents& own = groups_[group];
        return problem_.groups[group].accepts(own.sum, std::ssize(own.items)) && (!holding_ || holding_->admits(group, own.items));
    }

    void offer(SearchState& state, WorkCounter& counter) {
        if (!invalid_.empty() || !state.beats(Score{cost_}, state.best())) return;
        state.offer(where_, Source::construction);
        counter.spend(10 * instance_.items());
    }

    [[nodiscard]] int64_t patience() const { return tuning::kVainTriesPerGroup * instance_.groups(); }

    int32_t any_group() { return static_cast<int32_t>(random_.below(instance_.groups())); }

    // The best by `merit` of some groups drawn at random.
    int32_t good_group(auto merit) {
        int32_t best = any_group();
        for (int64_t draws = random_.below(std::min(tuning::kNeighbourDraws, instance_.groups())); draws > 0; --draws) {
            const int32_t group = any_group();
            if (merit(group) > merit(best)) best = group;
        }
        return best;
    }

    // By how much the moves out of the group cost more than they must.
    [[nodiscard]] int64_t regret(int32_t group) const {
        int64_t cost = 0;
        for (const int32_t item : groups_[group].departed) {
            cost += cost_of(item, where_[item]) - cost_of(item, group);
        }
        return cost - least_shedding_[group];
    }

    // The first is the one to mend, if any is invalid. The others trade items with those before them, or have sums that
    // leave much play.
    std::vector<int32_t> choose_groups() {
        std::vector<int32_t> chosen{invalid_.empty() ? good_group([&](int32_t group) { return regret(group); })
                                                     : invalid_[random_.below(std::ssize(invalid_))]};
        const bool is_short = groups_[chosen[0]].sum < problem_.groups[chosen[0]].sum.low;
        const auto play = [&](int32_t group) {
            const Window window = minus(problem_.groups[group].sum, groups_[group].sum);
            return is_short ? -window.low : window.high;
        };
        const int64_t most = std::min(tuning::kFirstNeighbours + vain_tries_ / patience(), tuning::kMostNeighbours);
        const int64_t count = std::min(random_.between(2, most), instance_.groups());
        for (int64_t draws = 0; std::ssize(chosen) < count && draws < 8 * count; ++draws) {
            const Contents& own = groups_[chosen[random_.below(std::ssize(chosen))]];
            const int64_t way = random_.below(4);
            int32_t group = kUnused;
            if (way < 2 && !own.departed.empty()) {
                group = where_[own.departed[random_.below(std::ssize(own.departed))]];
            } else if (way == 2 && !own.items.empty()) {
                const int64_t start = random_.below(std::ssize(own.items));
                for (int64_t step = 0; step < std::ssize(own.items) && group == kUnused; ++step) {
                    const int32_t item = own.items[(start + step) % std::ssize(own.items)];
                    if (homes_[item] != where_[item]) group = homes_[item];
                }
            } else {
                group = good_group(play);
            }
            if (group != kUnused && std::ranges::count(chosen, group) == 0) chosen.push_back(group);
        }
        return chosen;
    }

    // No group's sum may get further from its window, and that of the first must get as near as the total allows.
    [[nodiscard]] Problem problem_of(std::span<const int32_t> groups, std::span<const int32_t> items) const {
        Problem part{{}, {}, true, Objective::least_moves};
        part.rules = restricted(problem_.rules, items, groups);
        int64_t total = 0;
        for (const int32_t item : items) {
            total += part.values.emplace_back(problem_.values[item]);
        }
        WindowSum others;
        for (const int32_t group : groups) {
            Window& sum = part.groups.emplace_back(problem_.groups[group]).sum;
            if (group == groups[0]) continue;
            sum = hull(sum, groups_[group].sum);
            others.add(sum, 1);
        }
        const Window left = minus(Window{total, total}, others.window());
        Window& first = part.groups[0].sum;
        first = {std::min(first.low, left.high), std::max(first.high, left.low)};
        return part;
    }

    void improve(WorkCounter& counter) {
        ++neighbourhoods_;
        const std::vector<int32_t> groups = choose_groups();
        std::vector<int32_t> items;
        int64_t cost = 0;
        for (const int32_t group : groups) {
            for (const int32_t item : groups_[group].items) {
                cost += cost_of(items.emplace_back(item), group);
            }
        }
        std::ranges::sort(items);
        const Problem part = problem_of(groups, items);
        counter.spend(2'000 + 200 * std::ssize(items) + 5 * std::ssize(problem_.rules.tallies));

        const int64_t effort = tuning::kNeighbourhoodWorkPerItem * (1 + vain_tries_ / patience());
        const int64_t work = effort * (std::ssize(items) + 20);
        MoveTree tree(part, narrowed_by_total(part), instance_.techniques, width_for(std::ssize(items), work), counter);
        // An answer of the same cost is taken too, as it may open the way to a better one.
        tree.start(invalid_.empty() ? cost : kMaxMagnitude);
        WorkCounter own = counter.for_step(work);
        std::optional<Assignment> found;
        while (tree.run(own) == Step::found) {
            found = tree.arrangement().assignment();
            own.spend(std::ssize(items));
        }
        counter.spend(own.spent());
        const auto before = std::pair(invalid_.size(), cost_);
        if (found) replace(groups, items, *found);
        vain_tries_ = std::pair(invalid_.size(), cost_) < before ? 0 : vain_tries_ + 1;
    }

    static std::vector<Group> narrowed_by_total(const Problem& part) {
        const int64_t total = std::reduce(part.values.begin(), part.values.end(), int64_t{0});
        WindowSum all;
        std::vector<Group> windows = part.groups;
        std::ranges::for_each(windows, [&](const Group& group) { all.add(group.sum, 1); });
        for (Group& group : windows) {
            group.sum = intersect(group.sum, all.left_for(group.sum, {total, total}));
        }
        return windows;
    }

    void replace(std::span<const int32_t> groups, std::span<const int32_t> items, const Assignment& found) {
        for (const int32_t group : groups) {
            groups_[group].items.clear();
            groups_[group].sum = 0;
        }
        std::vector<int32_t> homes;
        for (size_t at = 0; at < items.size(); ++at) {
            const int32_t item = items[at];
            cost_ -= cost_of(item, where_[item]);
            if (homes_[item] != where_[item] && homes_[item] != kUnused) homes.push_back(homes_[item]);
        }
        std::ranges::sort(homes);
        homes.erase(std::ranges::unique(homes).begin(), homes.end());
        for (const int32_t home : homes) {
            std::erase_if(groups_[home].departed, [&](int32_t item) { return std::ranges::binary_search(items, item); });
        }
        for (size_t at = 0; at < items.size(); ++at) {
            where_[items[at]] = groups[found[at]];
            enter(items[at]);
        }
        std::erase_if(invalid_, [&](int32_t group) { return std::ranges::count(groups, group) > 0 && is_valid(group); });
    }

    const Instance& instance_;
    const Problem& problem_;
    int64_t memory_bytes_;
    Random random_;
    std::optional<MoveTree> diver_;
    bool has_given_up_ = false;
    std::vector<int32_t> homes_;
    std::vector<int64_t> least_shedding_;  // a bound on the cost of the moves out of each group
    std::optional<Holding> holding_;

    Assignment where_;
    std::vector<Contents> groups_;
    std::vector<int32_t> invalid_;
    int64_t cost_ = 0;
    int64_t vain_tries_ = 0;
    int64_t neighbourhoods_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_few_moves(const EngineContext& context) {
    return std::make_unique<FewMoves>(context);
}

}  // namespace kss
