#include "search/heuristics/rebalancing.hpp"

#include <algorithm>
#include <cmath>

#include "search/heuristics/greedy.hpp"
#include "search/heuristics/resplitter.hpp"
#include "search/rules/exchanges.hpp"

namespace kss {
namespace {

constexpr int32_t kOnTarget = -1;

class Rebalancing final : public Engine {
public:
    explicit Rebalancing(const EngineContext& context)
        : context_(context),
          instance_(context.instance),
          random_(context.seed),
          resplitter_(instance_.problem.values),
          unused_(static_cast<int32_t>(instance_.groups())) {
        while (largest_sample_ > 2 && Resplitter::bytes_for(largest_sample_) > context.memory_bytes) {
            largest_sample_ -= 2;
        }
        sample_ = std::min(sample_, largest_sample_);
    }

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        if (has_done_its_part(state) || (bins_.empty() && !start(state, counter))) return;
        if (state.refuted(goal_) && !aim(state, counter)) return;
        while (!counter.turn_over() && !state.settled()) {
            if (ruled_ && ruled_->split.is_worth_mending()) {
                std::ranges::for_each(ruled_->split.mend(random_, counter),
                                      [&](int32_t bin) { update_off_target(bin); });
                continue;
            }
            if (!off_target_.empty() &&
                stalls_ < tuning::kStallsBeforeRestart + tuning::kStallsPerGroup * instance_.groups()) {
                move(counter);
                continue;
            }
            if (!off_target_.empty() && sample_failures_ > 0 && grow_sample()) continue;
            offer(state, counter);
            if (!off_target_.empty()) perturb();
            ++restarts_;
            if (ruled_) ruled_->split.start_again(restarts_, random_, counter);
            if (state.settled() || has_done_its_part(state) || !aim(state, counter)) return;
            if (off_target_.empty()) perturb();
        }
        unoffered_work_ += counter.spent();
        if (has_score(instance_.problem.objective) && unoffered_work_ > tuning::kWorkPerOfferWork * offer_work())
            offer(state, counter);
    }

    [[nodiscard]] int subsearches() const override { return is_done_ ? 0 : 1; }
    [[nodiscard]] bool promising() const override { return restarts_ < tuning::kPromisingRestarts; }
    [[nodiscard]] std::vector<Count> counts() const override {
        return {{"moves", moves_}, {"restarts", restarts_}, {"sample", sample_}};
    }

private:
    struct Ruled {
        Ruled(const Instance& instance, std::vector<Bin>& bins, const std::vector<Group>& aims)
            : split(instance, bins, aims), exchanges(instance, split, tuning::kLargestDifferencing) {}

        RuledSplit split;
        Exchanges exchanges;
    };

    [[nodiscard]] int64_t offer_work() const {
        return 200 + (instance_.has_rules() ? 20 : 6) * (instance_.items() + instance_.groups());
    }

    [[nodiscard]] bool scores_items() const {
        return instance_.traits().goal_caps_items || instance_.traits().adds_item_costs;
    }

    // It steers sums and not the number or the costs of items, so where those are the score it looks only for a first
    // answer.
    bool has_done_its_part(const SearchState& state) {
        is_done_ = scores_items() && state.best();
        return is_done_;
    }

    bool start(SearchState& state, WorkCounter& counter) {
        const std::optional<GoalWindows> windows = next_windows(state, counter);
        if (!windows) return false;
        const Assignment split = greedy_split(instance_, aims_for(*windows).kinds, counter);
        state.offer(split, Source::construction);
        if (state.settled()) return false;
        bins_ = bins_of(instance_, split, counter);
        set_aims(*windows);
        if (!instance_.has_rules()) return true;
        ruled_ = std::make_unique<Ruled>(instance_, bins_, aims_);
        ruled_->split.start(random_, counter);
        set_aims(*windows);
        return true;
    }

    // Its goal alternates between reaching the bound and beating the best answer.
    std::optional<GoalWindows> next_windows(SearchState& state, WorkCounter& counter) {
        std::optional<GoalWindows> windows;
        while (!windows && !state.settled()) {
            const bool any_gain = (restarts_ % 2 == 1 && state.best()) || scores_items();
            goal_ = any_gain ? state.best() : state.goal_past_bound(1);
            windows = context_.bounds.windows_for(goal_, state);
            counter.spend(context_.bounds.windows_work());
            if (!windows) context_.bounds.tighten(state, counter);
        }
        return windows;
    }

    bool aim(SearchState& state, WorkCounter& counter) {
        const std::optional<GoalWindows> windows = next_windows(state, counter);
        if (windows) set_aims(*windows);
        return windows.has_value();
    }

