#include "search/fill_search.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace kss {
namespace {

// Larger aids are freed when their level ends; smaller ones keep their storage for the next visit.
constexpr int64_t kKeptBytes = 1 << 16;

// A pattern is the greater for more of a larger value.
bool lexicographically_above(const Pattern& a, const Pattern& b) {
    const auto [ours, theirs] = std::ranges::mismatch(a, b);
    return ours != a.end() && (theirs == b.end() || *ours < *theirs);
}

}  // namespace

FillSearch::FillSearch(const Frame& frame, Pruning pruning)
    : instance_(frame.instance),
      pruning_(pruning),
      dominance_(*instance_),
      free_(instance_->run_lengths()),
      dealt_depth_(instance_->groups() >= 5 ? 2 : 1) {
    // Where groups are compared, a failure depends on the earlier groups and not just on what they left.
    has_keys_ = pruning == Pruning::on && instance_->groups() > 3 && !instance_->compares_groups() &&
                failures_.lay_out(*instance_);
    levels_.reserve(std::min<int64_t>(instance_->groups() + 1, 32));
    harden(frame);
    descend(0, {});
}

void FillSearch::harden(const Frame& frame) {
    frame_ = frame;
    ++version_;
    demands_.assign(instance_->kinds() + 1, {});
    for (int32_t kind = instance_->kinds() - 1; kind >= 0; --kind) {
        Demand& demand = demands_[kind];
        const Group& group = frame_.kinds[kind];
        demand = demands_[kind + 1];
        if (group.sum.empty()) {
            demand.impossible += instance_->kind_count(kind);
            continue;
        }
        demand.sums.add(group.sum, instance_->kind_count(kind));
        demand.sizes.add(group.size, instance_->kind_count(kind));
        demand.highest = std::max(demand.highest, group.sum.high);
    }
}

int64_t FillSearch::spare_misses(const Level& level) const {
    return frame_.misses - level.tally.missed - demands_[level.kind + 1].impossible;
}

// The group's own windows, less what the goal and the later groups rule out.
Group FillSearch::wanted(const Level& level) const {
    const Window open = frame_.open_window(level.tally);
    const Group& own = frame_.kinds[level.kind];
    Group want{intersect(own.sum, open), own.size};
    const int64_t spare = spare_misses(level);
    if (want.sum.empty() || spare < 0) return {kNoSum};
    if (spare > 0) return want;
    const Demand& later = demands_[level.kind + 1];
    const int64_t siblings = instance_->kind_start[level.kind + 1] - level.group - 1;
    Window others = later.sums.with(want.sum, siblings).window();
    if (instance_->compares_groups()) {
        others = intersect(others, Extent().with(open, instance_->groups() - level.group - 1).window());
    }
    want.sum = intersect(want.sum, minus(minus(frame_.total, level.tally.sum), others));
    const Window other_sizes = later.sizes.with(own.size, siblings).window();
    want.size = intersect(want.size, minus(minus(frame_.items, level.tally.items), other_sizes));
    return want.size.empty() || others.empty() ? Group{kNoSum} : want;
}

Group FillSearch::beyond_forced(const Level& level) const {
    if (level.forced == Dominance::kNoRun || level.want.sum.empty()) return level.want;
    return {minus(level.want.sum, instance_->run_value(level.forced)), minus(level.want.size, 1)};
}

const Shelf& FillSearch::shelf(int64_t room, Meter& meter) {
    if (shelves_.empty()) {
        const int64_t affordable = room / 4 / (Shelf::kBytesPerItem * (instance_->items() + 8));
        shelves_.resize(std::clamp<int64_t>(affordable, 1, instance_->groups()));
        shelf_depths_.assign(shelves_.size(), 0);
    }
    const size_t slot = depth_ % shelves_.size();
    if (shelf_depths_[slot] != depth_) {
        shelves_[slot].stock(*instance_, free_, levels_[depth_ - 1].first_run);
        shelf_depths_[slot] = depth_;
        meter.spend(4 * int64_t{instance_->runs() + shelves_[slot].size()});
    }
    return shelves_[slot];
}

