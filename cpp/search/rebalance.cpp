#include "search/rebalance.hpp"

#include <algorithm>
#include <cmath>

#include "search/greedy.hpp"
#include "search/resplit.hpp"

namespace kss {
namespace {

constexpr int32_t kContent = -1;
// Failures in a row, less the successes, before samples grow.
constexpr int kSamplePatience = 8;
// A distance of this many times the spacing of a sample's sums is not for want of precision.
constexpr double kCoarse = 256;

class Rebalancing final : public Engine {
public:
    explicit Rebalancing(const Workshop& workshop)
        : workshop_(workshop),
          instance_(workshop.instance),
          random_(workshop.seed),
          resplitter_(instance_.problem.values),
          pool_(static_cast<int32_t>(instance_.groups())) {
        // Two lists, each with storage for up to eight times its length.
        while (largest_sample_ > 2 && (int64_t{320} << largest_sample_ / 2) > workshop.room) {
            largest_sample_ -= 2;
        }
        sample_ = std::min(sample_, largest_sample_);
    }

    void advance(int /*lane*/, Standing& standing, Meter& meter) override {
        if (bins_.empty() && !start(standing, meter)) return;
        if (standing.refuted(goal_) && !aim(standing, meter)) return;
        while (!meter.turn_over() && !standing.settled()) {
            if (!astray_.empty() && stalls_ < 30 + 4 * instance_.groups()) {
                move(meter);
                continue;
            }
            if (!astray_.empty() && sample_failures_ > 0 && grow_sample()) continue;
            offer(standing, meter);
            if (!astray_.empty()) shake();
            ++restarts_;
            if (standing.settled() || !aim(standing, meter)) return;
            if (astray_.empty()) shake();
        }
        unoffered_work_ += meter.spent();
        if (has_score(instance_.problem.objective) && unoffered_work_ > 4 * offer_work()) offer(standing, meter);
    }

    // A search that keeps starting over is unlikely to be the one that ends it.
    [[nodiscard]] double share() const override { return restarts_ < 8 ? 1 : 0.3; }

private:
    [[nodiscard]] int64_t offer_work() const { return 200 + 6 * (instance_.items() + instance_.groups()); }

    bool start(Standing& standing, Meter& meter) {
        const std::optional<Frame> frame = next_frame(standing, meter);
        if (!frame) return false;
        const Assignment split = greedy_split(instance_, aims_for(*frame), meter);
        standing.offer(split, kByConstruction);
        if (standing.settled()) return false;
        bins_.resize(instance_.groups() + (instance_.problem.place_all ? 0 : 1));
        for (int32_t item = 0; item < instance_.items(); ++item) {
            const bool stranded = split[item] == kUnused && instance_.problem.place_all;
            Bin& bin = bins_[split[item] == kUnused ? (stranded ? 0 : pool_) : split[item]];
            bin.items.push_back(item);
            bin.sum += instance_.problem.values[item];
            meter.spend(10);
        }
        adopt(*frame);
        return true;
    }

    // It aims at the bound and at beating the best answer by turns.
    std::optional<Frame> next_frame(Standing& standing, Meter& meter) {
        std::optional<Frame> frame;
        while (!frame && !standing.settled()) {
            goal_ = restarts_ % 2 == 1 && standing.best() ? standing.best() : standing.goal_past_bound(1);
            frame = workshop_.bounds.frame(goal_, standing);
            meter.spend(workshop_.bounds.frame_work());
            if (!frame) workshop_.bounds.tighten(standing, meter);
        }
        return frame;
    }

    bool aim(Standing& standing, Meter& meter) {
        const std::optional<Frame> frame = next_frame(standing, meter);
        if (frame) adopt(*frame);
        return frame.has_value();
    }

    void adopt(const Frame& frame) {
        const double place = restarts_ == 0 ? 0.5 : static_cast<double>(random_.below(1024)) / 1024;
        const std::vector<Window> aims = aims_for(frame, place);
        aims_.clear();
        for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
            const Group aim = aims[kind].empty() ? Group{{0, 0}} : Group{aims[kind], instance_.kind_group(kind).size};
            aims_.insert(aims_.end(), instance_.kind_count(kind), aim);
        }
        const bool filling = instance_.problem.objective == Objective::max_total;
        aims_.push_back({filling ? Window{0, instance_.values.total() - frame.total.low} : kAnySum});
        astray_.clear();
        place_in_astray_.assign(bins_.size(), kContent);
        for (int32_t bin = 0; bin < std::ssize(bins_); ++bin) {
            review(bin);
        }
        stalls_ = 0;
    }

    void review(int32_t bin) {
        int32_t& place = place_in_astray_[bin];
        const bool content = aims_[bin].sum.contains(bins_[bin].sum);
        if (content == (place == kContent)) return;
        if (content) {
            astray_[place] = astray_.back();
            place_in_astray_[astray_.back()] = place;
            astray_.pop_back();
            place = kContent;
        } else {
            place = static_cast<int32_t>(astray_.size());
            astray_.push_back(bin);
        }
    }

    int32_t any_other_than(int32_t bin) {
        return static_cast<int32_t>((bin + 1 + random_.below(std::ssize(bins_) - 1)) % std::ssize(bins_));
    }

    // Mostly the best placed of a few to take what `bin` has too much of, or to give what it lacks.
    int32_t partner_for(int32_t bin) {
        const bool over = bins_[bin].sum > aims_[bin].sum.high;
        if (bin != pool_ && !instance_.problem.place_all && random_.below(3) > 0) return pool_;
        const auto room = [&](int32_t other) {
            const Window left = minus(aims_[other].sum, bins_[other].sum);
            return over ? left.high : -left.low;
        };
        int32_t best = any_other_than(bin);
        for (int64_t more = random_.below(2) * std::min<int64_t>(std::ssize(bins_), 16); more > 0; --more) {
            const int32_t other = any_other_than(bin);
            if (room(other) > room(best)) best = other;
        }
        return best;
    }