    void set_aims(const GoalWindows& windows) {
        const double place = restarts_ == 0 ? 0.5 : static_cast<double>(random_.below(1024)) / 1024;
        const auto [aims, unused_aim] = aims_for(windows, place);
        aims_.clear();
        for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
            const Group aim = aims[kind].empty() ? Group{{0, 0}} : Group{aims[kind], instance_.kind_group(kind).size};
            aims_.insert(aims_.end(), instance_.kind_count(kind), aim);
        }
        aims_.push_back({unused_aim});
        off_target_.clear();
        place_in_off_target_.assign(bins_.size(), kOnTarget);
        for (int32_t bin = 0; bin < std::ssize(bins_); ++bin) {
            update_off_target(bin);
        }
        stalls_ = 0;
    }

    void update_off_target(int32_t bin) {
        int32_t& place = place_in_off_target_[bin];
        const bool on_target = aims_[bin].sum.contains(bins_[bin].sum);
        if (on_target == (place == kOnTarget)) return;
        if (on_target) {
            off_target_[place] = off_target_.back();
            place_in_off_target_[off_target_.back()] = place;
            off_target_.pop_back();
            place = kOnTarget;
        } else {
            place = static_cast<int32_t>(off_target_.size());
            off_target_.push_back(bin);
        }
    }

    int32_t any_other_than(int32_t bin) {
        return static_cast<int32_t>((bin + 1 + random_.below(std::ssize(bins_) - 1)) % std::ssize(bins_));
    }

    // Usually the unused items, if there may be any. Otherwise a random bin, or half of the time the one among a few
    // that is best able to take what `bin` has too much of, or to give what it lacks.
    int32_t partner_for(int32_t bin) {
        const bool over = bins_[bin].sum > aims_[bin].sum.high;
        if (bin != unused_ && !instance_.problem.place_all && random_.below(3) > 0) return unused_;
        if (ruled_ && !instance_.problem.rules.places.empty() && random_.below(2) == 0) {
            if (const int32_t other = ruled_->split.outlet_of(bin, random_).to; other != bin) return other;
        }
        const auto slack = [&](int32_t other) {
            const Window left = minus(aims_[other].sum, bins_[other].sum);
            return over ? left.high : -left.low;
        };
        int32_t best = any_other_than(bin);
        for (int64_t more = random_.below(2) * std::min<int64_t>(std::ssize(bins_), tuning::kPartnersCompared);
             more > 0; --more) {
            const int32_t other = any_other_than(bin);
            if (slack(other) > slack(best)) best = other;
        }
        return best;
    }

    // The sums and sizes that a bin may have along the way. Where the goal is a total, it stays within its capacity,
    // and where it is a distance, on its side of the target, so that the split remains a valid answer.
    [[nodiscard]] Group allowed_range(int32_t bin) const {
        Group allowed{kAnySum, aims_[bin].size};
        if (bin != unused_ && instance_.traits().adds_distances) {
            allowed.sum = hull(instance_.problem.groups[bin].sum, bins_[bin].sum);
        } else if (bin != unused_ && instance_.traits().goal_floors_total) {
            allowed.sum.high = std::max(instance_.problem.groups[bin].sum.high, bins_[bin].sum);
        }
        return allowed;
    }

    void move(WorkCounter& counter) {
        counter.spend(150);
        ++moves_;
        ++stalls_;
        if (bins_.size() < 2) return;
        const bool stir = stalls_ > tuning::kStallsBeforeStirring && random_.below(4) == 0;
        const int32_t first = stir ? any_other_than(0) : off_target_[random_.below(std::ssize(off_target_))];
        const int32_t second = partner_for(first);
        Bin& ours = bins_[first];
        Bin& theirs = bins_[second];
        const Window sum{ours.sum + theirs.sum, ours.sum + theirs.sum};
        const Window size{ours.size() + theirs.size(), ours.size() + theirs.size()};
        Resplitter::Request request{
            .aim = intersect(aims_[first].sum, minus(sum, aims_[second].sum)),
            .allowed = {intersect(allowed_range(first).sum, minus(sum, allowed_range(second).sum)),
                        intersect(allowed_range(first).size, minus(size, allowed_range(second).size))},
            .sample = sample_,
            .keep_sizes = instance_.sized()};
        if (request.aim.empty()) {
            // They cannot both be on target, so they share the miss evenly.
            const int64_t gap = saturating_add(request.aim.low, -request.aim.high);
            request.aim = {request.aim.high + gap / 2, request.aim.low - gap / 2};
        }
        // A miss that no allowed sum can mend would count as coarse for ever, and keep the samples small.
        if (const Window allowed = request.allowed.sum; !allowed.empty()) {
            request.aim = {std::min(request.aim.low, allowed.high), std::max(request.aim.high, allowed.low)};
        }
        const bool sampled = size.low > sample_;
        if (sampled && sample_ > tuning::kFirstSample && instance_.values.negatives() == 0 && random_.below(3) > 0) {
            request.differenced =
                std::min(tuning::kFirstDifferencing << (sample_ - tuning::kFirstSample), tuning::kLargestDifferencing);
        }
        const int64_t before = distance(request.aim, ours.sum);
        if (ruled_) {
            ruled_->exchanges.resplit(first, second, request, random_, counter);
        } else {
            resplitter_.resplit(ours, theirs, request, random_, counter);
        }
        const int64_t after = distance(request.aim, ours.sum);
        update_off_target(first);
        update_off_target(second);
        if (after < before) stalls_ = 0;
        // A larger sample helps only where this one is too coarse for the distance left.
        if (!sampled || before == 0) return;
        const double spacing =
            std::ldexp(std::abs(static_cast<double>(sum.low)) / static_cast<double>(size.low), -sample_);
        if (sample_ > tuning::kFirstSample && static_cast<double>(before) > tuning::kCoarseMiss * spacing) return;
        const bool birthday = sample_ > tuning::kLargestFullSample && size.low > sample_ + sample_ / 2;
        const int failure = birthday ? tuning::kBirthdayFailure : 1;
        sample_failures_ = std::max(sample_failures_ + (after > before / 2 ? failure : -1), 0);
        if (sample_failures_ >= tuning::kSamplePatience) grow_sample();
    }

