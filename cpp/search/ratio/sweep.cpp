#include "search/ratio/sweep.hpp"

#include <algorithm>
#include <utility>

#include "search/state/free_items.hpp"
#include "search/state/known_answer.hpp"
#include "search/subsets/sum_bands.hpp"

namespace kss {
namespace {

class Sweep final : public Engine {
public:
    explicit Sweep(const EngineContext& context)
        : context_(context), instance_(context.instance), free_(instance_), open_(instance_.kind_counts()) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        while (!counter.turn_over() && !state.settled() && status_ != SumBands::Status::too_large) {
            if (!windows_ || state.beats(state.best(), windows_->goal)) {
                adopt_goal(state, counter);
            } else if (status_ == SumBands::Status::listing) {
                status_ = bands_->step(counter);
                KSS_ASSERT(status_ != SumBands::Status::complete || lists_known_answer());
            } else if (!path_.empty() || anchor_ < bands_->subsets().size()) {
                combine(state, counter);
            } else if (bands_->band().high >= envelope_.sum.high) {
                state.refute(windows_->goal, Source::search);
            } else {
                open_band(bands_->band().high + 1, counter);
            }
        }
    }

    [[nodiscard]] int subsearches() const override { return status_ == SumBands::Status::too_large ? 0 : 1; }
    [[nodiscard]] std::vector<Count> counts() const override { return {{"bands", bands_opened_}}; }

private:
    // One group of the path: the subset and the kind being tried for it. Subsets go down from that of the group before.
    struct Pick {
        int64_t subset;
        int32_t kind = -1;
        bool taken = false;
    };

    [[nodiscard]] const PatternList::Entry& entry_of(int64_t subset) const {
        return bands_->subsets().entries()[subset];
    }
    [[nodiscard]] std::span<const int32_t> pattern_of(int64_t subset) const {
        return bands_->subsets().pattern(entry_of(subset));
    }

    void adopt_goal(SearchState& state, WorkCounter& counter) {
        windows_ = context_.bounds.windows_for(state.best(), state);
        counter.spend(context_.bounds.windows_work());
        if (!windows_) return;
        envelope_ = windows_->envelope();
        if (bands_) return bands_->narrow(envelope_);
        bands_.emplace(instance_, envelope_, context_.memory_bytes);
        open_band(envelope_.sum.low, counter);
    }

    // Of the earlier bands it keeps only the subsets that the goal allows beside an anchor of this one.
    void open_band(int64_t low, WorkCounter& counter) {
        KSS_ASSERT(known_answer_is_ahead(low));
        bands_->open(low, windows_->sums_beside({low, low}).low, counter);
        anchor_ = bands_->first_of_band();
        status_ = SumBands::Status::listing;
        ++bands_opened_;
    }

    // One step of the depth-first search for answers whose heaviest group is the anchor.
    void combine(SearchState& state, WorkCounter& counter) {
        counter.spend(40);
        if (path_.empty()) path_.push_back({anchor_++});
        Pick& pick = path_.back();
        if (std::exchange(pick.taken, false)) {
            free_.put_back(pattern_of(pick.subset));
            ++open_[pick.kind];
        }
        if (++pick.kind == instance_.kinds()) pick = {pick.subset - 1, 0};
        const bool past_anchor = path_.size() == 1 && pick.subset < anchor_ - 1;
        if (pick.subset < 0 || past_anchor ||
            !windows_->allows_sums(entry_of(pick.subset).sum, entry_of(anchor_ - 1).sum)) {
            path_.pop_back();
            return;
        }
        const PatternList::Entry& entry = entry_of(pick.subset);
        if (open_[pick.kind] == 0 || !windows_->kinds[pick.kind].accepts(entry.sum, entry.size)) return;
        counter.spend(entry.size);
        if (!free_.contains(pattern_of(pick.subset))) return;
        free_.take(pattern_of(pick.subset));
        --open_[pick.kind];
        pick.taken = true;
        if (std::ssize(path_) < instance_.groups()) {
            path_.push_back({pick.subset});  // With equal values, the next group may have the same pattern.
            return;
        }
        AssignmentBuilder builder(instance_);
        for (const Pick& group : path_) {
            builder.add(group.kind, pattern_of(group.subset));
        }
        state.offer_exact(builder.finish(), Source::search);
        counter.spend(200 + 5 * instance_.items());
    }

    // For assertions: a known answer that still meets the goal has a group whose sum is `low` or more.
    [[nodiscard]] bool known_answer_is_ahead(int64_t low) const {
        const KnownAnswer* known = known_answer_meeting(instance_, windows_->goal);
        return known == nullptr ||
               std::ranges::any_of(known->groups(), [&](const auto& group) { return group.sum >= low; });
    }

    // Likewise: all of its groups up to the end of this band are in the list.
    [[nodiscard]] bool lists_known_answer() const {
        const KnownAnswer* known = known_answer_meeting(instance_, windows_->goal);
        return known == nullptr || std::ranges::all_of(known->groups(), [&](const auto& group) {
                   return group.sum > bands_->band().high || bands_->subsets().contains(0, group.pattern);
               });
    }

    const EngineContext context_;
    const Instance& instance_;
    std::optional<GoalWindows> windows_;
    Group envelope_;
    std::optional<SumBands> bands_;
    SumBands::Status status_ = SumBands::Status::listing;
    int64_t bands_opened_ = 0;
    int64_t anchor_ = 0;  // the subsets before this one have been tried as the heaviest group
    std::vector<Pick> path_;
    FreeItems free_;
    std::vector<int32_t> open_;  // groups per kind
};

}  // namespace

bool sweep_applies(const EngineContext& context) {
    return context.instance.is_ratio_like();
}

std::unique_ptr<Engine> make_sweep(const EngineContext& context) {
    return std::make_unique<Sweep>(context);
}

}  // namespace kss
