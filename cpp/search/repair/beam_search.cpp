#include "search/repair/beam_search.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "core/random.hpp"
#include "search/exact/cover/free_item_mask.hpp"
#include "search/repair/beam_pass.hpp"
#include "search/repair/fill_lister.hpp"

namespace kss {
namespace {

class BeamSearch final : public Engine {
public:
    explicit BeamSearch(const EngineContext& context)
        : context_(context),
          instance_(context.instance),
          random_(context.seed),
          all_items_(instance_),
          most_size_(tuning::kMeanSizesPerBeamFill * ceil_div(instance_.items(), instance_.groups())) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        if (groups_.empty() && !prepare(state, counter)) return;
        while (!counter.turn_over() && !state.settled() && subsearches() > 0) {
            if (pass_) {
                work_on(*pass_, state, counter);
            } else {
                start_pass(counter);
            }
        }
    }

    [[nodiscard]] int subsearches() const override {
        const int64_t lists = instance_.groups() * (1 + tuning::kGuessesPerBeamWidth);
        const int64_t list_bytes = lists * most_fills() * static_cast<int64_t>(sizeof(BeamPass::Fill));
        const bool fits = BeamPass::bytes_for(width_, instance_.groups()) + list_bytes <= context_.memory_bytes / 2;
        return fits && width_ <= tuning::kMostBeamWidth ? 1 : 0;
    }
    [[nodiscard]] std::vector<Count> counts() const override { return {{"passes", passes_}, {"width", width_}}; }

private:
    // A group, less the huge items that it has been given.
    struct Rest {
        Group want;
        int32_t kind;
        Pattern given{};
    };

    bool prepare(SearchState& state, WorkCounter& counter) {
        const std::optional<GoalWindows> windows = context_.bounds.windows_for(std::nullopt, state);
        counter.spend(context_.bounds.windows_work());
        if (!windows) return false;
        for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
            groups_.insert(groups_.end(), instance_.kind_count(kind), {windows->kinds[kind], kind});
        }
        sort_by_sums(groups_);
        leaves_items_ = windows->total.low < instance_.values.total();
        available_.assign(instance_, instance_.run_lengths());
        enumerator_.prepare({{0, groups_[listed_groups() - 1].want.sum.high}, {0, most_size_}}, true);
        return true;
    }

    static void sort_by_sums(std::vector<Rest>& rests) {
        std::ranges::stable_sort(rests, {}, [](const Rest& rest) { return rest.want.sum.high; });
    }

    // If no item can stay unused, the last group needs no fills.
    [[nodiscard]] int64_t listed_groups() const { return instance_.groups() - (leaves_items_ ? 0 : 1); }

    [[nodiscard]] int64_t most_fills() const { return tuning::kFewestBeamFills + width_ / tuning::kStatesPerBeamFill; }

    // Returns how many items, from the largest on, count as huge in one pass.
    int64_t draw_huge_items() {
        const int64_t percent = random_.between(tuning::kLeastHugeFitPercent, tuning::kMostHugeFitPercent);
        const Window too_small = groups_[instance_.groups() - 1 - instance_.groups() * percent / 100].want.sum;
        return first_where(0, instance_.items(),
                           [&](int64_t item) { return instance_.values[item] <= too_small.high; });
    }

    void start_pass(WorkCounter& counter) {
        counter.spend(200 * instance_.groups() + 20 * instance_.items());
        const int64_t huge_items = guesses_ > 0 && !leaves_items_ ? draw_huge_items() : 0;
        if (guesses_ > 0 && huge_items == 0) return end_pass();
        rests_ = groups_;
        FreeItemMask free = all_items_;
        for (int32_t item = 0; item < huge_items; ++item) {
            const int32_t run = free.run_of(item);
            if (!give_to_random_group(run)) return end_pass();
            free.take(std::span(&run, 1));
        }
        ++passes_;
        sort_by_sums(rests_);
        pass_.emplace(instance_, free.mask(), guesses_ > 0 ? width_ / tuning::kGuessesPerBeamWidth : width_);
    }

    // One that has more left is likelier, as it has more fills. False if none has room.
    bool give_to_random_group(int32_t run) {
        const int64_t value = instance_.run_value(run);
        Rest* chosen = nullptr;
        int64_t room = 0;
        for (Rest& rest : rests_) {
            if (rest.want.sum.high < value) continue;
            const int64_t own_room = rest.want.sum.high - value + 1;
            room = saturating_add(room, own_room);
            if (random_.below(room) < own_room) chosen = &rest;
        }
        if (chosen == nullptr) return false;
        chosen->want = {minus(chosen->want.sum, value), minus(chosen->want.size, 1)};
        chosen->given.push_back(run);
        return true;
    }