    bool grow_sample() {
        if (sample_ >= largest_sample_) return false;
        sample_ += 2;
        sample_failures_ = 0;
        stalls_ = 0;
        return true;
    }

    void move_random_item(int32_t from, int32_t to) {
        std::vector<int32_t>& items = bins_[from].items;
        std::swap(items[random_.below(std::ssize(items))], items.back());
        bins_[from].sum -= instance_.problem.values[items.back()];
        bins_[to].sum += instance_.problem.values[items.back()];
        bins_[to].items.push_back(items.back());
        items.pop_back();
    }

    // Moves an item at random, or swaps two.
    void perturb() {
        if (bins_.size() < 2) return;
        const int32_t first = off_target_.empty() ? 0 : off_target_[random_.below(std::ssize(off_target_))];
        if (ruled_) {
            std::ranges::for_each(ruled_->split.disturb(first, random_), [&](int32_t bin) { update_off_target(bin); });
            return;
        }
        const int32_t second = any_other_than(first);
        if (bins_[first].items.empty()) return;
        move_random_item(first, second);
        const bool sizes_hold =
            aims_[first].size.contains(bins_[first].size()) && aims_[second].size.contains(bins_[second].size());
        if (!sizes_hold || random_.below(2) == 0) move_random_item(second, first);
        update_off_target(first);
        update_off_target(second);
    }

    void offer(SearchState& state, WorkCounter& counter) {
        unoffered_work_ = 0;
        Assignment assignment(instance_.items(), kUnused);
        const bool may_miss = instance_.traits().may_miss_groups;
        Holding holding(instance_.problem.rules);
        for (int32_t group = 0; group < instance_.groups(); ++group) {
            const Bin& bin = bins_[group];
            if (may_miss && !instance_.problem.groups[group].accepts(bin.sum, bin.size())) continue;
            if (may_miss && ruled_ && !holding.admits(group, bin.items)) continue;
            for (const int32_t item : bin.items) {
                assignment[item] = group;
            }
        }
        // After a better answer, the bounds may show at once that nothing beats it.
        if (state.offer(std::move(assignment), Source::construction)) context_.bounds.windows_for(state.best(), state);
        counter.spend(offer_work());
    }

    const EngineContext context_;
    const Instance& instance_;
    Random random_;
    Resplitter resplitter_;
    int32_t unused_;  // the bin of the unused items, if there may be any
    Goal goal_;
    std::vector<Bin> bins_;
    std::vector<Group> aims_;
    std::unique_ptr<Ruled> ruled_;     // only under rules, where it alone changes the bins
    std::vector<int32_t> off_target_;  // the bins outside their aims
    std::vector<int32_t> place_in_off_target_;
    int sample_ = tuning::kFirstSample;
    int largest_sample_ = tuning::kLargestSample;
    int sample_failures_ = 0;
    int64_t moves_ = 0;
    int64_t stalls_ = 0;  // moves since the last gain
    int64_t restarts_ = 0;
    int64_t unoffered_work_ = 0;
    bool is_done_ = false;
};

}  // namespace

std::unique_ptr<Engine> make_rebalancing(const EngineContext& context) {
    return std::make_unique<Rebalancing>(context);
}

}  // namespace kss
