#include <algorithm>
#include <tuple>

#include "search/floating.hpp"
#include "search/pattern_list.hpp"
#include "search/subset_walk.hpp"

namespace kss {
namespace {

class Sweep final : public Engine {
public:
    explicit Sweep(const Workshop& workshop)
        : workshop_(workshop),
          instance_(workshop.instance),
          free_(instance_.run_lengths()),
          left_(instance_.kind_counts()) {}

    void advance(int /*lane*/, Standing& standing, Meter& meter) override {
        while (!meter.turn_over() && !standing.settled() && !given_up_) {
            if (!frame_ || standing.beats(standing.best(), frame_->goal)) {
                adopt(standing, meter);
            } else if (listing_) {
                list(meter);
            } else if (!path_.empty() || anchor_ < subsets_.size()) {
                combine(standing, meter);
            } else if (band_.high >= envelope_.sum.high) {
                standing.refute(frame_->goal, kBySearch);
            } else {
                open_band(band_.high + 1, meter);
            }
        }
    }

    [[nodiscard]] int lanes() const override { return given_up_ ? 0 : 1; }

private:
    // A group: the next subset and kind to try for it, downwards from the group before.
    struct Pick {
        int64_t subset;
        int32_t kind = -1;
        bool taken = false;
    };

    void adopt(Standing& standing, Meter& meter) {
        const bool first = !frame_;
        frame_ = workshop_.bounds.frame(standing.best(), standing);
        meter.spend(workshop_.bounds.frame_work());
        if (!frame_) return;
        envelope_ = frame_->envelope();
        if (!first) return;
        shelf_.stock(instance_, free_);
        walk_.prepare(envelope_, instance_.sized());
        width_ = std::max<int64_t>(instance_.values.smallest(std::min<int64_t>(instance_.items(), 2)), 1);
        open_band(envelope_.sum.low, meter);
    }

    // Keeps of the earlier bands only what can stand beside a sum of this one.
    void open_band(int64_t low, Meter& meter) {
        const int64_t lowest = frame_->beside({low, low}).low;
        meter.spend(200 + 20 * subsets_.size());
        subsets_.filter([&](const PatternList::Entry& entry) { return entry.sum >= lowest; });
        anchor_ = subsets_.size();
        band_ = {low, std::min(saturating_add(low, width_ - 1), envelope_.sum.high)};
        walk_.start({band_, envelope_.size});
        listing_ = true;
        band_work_ = 0;
    }

    void list(Meter& meter) {
        const int64_t before = meter.spent();
        const Step step = walk_.next(shelf_, workshop_.room / 2, meter);
        band_work_ += meter.spent() - before;
        // A band should hold enough to repay the scan that lists it.
        const int64_t wanted = std::clamp<int64_t>(band_work_ / 100, 256, tuning::kMostPatterns / 2);
        if (step == Step::exhausted) {
            listing_ = false;
            if (subsets_.size() - anchor_ < wanted / 2) width_ = saturating_mul(width_, 2);
            meter.spend(60 * subsets_.size());
            std::ranges::sort(subsets_.entries(), [](const PatternList::Entry& a, const PatternList::Entry& b) {
                return std::tie(a.sum, a.start) < std::tie(b.sum, b.start);
            });
        }
        if (step != Step::found) return;
        pattern_.clear();
        walk_.append_pattern(shelf_, pattern_);
        meter.spend(40 + 8 * std::ssize(pattern_));
        given_up_ = !subsets_.add(instance_.sum_of(pattern_), 0, pattern_, workshop_.room / 2) ||
                    subsets_.size() > 2 * tuning::kMostPatterns;
        if (subsets_.size() - anchor_ > 2 * wanted && band_.low < band_.high) {
            band_.high = middle({band_.low, band_.high - 1});
            width_ = band_.high - band_.low + 1;
            walk_.narrow({band_, envelope_.size});
            meter.spend(20 * subsets_.size());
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
    void combine(Standing& standing, Meter& meter) {
        const auto entries = subsets_.entries();
        meter.spend(40);
        if (path_.empty()) path_.push_back({anchor_++});
        Pick& pick = path_.back();
        if (pick.taken) book(pick, false);
        if (++pick.kind == instance_.kinds()) pick = {pick.subset - 1, 0};
        if (pick.subset < 0 || (path_.size() == 1 && pick.subset < anchor_ - 1) || !close_to_anchor(pick.subset)) {
            path_.pop_back();
            return;
        }
        const PatternList::Entry& entry = entries[pick.subset];
        if (left_[pick.kind] == 0 || !frame_->kinds[pick.kind].accepts(entry.sum, entry.size)) return;
        meter.spend(entry.size);
        if (!book(pick, true)) return;
        if (std::ssize(path_) < instance_.groups()) {
            path_.push_back({pick.subset});
            return;
        }
        AssignmentBuilder builder(instance_);
        for (const Pick& group : path_) {
            builder.add(group.kind, subsets_.pattern(entries[group.subset]));
        }
        standing.offer(builder.finish(), kBySearch);
        meter.spend(200 + 5 * instance_.items());
    }

    [[nodiscard]] bool close_to_anchor(int64_t subset) const {
        return frame_->close(subsets_.entries()[subset].sum, subsets_.entries()[anchor_ - 1].sum);
    }

    const Workshop workshop_;
    const Instance& instance_;
    std::optional<Frame> frame_;
    Group envelope_;
    Shelf shelf_;
    SubsetWalk walk_;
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

std::unique_ptr<Engine> make_sweep(const Workshop& workshop) {
    return workshop.instance.floats() ? std::make_unique<Sweep>(workshop) : nullptr;
}

}  // namespace kss
