#include "search/bounds/size_choice.hpp"

#include <algorithm>
#include <functional>
#include <queue>

namespace kss {
namespace {

// The search recurses once for each item that it hands out.
constexpr int64_t kMostItemsSearched = 500;

class SizeSearch {
public:
    SizeSearch(const GoalWindows& windows, WorkCounter& counter)
        : values_(windows.instance->values), counter_(counter) {
        for (int32_t kind = 0; kind < windows.instance->kinds(); ++kind) {
            const auto [sum, size] = windows.kinds[kind];
            const Claim claim{std::max({sum.low, -sum.high, int64_t{0}}), sum.high < 0, size};
            claims_.insert(claims_.end(), windows.instance->kind_count(kind), claim);
            spare_ -= size.low * windows.instance->kind_count(kind);
        }
        spare_ += windows.items.high;
    }

    SizeChoice run() {
        if (spare_ < 0) return {true, {}};
        if (!shortage()) return {false, sizes()};
        const std::vector<Claim> least = claims_;
        apportion();
        const std::vector<int64_t> even = sizes();
        if (!shortage()) return {false, even};
        claims_ = least;
        if (search(0)) return {false, sizes()};
        return {!gave_up_, even};
    }

private:
    struct Claim {
        int64_t need;  // the least magnitude of the group's sum
        bool is_negative;
        Window size;  // the low end is the size so far

        [[nodiscard]] Score per_item() const { return {need, std::max<int64_t>(size.low, 1)}; }
        bool operator==(const Claim&) const = default;
    };

    // Of the items of one sign, which cannot give the groups what they need beyond the price.
    struct Shortage {
        bool is_negative;
        int64_t price;
        int64_t beyond_price;  // what the items weigh beyond it
    };

    [[nodiscard]] std::vector<int64_t> sizes() const {
        std::vector<int64_t> all(claims_.size());
        std::ranges::transform(claims_, all.begin(), [](const Claim& claim) { return claim.size.low; });
        return all;
    }

    // The magnitude of the `count` items of that sign that have the most.
    [[nodiscard]] int64_t heaviest(bool is_negative, int64_t count) const {
        return is_negative ? -values_.least({0, count}) : values_.most({0, count});
    }

    // The set that lacks the most is among those of the groups that need the most for each item.
    std::optional<Shortage> shortage() {
        counter_.spend(50 + 60 * std::ssize(claims_));
        sorted_ = claims_;
        std::ranges::sort(sorted_, std::greater(), &Claim::per_item);
        std::optional<Shortage> worst;
        int64_t most_lacking = 0;
        std::array<int64_t, 2> needs{};
        std::array<int64_t, 2> counts{};
        for (const Claim& claim : sorted_) {
            const size_t side = claim.is_negative ? 1 : 0;
            needs[side] = saturating_add(needs[side], claim.need);
            const int64_t count = counts[side] += claim.size.low;
            const int64_t held = heaviest(claim.is_negative, count);
            if (needs[side] - held <= most_lacking) continue;
            most_lacking = needs[side] - held;
            const int64_t price = heaviest(claim.is_negative, count + 1) - held;
            worst = {claim.is_negative, price, held - price * count};
        }
        return worst;
    }

    // Hands out all the spare items, each to the group that needs the most for each item that it has.
    void apportion() {
        std::priority_queue<std::pair<Score, size_t>> neediest;
        const auto enter = [&](size_t group) {
            const Claim& claim = claims_[group];
            if (claim.need > 0 && claim.size.low < claim.size.high) neediest.emplace(claim.per_item(), group);
            counter_.spend(40);
        };
        for (size_t group = 0; group < claims_.size(); ++group) {
            enter(group);
        }
        for (int64_t left = spare_; left > 0 && !neediest.empty(); --left) {
            const size_t group = neediest.top().second;
            neediest.pop();
            ++claims_[group].size.low;
            enter(group);
        }
    }

    // The groups that could lessen the shortage by growing, with the most beyond the price first. It is empty if even
    // the best use of the spare items is not enough.
    std::vector<size_t> groups_to_grow(const Shortage& shortage, int64_t spare) const {
        if (shortage.price == 0) return {};
        std::vector<std::pair<int64_t, size_t>> growers;
        std::vector<int64_t> last_gains;  // One more item lessens a group's excess by the price, or else ends it.
        int64_t full_gains = 0;
        int64_t lacking = -shortage.beyond_price;
        for (size_t group = 0; group < claims_.size(); ++group) {
            const Claim& claim = claims_[group];
            const int64_t excess = claim.need - saturating_mul(shortage.price, claim.size.low);
            if (claim.is_negative != shortage.is_negative || excess <= 0) continue;
            lacking = saturating_add(lacking, excess);
            const int64_t room = claim.size.high - claim.size.low;
            if (room > 0) growers.emplace_back(excess, group);
            full_gains += std::min(excess / shortage.price, room);
            if (excess / shortage.price < room) last_gains.push_back(excess % shortage.price);
        }
        lacking = saturating_add(lacking, -saturating_mul(shortage.price, std::min(full_gains, spare)));
        std::ranges::sort(last_gains, std::greater());
        for (int64_t gain = 0; gain < std::min<int64_t>(spare - full_gains, std::ssize(last_gains)); ++gain) {
            lacking = saturating_add(lacking, -last_gains[gain]);
        }
        if (lacking > 0) return {};
        std::ranges::sort(growers, std::greater());
        std::vector<size_t> groups(growers.size());
        std::ranges::transform(growers, groups.begin(), &std::pair<int64_t, size_t>::second);
        return groups;
    }

    // On success the claims have the sizes. Once a group has been tried, the later branches keep its size, and that of
    // any group just like it.
    bool search(int64_t handed_out) {
        const std::optional<Shortage> lack = shortage();
        if (!lack) return true;
        const std::vector<size_t> groups = groups_to_grow(*lack, spare_ - handed_out);
        if (handed_out == spare_ || groups.empty()) return false;
        gave_up_ = gave_up_ || counter_.turn_over() || handed_out >= kMostItemsSearched;
        std::vector<Claim> tried;
        for (const size_t group : groups) {
            if (gave_up_) return false;
            Claim& claim = claims_[group];
            const bool is_new = tried.empty() || tried.back() != claim;
            tried.push_back(claim);
            ++claim.size.low;
            if (is_new && search(handed_out + 1)) return true;
            claim.size.high = --claim.size.low;
        }
        for (size_t rank = 0; rank < groups.size(); ++rank) {
            claims_[groups[rank]] = tried[rank];
        }
        return false;
    }

    const SortedValues& values_;
    WorkCounter& counter_;
    std::vector<Claim> claims_;
    std::vector<Claim> sorted_;
    int64_t spare_ = 0;  // the items beyond the least sizes
    bool gave_up_ = false;
};

}  // namespace

SizeChoice choose_sizes(const GoalWindows& windows, WorkCounter& counter) {
    return SizeSearch(windows, counter).run();
}

}  // namespace kss