    // The sums and sizes that a bin may pass through. A capacity is kept where breaking it would lose the answer.
    [[nodiscard]] Group leeway(int32_t bin) const {
        Group allowed{kAnySum, aims_[bin].size};
        if (bin != pool_ && instance_.problem.objective == Objective::max_total) {
            allowed.sum.high = std::max(instance_.problem.groups[bin].sum.high, bins_[bin].sum);
        }
        return allowed;
    }

    void move(Meter& meter) {
        meter.spend(150);
        ++stalls_;
        if (bins_.size() < 2) return;
        // Now and then two content bins trade, to open new ways for the others.
        const bool stir = stalls_ > 4 && random_.below(4) == 0;
        const int32_t first = stir ? any_other_than(0) : astray_[random_.below(std::ssize(astray_))];
        const int32_t second = partner_for(first);
        Bin& ours = bins_[first];
        Bin& theirs = bins_[second];
        const Window sum{ours.sum + theirs.sum, ours.sum + theirs.sum};
        const Window size{ours.size() + theirs.size(), ours.size() + theirs.size()};
        Resplitter::Request request{.aim = intersect(aims_[first].sum, minus(sum, aims_[second].sum)),
                                    .allowed = {intersect(leeway(first).sum, minus(sum, leeway(second).sum)),
                                                intersect(leeway(first).size, minus(size, leeway(second).size))},
                                    .sample = sample_,
                                    .keep_sizes = instance_.sized()};
        if (request.aim.empty()) {
            // They cannot both be content, so they share the miss evenly.
            const int64_t gap = saturating_add(request.aim.low, -request.aim.high);
            request.aim = {request.aim.high + gap / 2, request.aim.low - gap / 2};
        }
        const bool sampled = size.low > sample_;
        if (sampled && sample_ > tuning::kFirstSample && instance_.values.negatives() == 0 && random_.below(3) > 0) {
            request.differenced = std::min(int64_t{1} << (sample_ - 8), tuning::kLargestDifferencing);
        }
        const int64_t before = distance(request.aim, ours.sum);
        resplitter_.resplit(ours, theirs, request, random_, meter);
        const int64_t after = distance(request.aim, ours.sum);
        review(first);
        review(second);
        if (after < before) stalls_ = 0;
        // A larger sample helps only where this one is too coarse for the distance left.
        if (!sampled || before == 0) return;
        const double grain =
            std::ldexp(std::abs(static_cast<double>(sum.low)) / static_cast<double>(size.low), -sample_);
        if (sample_ > tuning::kFirstSample && static_cast<double>(before) > kCoarse * grain) return;
        sample_failures_ = std::max(sample_failures_ + (after > before / 2 ? 1 : -1), 0);
        if (sample_failures_ >= kSamplePatience) grow_sample();
    }

    bool grow_sample() {
        if (sample_ >= largest_sample_) return false;
        sample_ += 2;
        sample_failures_ = 0;
        stalls_ = 0;
        return true;
    }

    void hand_over(int32_t from, int32_t to) {
        std::vector<int32_t>& items = bins_[from].items;
        std::swap(items[random_.below(std::ssize(items))], items.back());
        bins_[from].sum -= instance_.problem.values[items.back()];
        bins_[to].sum += instance_.problem.values[items.back()];
        bins_[to].items.push_back(items.back());
        items.pop_back();
    }

    // Moves an item at random, or swaps two.
    void shake() {
        if (bins_.size() < 2) return;
        const int32_t first = astray_.empty() ? 0 : astray_[random_.below(std::ssize(astray_))];
        const int32_t second = any_other_than(first);
        if (bins_[first].items.empty()) return;
        hand_over(first, second);
        const bool sizes_hold =
            aims_[first].size.contains(bins_[first].size()) && aims_[second].size.contains(bins_[second].size());
        if (!sizes_hold || random_.below(2) == 0) hand_over(second, first);
        review(first);
        review(second);
    }

    void offer(Standing& standing, Meter& meter) {
        unoffered_work_ = 0;
        Assignment assignment(instance_.items(), kUnused);
        const bool may_miss = instance_.problem.objective == Objective::most_groups;
        for (int32_t group = 0; group < instance_.groups(); ++group) {
            const Bin& bin = bins_[group];
            if (may_miss && !instance_.problem.groups[group].accepts(bin.sum, bin.size())) continue;
            for (const int32_t item : bin.items) {
                assignment[item] = group;
            }
        }
        if (standing.offer(std::move(assignment), kByConstruction)) workshop_.bounds.frame(standing.best(), standing);
        meter.spend(offer_work());
    }

    const Workshop workshop_;
    const Instance& instance_;
    Random random_;
    Resplitter resplitter_;
    int32_t pool_;  // the bin of the leftovers, if there may be any
    Goal goal_;
    std::vector<Bin> bins_;
    std::vector<Group> aims_;
    std::vector<int32_t> astray_;  // the bins outside their aims
    std::vector<int32_t> place_in_astray_;
    int sample_ = tuning::kFirstSample;
    int largest_sample_ = tuning::kLargestSample;
    int sample_failures_ = 0;
    int64_t stalls_ = 0;
    int64_t restarts_ = 0;
    int64_t unoffered_work_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_rebalancing(const Workshop& workshop) {
    return std::make_unique<Rebalancing>(workshop);
}

}  // namespace kss
