#include "reconcile/evidence/pools.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {
namespace {

// The ways to choose `count` of `total`, or a number that stands for far too many.
double ways_to_choose(int64_t total, int64_t count) {
    double ways = count <= total ? 1 : 0;
    for (int64_t at = 0; at < std::min(count, total - count) && ways < 1e60; ++at) {
        ways *= static_cast<double>(total - at) / static_cast<double>(at + 1);
    }
    return ways;
}

Supply::Entries on_days(Supply::Entries entries, Window days) {
    const auto first = std::ranges::lower_bound(entries, days.low, {}, &Supply::Entry::day);
    return {first, std::ranges::upper_bound(first, entries.end(), days.high, {}, &Supply::Entry::day)};
}

int64_t work_to_sort(size_t count) {
    return 4 * static_cast<int64_t>(count) * static_cast<int64_t>(std::bit_width(count));
}

}  // namespace

Supply::Supply(const Book& book, const Flags& free, WorkCounter& counter) {
    counter.spend(10 * book.size());
    for (const int side : {kLeft, kRight}) {
        std::vector<int32_t>& starts = key_starts_[side];
        for (const int32_t line : book.lines_of(side, free)) {
            const auto [amount, day, key, position] = book[line];
            if (amount == 0) continue;
            by_day_[side].push_back({amount, line, key, day});
            starts.resize(std::max<size_t>(starts.size(), key + 3));
            ++starts[key + 1];
        }
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        by_key_[side].resize(by_day_[side].size());
        std::for_each(by_day_[side].rbegin(), by_day_[side].rend(),
                      [&](const Entry& entry) { by_key_[side][--starts[entry.key + 1]] = entry; });
    }
}

Supply::Entries Supply::within(int side, Window days) const {
    return on_days(by_day_[side], days);
}

Supply::Entries Supply::within(int side, Window days, int32_t key) const {
    const std::vector<int32_t>& starts = key_starts_[side];
    if (key + 2 >= std::ssize(starts)) return {};
    return on_days(Entries(by_key_[side]).subspan(starts[key + 1], starts[key + 2] - starts[key + 1]), days);
}

bool Pools::gather(int32_t anchor, WorkCounter& counter) {
    const int side = 1 - shape_.side;
    const int32_t key = book_[anchor].key;
    const Window days = book_.reach(anchor, side);
    const Supply::Entries keyed = key == kNoKey ? Supply::Entries() : supply_.within(side, days, key);
    counter.spend(key == kNoKey ? 2 : 40);
    // Where only the anchor's side has keys, all the anchors of a day have one pool.
    const std::pair place(book_[anchor].day, key != kNoKey && keyed.empty() && shape_.own == 1 ? kNoKey - 1 : key);
    if (std::exchange(gathered_, place) == place) return !is_too_large_;
    is_too_large_ = false;
    pools_.clear();
    entries_.clear();
    const Supply::Entries keyless = supply_.within(side, days, kNoKey);
    add(anchor, key, keyless, keyed);
    if (key == kNoKey && book_.has_keys()) {
        std::vector<Entry> rest;
        std::ranges::copy_if(supply_.within(side, days), std::back_inserter(rest),
                             [](const Entry& each) { return each.key != kNoKey; });
        counter.spend(work_to_sort(rest.size()));
        std::ranges::sort(rest, {}, [](const Entry& each) { return int64_t{each.key} << 32 | each.line; });
        for (auto first = rest.begin(), last = first; first != rest.end() && !is_too_large_; first = last) {
            last = std::find_if(first, rest.end(), [&](const Entry& each) { return each.key != first->key; });
            counter.spend(10 + std::ssize(keyless));
            add(anchor, first->key, keyless, {first, last});
            is_too_large_ = std::ssize(entries_) > book_.size() + tuning::kMostPooled;
        }
    }
    counter.spend(60 + 3 * std::ssize(entries_) + 10 * std::ssize(pools_));
    if (is_too_large_) pools_.clear();
    return !is_too_large_;
}

Window Pools::append(Supply::Entries first, Supply::Entries second) {
    const int64_t begin = std::ssize(entries_);
    entries_.resize(begin + first.size() + second.size());
    std::ranges::merge(first, second, entries_.begin() + begin, {}, &Entry::line, &Entry::line);
    return {begin, std::ssize(entries_) - 1};
}

void Pools::add(int32_t anchor, int32_t key, Supply::Entries keyless, Supply::Entries keyed) {
    if (std::ssize(keyless) + std::ssize(keyed) < shape_.other) return;
    Window own{0, -1};
    if (shape_.own > 1) {
        const Window days = book_.reach(anchor, shape_.side);
        own = key == kNoKey ? append(supply_.within(shape_.side, days), {})
                            : append(supply_.within(shape_.side, days, kNoKey), supply_.within(shape_.side, days, key));
    }
    const double own_ways = ways_to_choose(std::ssize(entries(own)), shape_.own - 1);
    const Window other = append(keyless, keyed);
    if (own_ways == 0 || (shape_.days == Shape::Days::several && entries_[other.low].day == entries_[other.high].day))
        return;
    const bool by_day = shape_.days == Shape::Days::one;
    for (int64_t first = other.low, end = first; first <= other.high; first = end) {
        for (end = by_day ? first : other.high + 1; end <= other.high && entries_[end].day == entries_[first].day;) {
            ++end;
        }
        if (end - first < shape_.other) continue;
        pools_.push_back({own,
                          {first, end - 1},
                          key != book_[anchor].key,
                          ways() + own_ways * ways_to_choose(end - first, shape_.other)});
    }
}

void Pools::sort(Pool& pool, WorkCounter& counter) {
    if (std::exchange(pool.is_sorted, true)) return;
    counter.spend(work_to_sort(entries(pool.other).size()));
    std::sort(entries_.begin() + pool.other.low, entries_.begin() + pool.other.high + 1,
              [](const Entry& one, const Entry& other) {
                  return one.amount != other.amount ? one.amount < other.amount : one.line < other.line;
              });
}

const Pools::Pool& Pools::draw(Random& random, std::vector<int32_t>& lines) const {
    const Pool& pool = *std::ranges::lower_bound(pools_, random.fraction() * ways(), {}, &Pool::ways);
    for (const auto& [places, count] : {std::pair(pool.own, shape_.own - 1), std::pair(pool.other, shape_.other)}) {
        // Floyd's algorithm.
        const int64_t before = std::ssize(lines);
        for (int64_t last = places.high - count + 1; last <= places.high; ++last) {
            const int32_t line = entries_[random.between(places.low, last)].line;
            lines.push_back(std::find(lines.begin() + before, lines.end(), line) == lines.end() ? line
                                                                                                : entries_[last].line);
        }
    }
    return pool;
}

}  // namespace kss::reconciling::evidence
