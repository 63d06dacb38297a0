#include "search/heuristics/blocks.hpp"

#include <algorithm>
#include <numeric>

#include "core/random.hpp"
#include "search/bounds/size_choice.hpp"
#include "search/subsets/subset_enumerator.hpp"

namespace kss {
namespace {

// Fills one group after another from the free items.
class BlockFiller {
public:
    BlockFiller(const Instance& instance, int64_t memory_bytes)
        : values_(instance.problem.values), memory_bytes_(memory_bytes) {}

    void free_all() {
        free_.resize(values_.size());
        std::iota(free_.begin(), free_.end(), 0);
    }

    // Takes `size` free items with a sum in the window, and returns them. Each listing may spend `effort`.
    std::optional<std::vector<int32_t>> take(Window sum, int64_t size, int64_t effort, WorkCounter& counter) {
        const std::optional<Block> block = slide(sum, size, counter);
        for (int64_t reach = 0; block; reach += std::max<int64_t>(reach / 2, reach == 0 ? 3 : 1)) {
            WorkCounter quota = counter.for_step(effort);
            const bool found = adjust(*block, sum, reach, quota);
            counter.spend(quota.spent());
            if (found) return take_chosen(counter);
            if (std::ssize(near_) == std::ssize(free_) && reach > 0) break;
        }
        return std::nullopt;
    }

private:
    // The free items at the positions from `first` to `last`, but for one.
    struct Block {
        int64_t first;
        int64_t skipped;
        int64_t last;

        [[nodiscard]] bool holds(int64_t at) const { return first <= at && at <= last && at != skipped; }
    };

    [[nodiscard]] int64_t value_at(int64_t position) const { return values_[free_[position]]; }

    // The lightest block that reaches the window. Nothing if no items of that number can lie within it.
    std::optional<Block> slide(Window sum, int64_t size, WorkCounter& counter) const {
        const auto sum_from = [&](int64_t first) {
            counter.spend(10 + size);
            int64_t total = 0;
            for (int64_t at = first; at < first + size; ++at) {
                total += value_at(at);
            }
            return total;
        };
        const int64_t last_start = std::ssize(free_) - size;
        if (last_start < 0 || sum_from(0) < sum.low || sum_from(last_start) > sum.high) return std::nullopt;
        const int64_t first = first_where(0, last_start, [&](int64_t at) { return sum_from(at + 1) < sum.low; });
        if (first == last_start) return Block{first, first + size, first + size};
        const int64_t one_more = sum_from(first) + value_at(first + size);
        const auto may_go = [&](int64_t at) { return one_more - value_at(at) >= sum.low; };
        return Block{first, first_where(first, first + size, may_go), first + size};
    }

    // Looks for the group among the items within `reach` of the block's ends and of its gap. The rest of the block
    // stays. The positions are left in chosen_.
    bool adjust(const Block& block, Window sum, int64_t reach, WorkCounter& counter) {
        near_.clear();
        near_values_.clear();
        chosen_.clear();
        Group want{sum, {0, 0}};
        const int64_t end = std::min(block.last + reach + 1, std::ssize(free_));
        for (int64_t at = std::max<int64_t>(block.first - reach, 0); at < end; ++at) {
            if (at < block.first + reach || at > block.last - reach || 2 * std::abs(at - block.skipped) < reach) {
                near_.push_back(at);
                near_values_.push_back(value_at(at));
                want.size = minus(want.size, block.holds(at) ? -1 : 0);
            } else if (block.holds(at)) {
                chosen_.push_back(at);
                want.sum = minus(want.sum, value_at(at));
            }
        }
        counter.spend(100 + 3 * std::ssize(chosen_) + 12 * std::ssize(near_));
        available_.assign_values(near_values_);
        enumerator_.prepare(want, true);
        enumerator_.start(want);
        if (enumerator_.next(available_, memory_bytes_, counter) != Step::found) return false;
        pattern_.clear();
        enumerator_.append_pattern(available_, pattern_);
        int32_t place = -1;
        for (const int32_t run : pattern_) {
            place = std::max(place + 1, run);
            chosen_.push_back(near_[place]);
        }
        return true;
    }

    std::vector<int32_t> take_chosen(WorkCounter& counter) {
        std::vector<int32_t> items;
        items.reserve(chosen_.size());
        for (const int64_t position : chosen_) {
            items.push_back(std::exchange(free_[position], kUnused));
        }
        if (!chosen_.empty()) {
            const auto [first, last] = std::ranges::minmax(chosen_);
            const auto end = free_.begin() + last + 1;
            free_.erase(std::remove(free_.begin() + first, end, kUnused), end);
            counter.spend(last - first + (std::ssize(free_) - first) / 8);
        }
        return items;
    }

