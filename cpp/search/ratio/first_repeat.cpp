#include "search/ratio/first_repeat.hpp"

#include <algorithm>

#include "core/big_vector.hpp"
#include "core/random.hpp"
#include "search/state/known_answer.hpp"

namespace kss {
namespace {

class FirstRepeat final : public Engine {
public:
    explicit FirstRepeat(const EngineContext& context)
        : context_(context),
          values_(context.instance.problem.values),
          bound_(context.instance.kind_group(0).sum.high),
          item_(static_cast<int32_t>(context.instance.values.positives())) {
        subsets_.push_back({0, kNone, kNone});
        extendable_.push_back(0);
        slots_.assign(16, kNone);
    }

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        const Instance& instance = context_.instance;
        if (instance.items() - instance.values.positives() >= 2) {
            // Two zeros are an answer. A single one is of no use, so the list leaves it out.
            Assignment zeros(instance.items(), kUnused);
            zeros[instance.items() - 1] = 0;
            zeros[instance.items() - 2] = 1;
            state.offer_exact(std::move(zeros), Source::first_repeat);
        }
        while (!counter.turn_over() && !state.settled() && !given_up_) {
            counter.spend(40);
            if (next_ < end_) {
                extend(state, counter);
            } else if (--item_ < 0) {
                state.refute(std::nullopt, Source::first_repeat);
            } else {
                KSS_ASSERT(!known_answer_uses_only(context_.instance, std::nullopt, item_ + 1));
                // Items come in ascending order, so a subset that cannot take this one can take no later one.
                std::erase_if(extendable_,
                              [&](int32_t index) { return subsets_[index].sum + values_[item_] > bound_; });
                next_ = 0;
                end_ = std::ssize(extendable_);
            }
        }
    }

    [[nodiscard]] int subsearches() const override { return given_up_ ? 0 : 1; }
    [[nodiscard]] std::vector<Count> counts() const override { return {{"subsets", std::ssize(subsets_)}}; }

private:
    static constexpr int32_t kNone = -1;
    // A subset's record, its places in the two indexes, and the spare capacity of all three.
    static constexpr int64_t kBytesPerSubset = 96;
    static constexpr int64_t kMostSubsets = 1 << 27;

    // An earlier subset, `rest`, and one more item.
    struct Subset {
        int64_t sum;
        int32_t item;
        int32_t rest;
    };

    int32_t& slot_for(int64_t sum) {
        size_t slot = scramble(sum) & (slots_.size() - 1);
        while (slots_[slot] != kNone && subsets_[slots_[slot]].sum != sum) {
            slot = (slot + 1) & (slots_.size() - 1);
        }
        return slots_[slot];
    }

    void extend(SearchState& state, WorkCounter& counter) {
        const int32_t rest = extendable_[next_++];
        const auto index = static_cast<int32_t>(subsets_.size());
        subsets_.push_back({subsets_[rest].sum + values_[item_], item_, rest});
        int32_t& slot = slot_for(subsets_.back().sum);
        if (slot != kNone) {
            state.offer_exact(without_common_items(slot, index), Source::first_repeat);
            return;
        }
        slot = index;
        extendable_.push_back(index);
        given_up_ = index >= std::min(context_.memory_bytes / kBytesPerSubset, kMostSubsets);
        if (given_up_ || 2 * subsets_.size() < slots_.size()) return;
        slots_.assign(2 * slots_.size(), kNone);
        for (int32_t known = 1; known <= index; ++known) {
            slot_for(subsets_[known].sum) = known;
            counter.spend(20);
        }
    }

    [[nodiscard]] Assignment without_common_items(int32_t first, int32_t second) const {
        Assignment assignment(values_.size(), kUnused);
        for (; first != 0; first = subsets_[first].rest) {
            assignment[subsets_[first].item] = 0;
        }
        for (; second != 0; second = subsets_[second].rest) {
            int32_t& group = assignment[subsets_[second].item];
            group = group == 0 ? kUnused : 1;
        }
        return assignment;
    }

    const EngineContext context_;
    const std::vector<int64_t>& values_;
    int64_t bound_;
    int32_t item_;  // the one being added
    BigVector<Subset> subsets_;
    BigVector<int32_t> extendable_;  // the subsets that can take it
    BigVector<int32_t> slots_;       // the hash table, with linear probing
    int64_t next_ = 0;
    int64_t end_ = 0;
    bool given_up_ = false;
};

}  // namespace

bool first_repeat_applies(const EngineContext& context) {
    const Instance& instance = context.instance;
    const Group& group = instance.kind_group(0);
    const bool two_alike = instance.groups() == 2 && instance.kinds() == 1;
    const bool any_items = group.sum.low <= 0 && group.sum.high >= 0 && group.size.low == 1 && !instance.has_max_sizes;
    return instance.traits().needs_equal_sums && !has_score(instance.problem.objective) && instance.is_ratio_like() &&
           two_alike && any_items;
}

std::unique_ptr<Engine> make_first_repeat(const EngineContext& context) {
    return std::make_unique<FirstRepeat>(context);
}

}  // namespace kss