    void end_pass() {
        pass_.reset();
        guesses_ = (guesses_ + 1) % (tuning::kGuessesPerBeamWidth + 1);
        if (guesses_ > 0) return;
        width_ *= 2;
        fills_.clear();
    }

    void work_on(BeamPass& pass, SearchState& state, WorkCounter& counter) {
        if (pass.states() == 0 || pass.depth() == listed_groups()) {
            offer_any(pass, state, counter);
            return end_pass();
        }
        const Group& want = rests_[pass.depth()].want;
        if (const auto listed = fills_.find(want); listed != fills_.end()) {
            pass.extend(listed->second, counter);
        } else if (list_fills(want, counter)) {
            std::ranges::stable_sort(listing_, {}, &BeamPass::Fill::cost);
            counter.spend(40 * std::ssize(listing_));
            fills_[want] = std::exchange(listing_, {});
        }
    }

    // One size after another. False if the turn was over first.
    bool list_fills(const Group& want, WorkCounter& counter) {
        const Window sizes = intersect(want.size, {0, most_size_});
        const auto start = [&](int64_t size) {
            listed_size_ = size;
            enumerator_.start({intersect(want.sum, {}), {size, size}});
        };
        if (listed_size_ < 0) start(sizes.low);
        Pattern pattern;
        while (listed_size_ <= sizes.high && std::ssize(listing_) < most_fills()) {
            const Step step = enumerator_.next(available_, context_.memory_bytes / 2, counter);
            if (step == Step::paused) return false;
            if (step == Step::exhausted) {
                start(listed_size_ + 1);
                continue;
            }
            pattern.clear();
            enumerator_.append_pattern(available_, pattern);
            int64_t cost = 0;
            for (const int32_t run : pattern) {
                cost += cost_of_taking(Preference::fewest, instance_.run_start[run], instance_.items());
            }
            listing_.push_back({all_items_.encode(pattern), cost});
            counter.spend(10 * std::ssize(pattern));
        }
        listed_size_ = -1;
        return true;
    }

    void offer_any(const BeamPass& pass, SearchState& state, WorkCounter& counter) const {
        for (int64_t index = 0; index < pass.states(); ++index) {
            const Pattern left = pass.rest_of(index);
            counter.spend(100);
            if (!leaves_items_ && !rests_.back().want.accepts(instance_.sum_of(left), std::ssize(left))) continue;
            std::vector<Pattern> patterns = pass.patterns_of(index);
            patterns.push_back(left);
            AssignmentBuilder builder(instance_);
            for (size_t group = 0; group < rests_.size(); ++group) {
                patterns[group].insert(patterns[group].end(), rests_[group].given.begin(), rests_[group].given.end());
                builder.add(rests_[group].kind, patterns[group]);
            }
            state.offer(builder.finish(), Source::search);
            return;
        }
    }

    const EngineContext context_;
    const Instance& instance_;
    Random random_;
    const FreeItemMask<tuning::kMostBeamItems / 64> all_items_;
    int64_t most_size_;          // of a fill
    std::vector<Rest> groups_;   // by the top of their sums, and given nothing
    bool leaves_items_ = false;  // whether an answer may

    AvailableItems available_;
    SubsetEnumerator enumerator_;
    std::map<Group, std::vector<BeamPass::Fill>> fills_;
    std::vector<BeamPass::Fill> listing_;  // the list under way
    int64_t listed_size_ = -1;             // the size that it has come to, or -1 if there is none

    int64_t width_ = tuning::kFirstBeamWidth;
    int64_t guesses_ = 0;  // at this width, with the present one
    int64_t passes_ = 0;
    std::vector<Rest> rests_;  // of this pass, in its order
    std::optional<BeamPass> pass_;
};

}  // namespace

bool beam_search_applies(const EngineContext& context) {
    const Instance& instance = context.instance;
    return !has_score(instance.problem.objective) && !instance.has_max_sizes &&
           instance.items() <= tuning::kMostBeamItems && instance.groups() >= tuning::kFewestBeamGroups &&
           instance.groups() <= instance.items();
}

std::unique_ptr<Engine> make_beam_search(const EngineContext& context) {
    return std::make_unique<BeamSearch>(context);
}

}  // namespace kss