    const std::vector<int64_t>& values_;
    int64_t memory_bytes_;
    std::vector<int32_t> free_;  // items, by descending value
    std::vector<int64_t> near_;  // positions in free_, as are the chosen ones
    std::vector<int64_t> near_values_;
    std::vector<int64_t> chosen_;
    AvailableItems available_;
    SubsetEnumerator enumerator_;
    Pattern pattern_;
};

class Blocks final : public Engine {
public:
    explicit Blocks(const EngineContext& context)
        : context_(context), instance_(context.instance), random_(context.seed), filler_(instance_, context.memory_bytes) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        while (!counter.turn_over() && !state.settled()) {
            if (waiting_.empty()) {
                plan(state, counter);
            } else if (!fill_next(state, counter)) {
                waiting_.clear();
                effort_ = std::min(2 * effort_, tuning::kMostBlockEffort);
            } else if (waiting_.empty()) {
                state.offer(assignment_, Source::construction);
                counter.spend(200 + 6 * instance_.items());
                // The bounds often need only a first answer to prove it best, and they move between turns.
                if (attempts_ == 1) return;
            }
        }
    }

    [[nodiscard]] bool promising() const override { return attempts_ < tuning::kPromisingRestarts; }
    [[nodiscard]] std::vector<Count> counts() const override { return {{"attempts", attempts_}}; }

private:
    struct Task {
        int32_t group;
        Group limits;
        int64_t size;
    };

    // It aims at the bound, and every other time at beating the best answer.
    void plan(SearchState& state, WorkCounter& counter) {
        const Goal goal = attempts_ % 2 == 1 && state.best() ? state.best() : state.goal_past_bound(1);
        counter.spend(context_.bounds.windows_work());
        const std::optional<GoalWindows> windows = context_.bounds.windows_for(goal, state);
        if (!windows) return context_.bounds.tighten(state, counter);
        WorkCounter quota = counter.for_step(effort_ * tuning::kSizeChoiceEfforts);
        const SizeChoice choice = choose_sizes(*windows, quota);
        counter.spend(quota.spent() + 100 * instance_.groups());
        if (choice.refuted) return state.refute(goal, Source::search);

        for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
            for (int32_t group = instance_.kind_start[kind]; group < instance_.kind_start[kind + 1]; ++group) {
                const Group limits{windows->kinds[kind].sum, instance_.kind_group(kind).size};
                waiting_.push_back({group, limits, choice.sizes[group]});
            }
        }
        // The queue is taken from its end. The smallest groups have the fewest ways to be filled, so they mostly go
        // first.
        if (++attempts_ > 2) random_.shuffle(std::span(waiting_));
        if (attempts_ <= 2 || random_.below(2) == 0) std::ranges::stable_sort(waiting_, std::greater(), &Task::size);
        planned_items_ = std::accumulate(choice.sizes.begin(), choice.sizes.end(), int64_t{0});
        assignment_.assign(instance_.items(), kUnused);
        filler_.free_all();
        counter.spend(2 * instance_.items());
    }

    // False if the attempt has failed, or can no longer beat the best answer.
    bool fill_next(const SearchState& state, WorkCounter& counter) {
        const Task task = waiting_.back();
        waiting_.pop_back();
        const int64_t largest = std::min(task.limits.size.high, task.size + task.size / 8 + tuning::kMostExtraBlockItems);
        for (int64_t size = task.size; size <= largest && state.beats(Score{planned_items_}, state.best()); ++size) {
            if (const auto items = filler_.take(task.limits.sum, size, effort_, counter)) {
                for (const int32_t item : *items) {
                    assignment_[item] = task.group;
                }
                return true;
            }
            ++planned_items_;
        }
        return false;
    }

    const EngineContext context_;
    const Instance& instance_;
    Random random_;
    BlockFiller filler_;
    std::vector<Task> waiting_;
    Assignment assignment_;
    int64_t planned_items_ = 0;
    int64_t effort_ = tuning::kFirstBlockEffort;
    int64_t attempts_ = 0;
};

}  // namespace

bool blocks_apply(const EngineContext& context) {
    return context.instance.traits().goal_caps_items;
}

std::unique_ptr<Engine> make_blocks(const EngineContext& context) {
    KSS_ASSERT(blocks_apply(context));
    return std::make_unique<Blocks>(context);
}

}  // namespace kss
