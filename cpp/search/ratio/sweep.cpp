#include "search/ratio/sweep.hpp"

#include <algorithm>
#include <tuple>

#include "search/state/pattern_list.hpp"
#include "search/subsets/subset_enumerator.hpp"

namespace kss {
namespace {

class Sweep final : public Engine {
public:
    explicit Sweep(const EngineContext& context)
        : context_(context),
          instance_(context.instance),
          free_(instance_.run_lengths()),
          left_(instance_.kind_counts()) {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        while (!counter.turn_over() && !state.settled() && !given_up_) {
            if (!windows_ || state.beats(state.best(), windows_->goal)) {
                adopt(state, counter);
            } else if (listing_) {
                list(counter);
            } else if (!path_.empty() || anchor_ < subsets_.size()) {
                combine(state, counter);
            } else if (band_.high >= envelope_.sum.high) {
                state.refute(windows_->goal, kBySearch);
            } else {
                open_band(band_.high + 1, counter);
            }
        }
    }

    [[nodiscard]] int subsearches() const override { return given_up_ ? 0 : 1; }

private:
    // A group: the next subset and kind to try for it, downwards from the group before.
    struct Pick {
        int64_t subset;
        int32_t kind = -1;
        bool taken = false;
    };

    void adopt(SearchState& state, WorkCounter& counter) {
        const bool first = !windows_;
        windows_ = context_.bounds.windows_for(state.best(), state);
        counter.spend(context_.bounds.windows_work());
        if (!windows_) return;
        envelope_ = windows_->envelope();
        if (!first) return;
        available_.assign(instance_, free_);
        enumerator_.prepare(envelope_, instance_.sized());
        width_ = std::max<int64_t>(instance_.values.smallest(std::min<int64_t>(instance_.items(), 2)), 1);
        open_band(envelope_.sum.low, counter);
    }

    // Keeps of the earlier bands only what can stand beside a sum of this one.
    void open_band(int64_t low, WorkCounter& counter) {
        const int64_t lowest = windows_->sums_beside({low, low}).low;
        counter.spend(200 + 20 * subsets_.size());
        subsets_.filter([&](const PatternList::Entry& entry) { return entry.sum >= lowest; });
        anchor_ = subsets_.size();
        band_ = {low, std::min(saturating_add(low, width_ - 1), envelope_.sum.high)};
        enumerator_.start({band_, envelope_.size});
        listing_ = true;
        band_work_ = 0;
    }

    void list(WorkCounter& counter) {
        const int64_t before = counter.spent();
        const Step step = enumerator_.next(available_, context_.memory_bytes / 2, counter);
        band_work_ += counter.spent() - before;
        // A band should hold enough to repay the scan that lists it.
        const int64_t wanted = std::clamp<int64_t>(band_work_ / 100, 256, tuning::kMostPatterns / 2);
        if (step == Step::exhausted) {
            listing_ = false;
            if (subsets_.size() - anchor_ < wanted / 2) width_ = saturating_mul(width_, 2);
            counter.spend(60 * subsets_.size());
            std::ranges::sort(subsets_.entries(), [](const PatternList::Entry& a, const PatternList::Entry& b) {
                return std::tie(a.sum, a.start) < std::tie(b.sum, b.start);
            });
        }
        if (step != Step::found) return;
        pattern_.clear();
        enumerator_.append_pattern(available_, pattern_);
        counter.spend(40 + 8 * std::ssize(pattern_));
        given_up_ = !subsets_.add(instance_.sum_of(pattern_), 0, pattern_, context_.memory_bytes / 2) ||
                    subsets_.size() > 2 * tuning::kMostPatterns;
        if (subsets_.size() - anchor_ > 2 * wanted && band_.low < band_.high) {
            band_.high = middle({band_.low, band_.high - 1});
            width_ = band_.high - band_.low + 1;
            enumerator_.narrow({band_, envelope_.size});
            counter.spend(20 * subsets_.size());
            subsets_.filter([&](const PatternList::Entry& entry) { return entry.sum <= band_.high; });
        }
    }

    // Takes the pick's items and group, or gives them back. False if that overdraws an item.
    bool book(Pick& pick, bool taken) {
        const int32_t change = taken ? -1 : 1;
        bool enough = true;
        pick.taken = taken;
        left_[pick.kind] += change;
        for (const int32_t run : subsets_.pattern(subsets_.entries()[pick.subset])) {
            free_[run] += change;
            enough = enough && free_[run] >= 0;
        }
        return enough;
    }

    // One step of the search for answers whose largest group is the anchor.
    void combine(SearchState& state, WorkCounter& counter) {
        const auto entries = subsets_.entries();
        counter.spend(40);
        if (path_.empty()) path_.push_back({anchor_++});
        Pick& pick = path_.back();
        if (pick.taken) book(pick, false);
        if (++pick.kind == instance_.kinds()) pick = {pick.subset - 1, 0};
        if (pick.subset < 0 || (path_.size() == 1 && pick.subset < anchor_ - 1) || !close_to_anchor(pick.subset)) {
            path_.pop_back();
            return;
        }
        const PatternList::Entry& entry = entries[pick.subset];
        if (left_[pick.kind] == 0 || !windows_->kinds[pick.kind].accepts(entry.sum, entry.size)) return;
        counter.spend(entry.size);
        if (!book(pick, true)) return;
        if (std::ssize(path_) < instance_.groups()) {
            path_.push_back({pick.subset});
            return;
        }
        AssignmentBuilder builder(instance_);
        for (const Pick& group : path_) {
            builder.add(group.kind, subsets_.pattern(entries[group.subset]));
        }
        state.offer(builder.finish(), kBySearch);
        counter.spend(200 + 5 * instance_.items());
    }

    [[nodiscard]] bool close_to_anchor(int64_t subset) const {
        return windows_->allows_sums(subsets_.entries()[subset].sum, subsets_.entries()[anchor_ - 1].sum);
    }

    const EngineContext context_;
    const Instance& instance_;
    std::optional<GoalWindows> windows_;
    Group envelope_;
    AvailableItems available_;
    SubsetEnumerator enumerator_;
    Pattern pattern_;
    PatternList subsets_;
    Window band_;
    int64_t width_ = 1;
    int64_t band_work_ = 0;
    bool listing_ = false;
    bool given_up_ = false;
    int64_t anchor_ = 0;  // the subsets before this have been tried as the largest group
    std::vector<Pick> path_;
    std::vector<int32_t> free_;
    std::vector<int32_t> left_;
};

}  // namespace

std::unique_ptr<Engine> make_sweep(const EngineContext& context) {
    return context.instance.is_ratio_like() ? std::make_unique<Sweep>(context) : nullptr;
}

}  // namespace kss
