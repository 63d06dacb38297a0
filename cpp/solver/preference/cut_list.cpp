#include "solver/preference/cut_list.hpp"

#include <algorithm>
#include <tuple>

namespace kss::cutting {

CutList::CutList(const Order& order, std::vector<Cut> cuts, std::span<const int32_t> kinds, Prefer prefer,
                 uint64_t seed)
    : order_(&order),
      cuts_(std::move(cuts)),
      best_(wish_for(order, cuts_, prefer, 0)),
      random_(seed),
      task_(random_.next()) {
    unite_equal_cuts(cuts_);
    std::ranges::sort(cuts_, {}, [](const Cut& cut) { return std::tie(cut.contents, cut.kind); });
    for (const int32_t kind : kinds) {
        bars_.push_back(order.bar(kind));
    }
    for (const Cut& cut : cuts_) {
        bars_[place_of(cut.kind)].stock -= cut.repeats;
    }
}

bool CutList::is_large() const {
    int64_t bins = 0;
    for (const Cut& cut : cuts_) {
        bins += best_.prefer == Prefer::few_patterns ? 1 : cut.repeats;
    }
    return bins > kMostBinsToSettle;
}

void CutList::search_whole(Repacker& repacker, int64_t offcut, WorkCounter& counter) {
    Wish wish = wish_for(*order_, cuts_, best_.prefer, 1);
    wish.offcut = std::max(wish.offcut, saturating_add(offcut, 1));
    std::vector<Bar> bars = bars_for(cuts_, kHuge);
    const bool has_ended =
        within_limits([&] { is_settled_ = repacker.search(cuts_, std::move(bars), wish, task_, nullptr, counter); });
    if (!repacker.found().empty()) {
        Set whole{std::vector<size_t>(cuts_.size()), cuts_};
        std::iota(whole.places.begin(), whole.places.end(), 0);
        replace(whole, std::move(repacker.found()), counter);
    }
    if (!has_ended) throw Stopped();
}

void CutList::search_sets(Repacker& repacker, WorkCounter& counter) {
    while (!counter.turn_over()) {
        const Set set = draw_set(counter);
        // A packing that is only as good gives later sets something new to work on.
        const int64_t margin = random_.below(2);
        Wish wish = wish_for(*order_, set.cuts, best_.prefer, margin);
        if (best_.prefer == Prefer::least_waste && margin == 0) {
            // Room that is gathered in one bin may let it be a shorter one.
            wish.prefer = Prefer::long_offcut;
            wish.offcut = wish_for(*order_, set.cuts, wish.prefer, random_.below(2)).offcut;
        }
        int64_t work = set_limits().work;
        for (const Cut& cut : set.cuts) {
            work += kWorkPerSetAndPiece * std::ssize(cut.contents);
        }
        WorkCounter own = counter.for_step(work);
        repacker.search(set.cuts, bars_for(set.cuts, kMostOtherKinds), wish, random_.next(), &random_, own);
        if (!repacker.found().empty()) replace(set, std::move(repacker.found()), own);
        counter.spend(own.spent());
    }
}

// One bin of each of a few cuts, or under Prefer::few_patterns all the bins of a few patterns. Most have one key.
CutList::Set CutList::draw_set(WorkCounter& counter) {
    Set set;
    const auto add = [&](size_t place, int64_t repeats) {
        const size_t at = std::ranges::find(set.places, place) - set.places.begin();
        if (at == set.places.size()) {
            set.places.push_back(place);
            set.cuts.emplace_back(cuts_[place]).repeats = 0;
        }
        set.cuts[at].repeats = std::min(set.cuts[at].repeats + repeats, cuts_[place].repeats);
    };
    const auto key_of = [&](const Cut& cut) { return order_->key_of(cut); };
    std::span<const Cut> among;
    for (int64_t count = random_.between(2, set_limits().cuts); count > 0; --count) {
        if (among.empty() || random_.below(kDrawsPerKey) == 0) {
            among = std::ranges::equal_range(cuts_, key_of(cuts_[random_.below(std::ssize(cuts_))]), {}, key_of);
        }
        const size_t place = among.data() - cuts_.data() + draw_cut(among, set.cuts.empty(), counter);
        add(place, best_.prefer == Prefer::few_patterns ? cuts_[place].repeats : 1);
        if (best_.prefer != Prefer::few_patterns || !order_->has_lookalikes()) continue;
        counter.spend(std::ssize(cuts_));
        for (size_t other = 0; other < cuts_.size(); ++other) {
            if (cuts_[other].pattern == cuts_[place].pattern) add(other, cuts_[other].repeats);
        }
    }
    return set;
}

// The most promising of a random number of them.
size_t CutList::draw_cut(std::span<const Cut> among, bool is_first, WorkCounter& counter) {
    const auto promise_of = [&](const Cut& cut) -> int64_t {
        if (best_.prefer != Prefer::few_patterns) return order_->offcut_of(cut);
        return -cut.repeats;
    };
    const int64_t draws = int64_t{1} << random_.below(is_first ? 8 : 4);
    counter.spend(100 + 10 * draws);
    size_t best = random_.below(std::ssize(among));
    for (int64_t draw = 1; draw < std::min<int64_t>(draws, std::ssize(among)); ++draw) {
        const size_t other = random_.below(std::ssize(among));
        if (promise_of(among[other]) > promise_of(among[best])) best = other;
    }
    return best;
}

// The kinds of these cuts and about so many others, each with the stock that the other cuts leave.
std::vector<Bar> CutList::bars_for(std::span<const Cut> cuts, int64_t others) {
    std::vector<Term> places;  // each with its bins among the cuts
    for (const Cut& cut : cuts) {
        places.push_back({static_cast<int32_t>(place_of(cut.kind)), cut.repeats});
    }
    const int64_t kinds = std::ssize(bars_);
    for (int64_t at = 0; at < std::min(others, kinds); ++at) {
        const auto place = static_cast<int32_t>(others < kinds ? random_.below(kinds) : at);
        if (bars_[place].stock > 0) places.push_back({place, 0});
    }
    combine_terms(places);
    std::vector<Bar> bars;
    for (const auto [place, bins] : places) {
        bars.emplace_back(bars_[place]).stock += bins;
    }
    return bars;
}

// The change is made as often as the cuts repeat and the stock allows.
void CutList::replace(const Set& set, std::vector<Cut> found, WorkCounter& counter) {
    counter.spend(300 + 20 * std::ssize(cuts_));
    int64_t times = kHuge;
    std::vector<Term> drawn;  // the bins of each kind that one change takes from the stock
    for (size_t at = 0; at < set.cuts.size(); ++at) {
        times = std::min(times, cuts_[set.places[at]].repeats / set.cuts[at].repeats);
        drawn.push_back({static_cast<int32_t>(place_of(set.cuts[at].kind)), -set.cuts[at].repeats});
    }
    for (const Cut& cut : found) {
        drawn.push_back({static_cast<int32_t>(place_of(cut.kind)), cut.repeats});
    }
    combine_terms(drawn);
    for (const auto [place, bins] : drawn) {
        if (bins > 0) times = std::min(times, bars_[place].stock / bins);
    }
    if (best_cuts_.empty()) {
        counter.spend(30 * std::ssize(cuts_));
        best_cuts_ = cuts_;
    }

    for (const auto [place, bins] : drawn) {
        bars_[place].stock -= bins * times;
    }
    for (size_t at = 0; at < set.cuts.size(); ++at) {
        cuts_[set.places[at]].repeats -= set.cuts[at].repeats * times;
    }
    const auto key_of = [&](const Cut& cut) { return order_->key_of(cut); };
    for (Cut& cut : found) {
        cut.repeats *= times;
        const auto same_key = std::ranges::equal_range(cuts_, key_of(cut), {}, key_of);
        const auto same = std::ranges::find_if(same_key, [&](const Cut& other) {
            return other.pattern == cut.pattern && other.kind == cut.kind && other.contents == cut.contents;
        });
        if (same == same_key.end()) {
            cuts_.insert(same, std::move(cut));
        } else {
            same->repeats += cut.repeats;
        }
    }
    std::erase_if(cuts_, [](const Cut& cut) { return cut.repeats == 0; });

    const Wish met = wish_for(*order_, cuts_, best_.prefer, 0);
    if (met.length < best_.length || met.offcut > best_.offcut || met.patterns < best_.patterns) {
        best_ = met;
        best_cuts_.clear();
        ++gains_;
    }
}

size_t CutList::place_of(int32_t kind) const {
    return std::ranges::lower_bound(bars_, kind, {}, &Bar::kind) - bars_.begin();
}

}  // namespace kss::cutting
