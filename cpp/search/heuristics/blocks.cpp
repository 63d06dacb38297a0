#include "search/heuristics/blocks.hpp"

#include <algorithm>
#include <numeric>

#include "core/random.hpp"
#include "search/bounds/size_choice.hpp"
#include "search/heuristics/block_filler.hpp"

namespace kss {
namespace {

class Blocks final : public Engine {
public:
    explicit Blocks(const EngineContext& context)
        : context_(context),
          instance_(context.instance),
          random_(context.seed),
          filler_(instance_, context.memory_bytes) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        // The bounds often need only a first answer to prove it best, and they move between turns.
        const bool had_answer = state.best().has_value();
        while (!counter.turn_over() && !state.settled() && state.best().has_value() == had_answer) {
            const int64_t before = counter.spent();
            if (filled_ < std::ssize(groups_)) {
                fill_next(state, counter);
            } else if (patience_ > 0) {
                shrink_one(state, counter);
            } else {
                plan(state, counter);
            }
            work_ += counter.spent() - before;
        }
    }

    [[nodiscard]] bool promising() const override { return attempts_ < tuning::kPromisingBlockAttempts; }
    [[nodiscard]] std::vector<Count> counts() const override { return {{"attempts", attempts_}, {"moves", moves_}}; }

private:
    struct Planned {
        int32_t group;
        Group limits;
        int64_t size;
        BlockFiller::Items items{};
    };

    [[nodiscard]] int64_t effort() const {
        const int64_t first = std::min(instance_.items() * instance_.items() * tuning::kFirstBlockEffortPerPair,
                                       tuning::kFirstBlockEffort);
        return std::clamp(work_ / tuning::kWorkPerBlockEffort, first, tuning::kMostBlockEffort);
    }

    // It aims at the bound, and every third time at beating the best answer.
    void plan(SearchState& state, WorkCounter& counter) {
        const Goal goal = attempts_ % 3 == 2 && state.best() ? state.best() : state.goal_past_bound(1);
        counter.spend(context_.bounds.windows_work());
        const std::optional<GoalWindows> windows = context_.bounds.windows_for(goal, state);
        if (!windows) return context_.bounds.tighten(state, counter);
        WorkCounter quota = counter.for_step(effort() * tuning::kSizeChoiceEfforts);
        const SizeChoice choice = choose_sizes(*windows, quota);
        counter.spend(quota.spent() + 100 * instance_.groups() + instance_.items());
        if (choice.refuted) return state.refute(goal, Source::search);

        groups_.clear();
        for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
            const auto [sum, size] = windows->kinds[kind];
            for (int32_t group = instance_.kind_start[kind]; group < instance_.kind_start[kind + 1]; ++group) {
                groups_.push_back(
                    {group, {sum, {size.low, instance_.kind_group(kind).size.high}}, choice.sizes[group]});
            }
        }
        if (++attempts_ > 2) random_.shuffle(std::span(groups_));
        if (attempts_ <= 2 || random_.below(2) == 0) put_scarce_first(groups_);
        filled_ = 0;
        items_ = std::accumulate(choice.sizes.begin(), choice.sizes.end(), int64_t{0});
        patience_ = full_patience();
        free_.resize(instance_.items());
        std::iota(free_.begin(), free_.end(), 0);
    }

    // The first attempt mostly fails for want of effort, which a new one mends sooner than the local search.
    [[nodiscard]] int64_t full_patience() const { return (attempts_ - 1) * instance_.groups(); }

    // Small groups have the fewest ways to be filled, and next those that need the most for each item.
    static void put_scarce_first(std::span<Planned> groups) {
        std::ranges::stable_sort(groups, std::greater(), [](const Planned& group) {
            const int64_t need = std::max({group.limits.sum.low, -group.limits.sum.high, int64_t{0}});
            return std::pair(-std::min(group.size, tuning::kSizeWithPlentifulSums),
                             Score{need, std::max<int64_t>(group.size, 1)});
        });
    }

    // Fills the group with as many items as planned, or with more, as long as all groups have at most `most_items`.
    bool fill(Planned& group, int64_t most_items, WorkCounter& counter) {
        const int64_t largest = group.size + group.size / 8 + tuning::kMostExtraBlockItems;
        for (; group.size <= std::min(largest, group.limits.size.high) && items_ <= most_items;
             ++group.size, ++items_) {
            if (auto items = filler_.take(free_, group.limits.sum, group.size, effort(), counter)) {
                group.items = std::move(*items);
                return true;
            }
        }
        return false;
    }

    void fill_next(SearchState& state, WorkCounter& counter) {
        if (!fill(groups_[filled_], kHuge, counter)) {
            groups_.clear();
            patience_ = 0;
        } else if (++filled_ == std::ssize(groups_)) {
            offer(state, counter);
        }
    }

    // One group loses an item. The move stands even if another then gains one, so that the search keeps moving.
    void shrink_one(SearchState& state, WorkCounter& counter) {
        --patience_;
        ++moves_;
        counter.spend(200 + 10 * instance_.groups() + instance_.items());
        random_.shuffle(std::span(groups_));
        const auto large =
            std::ranges::find_if(groups_, [](const Planned& group) { return group.size > group.limits.size.low; });
        if (large == groups_.end()) return;
        std::iter_swap(large, groups_.begin());
        const auto moved =
            std::span(groups_).first(random_.between(1, std::min(instance_.groups(), tuning::kMostGroupsRefilled)));
        put_scarce_first(moved.subspan(1));
        const std::vector<Planned> groups_before(moved.begin(), moved.end());
        const BlockFiller::Items free_before = free_;
        const int64_t items_before = items_--;
        for (const Planned& group : moved) {
            const auto added = free_.insert(free_.end(), group.items.begin(), group.items.end());
            std::inplace_merge(free_.begin(), added, free_.end());
        }
        --moved[0].size;
        const auto refill = [&](Planned& group) { return fill(group, items_before, counter); };
        if (!fill(moved[0], items_, counter) || !std::ranges::all_of(moved.subspan(1), refill)) {
            std::ranges::copy(groups_before, moved.begin());
            free_ = free_before;
            items_ = items_before;
        } else if (items_ < items_before) {
            patience_ = full_patience();
            offer(state, counter);
        }
    }

    void offer(SearchState& state, WorkCounter& counter) const {
        Assignment assignment(instance_.items(), kUnused);
        for (const Planned& group : groups_) {
            for (const int32_t item : group.items) {
                assignment[item] = group.group;
            }
        }
        state.offer(std::move(assignment), Source::construction);
        counter.spend(200 + 6 * instance_.items());
    }

    const EngineContext context_;
    const Instance& instance_;
    Random random_;
    BlockFiller filler_;
    BlockFiller::Items free_;
    std::vector<Planned> groups_;
    int64_t filled_ = 0;    // the groups of this attempt that have their items
    int64_t items_ = 0;     // the sizes of all groups together
    int64_t patience_ = 0;  // the moves without a gain that are left
    int64_t work_ = 0;
    int64_t attempts_ = 0;
    int64_t moves_ = 0;
};

}  // namespace

bool blocks_apply(const EngineContext& context) {
    return context.instance.traits().goal_caps_items;
}

std::unique_ptr<Engine> make_blocks(const EngineContext& context) {
    return std::make_unique<Blocks>(context);
}

}  // namespace kss
