#include "solver/preference/repacker.hpp"

#include <algorithm>
#include <bit>

namespace kss::cutting {

Wish wish_for(const Order& order, std::span<const Cut> cuts, Prefer prefer, int64_t margin) {
    int64_t length = 0;
    int64_t offcut = 0;
    std::vector<uint64_t> patterns;
    for (const Cut& cut : cuts) {
        length = saturating_add(length, saturating_mul(order.bar(cut.kind).length, cut.repeats));
        offcut = std::max(offcut, order.offcut_of(cut));
        if (prefer == Prefer::few_patterns) patterns.push_back(cut.pattern);
    }
    if (prefer == Prefer::least_waste) return {.prefer = prefer, .length = length - margin};
    if (prefer == Prefer::long_offcut) return {.prefer = prefer, .offcut = saturating_add(offcut, margin)};
    std::ranges::sort(patterns);
    return {.prefer = prefer, .patterns = std::ranges::unique(patterns).begin() - patterns.begin() - margin};
}

Repacker::Repacker(const Order& order, int64_t memory_bytes)
    : order_(&order),
      dead_ends_(256),
      most_dead_ends_(std::min<int64_t>(memory_bytes / 2 / int64_t{sizeof(DeadEnd)}, kMostRemembered)) {
    const Rules& rules = order.rules();
    if (rules.tallies.empty()) return;
    holding_.emplace(rules);
    holding_aside_.emplace(rules);
    has_floors_ = std::ranges::any_of(rules.tallies, &Tally::has_floor);
}

bool Repacker::search(std::span<const Cut> cuts, std::vector<Bar> bars, const Wish& wish, uint64_t task, Random* random,
                      WorkCounter& counter) {
    counter_ = &counter;
    wish_ = wish;
    found_.clear();
    gave_up_ = false;
    counter.spend(500 + 50 * std::ssize(bars));
    take_pieces(cuts, random);
    fills_up_ = wish.prefer != Prefer::few_patterns && !has_floors_ &&
                std::ranges::all_of(bars, [](const Bar& bar) { return bar.size.low <= 1; });
    if (wish.length == kHuge) std::ranges::for_each(bars, [](Bar& bar) { bar.length = 0; });
    stock_ = Stock(std::move(bars), weight_, unit_);
    longest_ = std::ranges::max(stock_.bars(), {}, &Bar::reach).reach;
    bars_hash_ = Random(task).next();
    by_pattern_ = wish.prefer == Prefer::few_patterns;
    if (wish.prefer == Prefer::long_offcut) {
        try_each_bin_aside();
    } else {
        branch(items_);
    }
    if (by_pattern_ && order_->has_lookalikes()) {
        by_pattern_ = false;
        bars_hash_ = scramble(bars_hash_);
        branch(items_);
    }
    return !gave_up_;
}

void Repacker::take_pieces(std::span<const Cut> cuts, Random* random) {
    std::vector<Term> terms;
    cost_ = items_ = weight_ = unit_ = 0;
    for (const Cut& cut : cuts) {
        cost_ += order_->bar(cut.kind).cost * cut.repeats;
        for (const auto [piece, copies] : cut.contents) {
            terms.push_back({piece, copies * cut.repeats});
        }
    }
    counter_->spend(50 * std::ssize(terms));
    combine_terms(terms);
    lots_.clear();
    for (const auto [index, copies] : terms) {
        const Piece& piece = order_->pieces()[index];
        lots_.push_back({index, piece.profile, piece.weight, copies, Random(index).next()});
        items_ += copies;
        weight_ += piece.weight * copies;
        unit_ = common_divisor(unit_, piece.weight);
    }
    unit_ = std::max<int64_t>(unit_, 1);
    for (size_t at = 1; random != nullptr && at < lots_.size(); ++at) {
        if (lots_[at - 1].profile->key != lots_[at].profile->key || random->below(2) == 0) continue;
        std::swap(lots_[at - 1], lots_[at]);
    }
}

void Repacker::try_each_bin_aside() {
    std::vector<Bar*> longest_first;
    for (Bar& bar : stock_.bars()) {
        if (bar.stock > 0 && bar.cost <= cost_ && bar.length <= wish_.length) longest_first.push_back(&bar);
    }
    std::ranges::sort(longest_first, {}, [](const Bar* bar) { return std::pair(-bar->room, bar->kind); });
    aside_.repeats = 1;
    for (Bar* bar : longest_first) {
        const uint64_t hash = Random(bar->kind).branch(0).next();
        aside_.bar = bar;
        use(*bar, 1);
        hash_ += hash;
        branch(1);
        hash_ -= hash;
        use(*bar, -1);
    }
    aside_.bar = nullptr;
}

void Repacker::branch(int64_t most_repeats) {
    if (gives_up() || length_ > wish_.length || std::ssize(patterns_) > wish_.patterns || room_aside() < 0) return;
    if (items_ == 0) return finish();
    counter_->spend(20 + std::ssize(lots_));
    const auto patterns_left = [&] {
        return static_cast<int32_t>(by_pattern_ ? wish_.patterns - std::ssize(patterns_) : 0);
    };
    // Keys are packed one after another, and each starts again from the most repeats.
    const auto first = std::ranges::find_if(lots_, [](const Lot& lot) { return lot.left > 0; });
    const int32_t key = first->profile->key;
    const auto end = std::find_if(first, lots_.end(), [&](const Lot& lot) { return lot.profile->key != key; });
    if (by_pattern_ && open_levels_ > 0 && levels_[open_levels_ - 1].contents[0].first->profile->key != key) {
        most_repeats = items_;
    }
    const uint64_t hash = scramble(hash_ + bars_hash_);
    const DeadEnd& known = dead_ends_[hash & (dead_ends_.size() - 1)];
    if (known.hash == hash && known.patterns >= patterns_left() && known.repeats >= most_repeats) return;
    if (by_pattern_) {
        branch_on_patterns({first, end}, most_repeats);
    } else {
        branch_on_bins({first, end});
    }
    if (!gave_up_) remember({hash, patterns_left(), static_cast<int32_t>(most_repeats)});
}

void Repacker::branch_on_bins(std::span<Lot> lots) {
    if (weight_ - room_aside() > most_reach()) return;
    for (Bar& bar : stock_.bars()) {
        counter_->spend(3);
        if (bar.reach >= lots[0].weight) open(bar, 1, lots, 0);
    }
    if (aside_.bar != nullptr) put_aside(lots[0]);
}

void Repacker::branch_on_patterns(std::span<Lot> lots, int64_t most_repeats) {
    int64_t later_keys = 0;
    for (size_t at = &lots.back() - lots_.data() + 1; at < lots_.size(); ++at) {
        if (lots_[at].profile->key != lots_[at - 1].profile->key) ++later_keys;
    }
    const auto patterns_left = [&] { return wish_.patterns - std::ssize(patterns_) - later_keys; };
    int64_t most_left = 0;
    int64_t divisor = 0;
    for (const Lot& lot : lots) {
        most_left = std::max(most_left, lot.left);
        if (patterns_left() == 1) divisor = common_divisor(divisor, lot.left);
    }
    for (int64_t repeats = std::min(most_repeats, divisor > 0 ? divisor : most_left); repeats > 0; --repeats) {
        if (patterns_left() <= 0 || gives_up()) return;
        counter_->spend(4);
        if (divisor % repeats != 0) continue;
        counter_->spend(4 * std::ssize(lots));
        int64_t places = 0;  // the weight that one bin of each pattern to come must hold together
        for (const Lot& lot : lots) {
            places += lot.weight * ceil_div(lot.left, repeats);
        }
        if (places > saturating_mul(patterns_left(), longest_)) return;
        const int64_t least_load = places - saturating_mul(patterns_left() - 1, longest_);
        for (Bar& bar : stock_.bars()) {
            open(bar, repeats, lots, least_load);
        }
    }
}

// All its copies that are left go into the bin that is set aside.
void Repacker::put_aside(Lot& lot) {
    const int64_t copies = lot.left;
    const Bar& bar = *aside_.bar;
    if (lot.weight * copies > room_aside() || size_aside_ + copies > bar.size.high) return;
    if (size_aside_ > 0 && aside_.contents[0].first->profile->key != lot.profile->key) return;
    if (!order_->rules().allows(*lot.profile, bar.kind)) return;
    if (holding_aside_ && holding_aside_->room_for(bar.kind, *lot.profile) < copies) return;
    const auto move = [&](int64_t count) {
        take(lot, count);
        hash_ += scramble(lot.hash) * count;
        load_aside_ += lot.weight * count;
        size_aside_ += count;
        if (holding_aside_) holding_aside_->add(*lot.profile, count);
    };
    move(copies);
    aside_.contents.emplace_back(&lot, copies);
    ++depth_;
    branch(1);
    --depth_;
    aside_.contents.pop_back();
    move(-copies);
}

// Tries all contents for so many more bins of this kind.
void Repacker::open(Bar& bar, int64_t repeats, std::span<Lot> lots, int64_t least_load) {
    if (bar.stock < repeats || saturating_mul(bar.cost, repeats) > cost_ || gives_up()) return;
    if (bar.length > wish_.length - length_) return;
    const Rules& rules = order_->rules();
    const auto is_allowed = [&](const Lot& lot) { return rules.empty() || rules.allows(*lot.profile, bar.kind); };
    // Bins without repeats can come in any order.
    if (repeats == 1 && !is_allowed(lots[0])) return;
    use(bar, repeats);
    const int64_t later = most_reach();
    least_load = std::max(least_load, ceil_div(std::max<int64_t>(weight_ - room_aside(), 0) - later, repeats));
    if (later >= 0 && least_load <= bar.reach) {
        if (levels_.size() == open_levels_) levels_.emplace_back();
        Level& level = levels_[open_levels_++];
        level.bar = &bar;
        level.repeats = repeats;
        level.needs_first = repeats == 1;
        level.is_plain = fills_up_ && !holding_ && bar.size.high >= items_ &&
                         (aside_.bar == nullptr || aside_.bar->cost > 0 || size_aside_ > 0);
        level.candidates.clear();
        counter_->spend(20 + 5 * std::ssize(lots));
        for (Lot& lot : lots) {
            if (lot.left < repeats || lot.weight > bar.reach || !is_allowed(lot)) continue;
            level.candidates.push_back({&lot, lot.weight, repeats == 1 ? lot.left : lot.left / repeats, 0});
        }
        int64_t onward = 0;
        for (auto at = level.candidates.rbegin(); at != level.candidates.rend(); ++at) {
            at->onward = onward += at->weight * at->most;
        }
        if (!level.needs_first || lots[0].weight <= bar.reach) fill(level, 0, 0, 0, least_load);
        --open_levels_;
    }
    use(bar, -repeats);
}

// Adds copies of the candidates from this one on, in every way.
void Repacker::fill(Level& level, size_t from, int64_t load, int64_t size, int64_t least_load) {
    const Bar& bar = *level.bar;
    const int64_t room = bar.reach - load;
    const size_t end = level.needs_first && size == 0 ? 1 : level.candidates.size();
    counter_->spend(12);
    for (size_t at = from; at < end && size < bar.size.high; ++at) {
        counter_->spend(2);
        const auto [lot, weight, most, onward] = level.candidates[at];
        if (load + onward < least_load) return;
        if (weight > room) continue;
        int64_t copies = std::min(weight * most <= room ? most : room / weight, bar.size.high - size);
        if (holding_) copies = std::min(copies, holding_->room_for(bar.kind, *lot->profile));
        // A full bin that leaves out a copy has no room for it.
        const int64_t without = level.is_plain ? std::max(least_load, bar.reach - weight + 1) : least_load;
        for (; copies > 0; --copies) {
            const int64_t least = copies < most ? without : least_load;
            if (load + weight * copies + (onward - weight * most) < least) break;
            if (gives_up()) return;
            level.contents.emplace_back(lot, copies);
            if (holding_) holding_->add(*lot->profile, copies);
            ++depth_;
            fill(level, at + 1, load + weight * copies, size + copies, least);
            --depth_;
            if (holding_) holding_->add(*lot->profile, -copies);
            level.contents.pop_back();
        }
        least_load = without;
    }
    if (load >= least_load && size >= std::max<int64_t>(bar.size.low, 1)) close(level, load, size);
}

void Repacker::close(Level& level, int64_t load, int64_t size) {
    if (holding_ && !holding_->has_enough(level.bar->kind)) return;
    counter_->spend(10 + 8 * std::ssize(level.contents));
    for (const auto& [lot, copies] : level.contents) {
        take(*lot, copies * level.repeats);
    }
    if (!fills_up_ || level.is_plain || is_full(level, load, size)) {
        // Pattern by pattern, each counts as new. Bin by bin, what may follow depends on those that there are.
        const bool compares = wish_.prefer == Prefer::few_patterns && !by_pattern_;
        const uint64_t pattern = compares ? cut_of(level).pattern : 0;
        const bool is_new = by_pattern_ || (compares && std::ranges::find(patterns_, pattern) == patterns_.end());
        if (compares) counter_->spend(100);
        if (is_new) patterns_.push_back(pattern), hash_ += scramble(pattern);
        hold(level, -1);
        branch(level.repeats);
        hold(level, 1);
        if (is_new) patterns_.pop_back(), hash_ -= scramble(pattern);
    }
    for (const auto& [lot, copies] : level.contents) {
        take(*lot, -copies * level.repeats);
    }
}

void Repacker::finish() {
    if (cost_ != 0) return;
    if (aside_.bar != nullptr) {
        if (size_aside_ < std::max<int64_t>(aside_.bar->size.low, 1)) return;
        if (holding_aside_ && !holding_aside_->has_enough(aside_.bar->kind)) return;
    }
    counter_->spend(200 * static_cast<int64_t>(open_levels_ + 1));
    std::vector<Cut> cuts;
    cuts.reserve(open_levels_ + 1);
    for (size_t at = 0; at < open_levels_; ++at) {
        cuts.push_back(cut_of(levels_[at]));
    }
    if (aside_.bar != nullptr) cuts.push_back(cut_of(aside_));
    found_ = std::move(cuts);
    const int64_t length = wish_.length;
    wish_ = wish_for(*order_, found_, wish_.prefer, 1);
    wish_.length = std::min(wish_.length, length);
}

// Whether no piece that is left could join it. One may, if the bin that is set aside would be empty without it.
bool Repacker::is_full(const Level& level, int64_t load, int64_t size) const {
    const Bar& bar = *level.bar;
    if (size == bar.size.high) return true;
    counter_->spend(2 * std::ssize(level.candidates));
    int64_t spare = aside_.bar != nullptr && aside_.bar->cost == 0 && size_aside_ == 0 ? 1 : 0;
    for (const Candidate& candidate : level.candidates) {
        const Lot& lot = *candidate.lot;
        if (lot.left == 0 || load + lot.weight > bar.reach) continue;
        if (!holding_ || holding_->room_for(bar.kind, *lot.profile) > 0) spare -= lot.left;
    }
    return spare >= 0;
}

// What more the bin that is set aside can take. Negative if its offcut is too short already.
int64_t Repacker::room_aside() const {
    if (aside_.bar == nullptr) return 0;
    const int64_t room = aside_.bar->room - wish_.offcut;
    return room < 0 ? -1 : room / unit_ * unit_ - load_aside_;
}

Cut Repacker::cut_of(const Level& level) const {
    Cut cut{level.bar->kind, level.repeats};
    for (const auto& [lot, copies] : level.contents) {
        cut.contents.push_back({lot->piece, copies});
    }
    std::ranges::sort(cut.contents);
    order_->complete(cut);
    return cut;
}

// Of the bins that are still to be chosen; negative if none have the right cost.
int64_t Repacker::most_reach() {
    counter_->spend(8);
    const uint64_t hash = scramble(bars_hash_ + wish_.length);
    KnownReach& known = reaches_[hash % reaches_.size()];
    if (known.hash != hash) {
        known = {hash, stock_.most_reach(cost_, wish_.length - length_, 0, kNodeChoiceSteps, *counter_)};
    }
    return known.reach;
}

// Here and below, a negative count undoes it.
void Repacker::use(Bar& bar, int64_t count) {
    bar.stock -= count;
    cost_ -= bar.cost * count;
    length_ += bar.length * count;
    bars_hash_ += Random(~static_cast<uint64_t>(bar.kind)).next() * count;
}

void Repacker::take(Lot& lot, int64_t copies) {
    lot.left -= copies;
    items_ -= copies;
    weight_ -= lot.weight * copies;
    hash_ += lot.hash * copies;
}

void Repacker::hold(const Level& level, int64_t sign) {
    if (!holding_) return;
    for (const auto& [lot, copies] : level.contents) {
        holding_->add(*lot->profile, sign * copies);
    }
}

// A dead end takes the place of any other with the same slot. The table grows while it may.
void Repacker::remember(const DeadEnd& dead_end) {
    if (++remembered_ > std::ssize(dead_ends_) / 2 && 4 * std::ssize(dead_ends_) <= most_dead_ends_) {
        std::vector<DeadEnd> larger(4 * dead_ends_.size());
        for (const DeadEnd& each : dead_ends_) {
            if (each.hash != 0) larger[each.hash & (larger.size() - 1)] = each;
        }
        dead_ends_ = std::move(larger);
    }
    dead_ends_[dead_end.hash & (dead_ends_.size() - 1)] = dead_end;
}

}  // namespace kss::cutting