void FillSearch::take(std::span<const int32_t> runs, int32_t change) {
    for (const int32_t run : runs) {
        free_[run] -= change;
    }
}

// A level's forced item is out of free_ from entering to leaving; the rest of its pattern only while it is explored.
void FillSearch::put_back(Level& level) {
    const size_t forced = level.forced == Dominance::kNoRun || level.pattern.empty() ? 0 : 1;
    take(std::span(level.pattern).subspan(forced), -1);
    level.pattern.clear();
}

void FillSearch::descend(int64_t group, Tally tally) {
    if (depth_ == std::ssize(levels_)) levels_.emplace_back();
    const int32_t kind = depth_ == 0 ? 0 : levels_[depth_ - 1].kind;
    Level& level = levels_[depth_++];
    level.kind = group == instance_->kind_start[kind + 1] ? kind + 1 : kind;
    level.group = group;
    level.tally = tally;
    level.stage = Stage::entering;
    level.forced = Dominance::kNoRun;
    level.ordered = false;
    if (!shelves_.empty()) shelf_depths_[depth_ % shelves_.size()] = 0;
}

bool FillSearch::remembers(const Level& level) const {
    return has_keys_ && depth_ > 2 && level.group + 1 < instance_->groups();
}

void FillSearch::enter(Level& level, int64_t room, Meter& meter) {
    meter.spend(150 + instance_->runs());
    level.stage = Stage::missing;
    level.version = version_;
    level.want = wanted(level);
    if (level.want.sum.empty()) return;
    if (remembers(level) && !failures_.empty() &&
        failures_.contains(failures_.key_of(free_, level.group, level.tally.missed))) {
        level.stage = Stage::spent;
        return;
    }
    const auto largest = static_cast<int32_t>(std::ranges::find_if(free_, std::identity()) - free_.begin());
    const bool last_kind = level.kind + 1 == instance_->kinds();
    level.first_run = 0;
    if (level.group > instance_->kind_start[level.kind] && (pruning_ == Pruning::off || dominance_.keeps_order())) {
        const Pattern& previous = levels_[depth_ - 2].pattern;
        level.first_run = previous.empty() ? instance_->runs() : previous.front();
        level.ordered = largest <= level.first_run;
    }
    if (instance_->problem.place_all && largest < instance_->runs()) {
        const bool homeless = instance_->run_value(largest) > demands_[level.kind].highest;
        if ((homeless && instance_->values.negatives() == 0) || (last_kind && largest < level.first_run)) return;
        if (last_kind) {
            level.forced = largest;
            --free_[largest];
        }
    }
    const Group want = beyond_forced(level);
    if (last_kind && level.forced == Dominance::kNoRun) {
        const SortedValues& usable = shelf(room, meter).values;
        if (level.tally.sum + usable.sum(0, usable.positives()) < frame_.total.low) return;
    }
    const bool thorough =
        depth_ == 1 && pruning_ == Pruning::on && instance_->one_choice() && instance_->needs_exhaustion();
    level.walk.prepare(want, instance_->sized(), thorough && instance_->items() > tuning::kFewestItemsToList);
    level.walk.start(want);
    level.stage = Stage::walking;
}

bool FillSearch::admits(const Level& level) {
    if (level.ordered && lexicographically_above(level.pattern, levels_[depth_ - 2].pattern)) return false;
    if (lanes_ > 1 && depth_ == dealt_depth_) {
        uint64_t hash = 0;
        for (int64_t depth = 0; depth < depth_; ++depth) {
            for (const int32_t run : levels_[depth].pattern) {
                hash = scramble(hash + run + 1);
            }
        }
        if (hash % lanes_ != lane_) return false;
    }
    if (pruning_ == Pruning::off || level.group + 1 == instance_->groups()) return true;
    return !dominance_.discards(level.pattern, free_, level.forced, frame_.kinds[level.kind].sum);
}

Step FillSearch::walk(Level& level, int64_t room, Meter& meter) {
    put_back(level);
    if (level.version != version_) {
        level.version = version_;
        level.want = wanted(level);
        level.walk.narrow(beyond_forced(level));
    }
    const Shelf& items = shelf(room, meter);
    const int64_t held_elsewhere = walk_bytes_ - level.walk.bytes();
    const int64_t later_levels = instance_->groups() - level.group > 2 ? 2 : 1;
    const Step step = level.walk.next(items, (room * 5 / 8 - held_elsewhere) / later_levels, meter);
    walk_bytes_ = held_elsewhere + level.walk.bytes();
    if (step == Step::exhausted) level.stage = Stage::missing;
    if (step != Step::found) return step;
    if (level.forced != Dominance::kNoRun) level.pattern.push_back(level.forced);
    const size_t forced = level.pattern.size();
    level.walk.append_pattern(items, level.pattern);
    take(std::span(level.pattern).subspan(forced), 1);
    meter.spend(40 + 30 * std::ssize(level.pattern) + instance_->runs() / 16);
    if (admits(level)) {
        descend(level.group + 1, level.tally.with(instance_->sum_of(level.pattern), std::ssize(level.pattern)));
    }
    return step;
}

void FillSearch::leave(int64_t room) {
    Level& level = levels_[depth_ - 1];
    if (level.forced != Dominance::kNoRun) ++free_[level.forced];
    // The failure is the leftovers' own only if no earlier group restricted this one or broke the goal.
    if (remembers(level) && !level.ordered && !frame_.open_window(level.tally).empty()) {
        failures_.add(failures_.key_of(free_, level.group, level.tally.missed), room / 8);
    }
    if (level.walk.bytes() > kKeptBytes || walk_bytes_ > room / 4) {
        walk_bytes_ -= level.walk.bytes();
        level.walk.release();
    }
    --depth_;
}

Step FillSearch::run(int64_t room, Meter& meter) {
    while (depth_ > 0) {
        if (meter.turn_over()) return Step::paused;
        Level& level = levels_[depth_ - 1];
        const int64_t before = meter.spent();
        const bool shared = depth_ <= dealt_depth_;
        if (level.group == instance_->groups()) {
            const bool fresh = std::exchange(level.stage, Stage::spent) == Stage::entering;
            if (fresh && frame_.met_by(level.tally)) return Step::found;
            --depth_;
        } else if (level.stage == Stage::entering) {
            enter(level, room, meter);
        } else if (level.stage == Stage::walking) {
            walk(level, room, meter);
        } else if (level.stage == Stage::missing) {
            // Groups of a kind are filled first and missed last, so one miss is a miss of all the rest.
            const int64_t end = instance_->kind_start[level.kind + 1];
            level.stage = Stage::spent;
            if (end - level.group <= spare_misses(level)) {
                if (level.forced != Dominance::kNoRun) ++free_[std::exchange(level.forced, Dominance::kNoRun)];
                descend(end, level.tally.without(end - level.group));
            }
        } else {
            leave(room);
        }
        work_ += meter.spent() - before;
        if (shared) shared_work_ += meter.spent() - before;
    }
    return Step::exhausted;
}

Assignment FillSearch::answer() const {
    AssignmentBuilder builder(*instance_);
    for (int64_t depth = 0; depth + 1 < depth_; ++depth) {
        builder.add(levels_[depth].kind, levels_[depth].pattern);
    }
    return builder.finish();
}

std::unique_ptr<Prover> FillSearch::split(int64_t room) {
    const int64_t held = walk_bytes_ + failures_.bytes() +
                         std::ssize(shelves_) * Shelf::kBytesPerItem * instance_->items() +
                         std::ssize(levels_) * int64_t{sizeof(Level)};
    if (depth_ <= dealt_depth_ || shared_work_ > work_ / 16 || held > room / 4 || frame_.misses > 0) return nullptr;
    auto other = std::make_unique<FillSearch>(*this);
    while (other->depth_ > dealt_depth_) {
        Level& level = other->levels_[--other->depth_];
        other->put_back(level);
        if (level.forced != Dominance::kNoRun) ++other->free_[level.forced];
    }
    other->lane_ += lanes_;
    lanes_ *= 2;
    other->lanes_ = lanes_;
    return other;
}

}  // namespace kss
