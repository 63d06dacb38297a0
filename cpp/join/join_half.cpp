#include "join/join_half.hpp"

#include <algorithm>
#include <array>

#include "core/assert.hpp"
#include "core/window_arithmetic.hpp"

namespace kss::join {
namespace {

// The entries that some entry of the other list brings within reach of the window.
std::span<const SumEntry> within_reach(std::span<const SumEntry> entries, std::span<const SumEntry> others,
                                       Window sums) {
    const Window own = minus(sums, Window{others.front().sum, others.back().sum});
    const auto first = std::ranges::lower_bound(entries, own.low, {}, &SumEntry::sum);
    return {first, std::ranges::upper_bound(first, entries.end(), own.high, {}, &SumEntry::sum)};
}

int64_t run_at(const Runs& runs, int64_t from, int64_t place) {
    const int64_t left = std::ssize(runs.starts) - 1 - from;
    return from + last_where(left, [&](int64_t ahead) { return runs.places[from + ahead] <= place; });
}

}  // namespace

void JoinHalf::List::clear(int64_t capacity) {
    positions.clear();
    positions.reserve(capacity);
    codes.clear();
    codes.reserve(capacity);
}

void JoinHalf::List::append(uint64_t position, uint64_t code) {
    positions.push_back(position);
    codes.push_back(code);
}

void JoinHalf::copy(std::span<const SumEntry> entries, int64_t most_items, List& list) const {
    list.least = mirrored_ ? -entries.back().sum : entries.front().sum;
    for (size_t index = 0; index < entries.size(); ++index) {
        const SumEntry& entry = entries[mirrored_ ? entries.size() - 1 - index : index];
        if (entry.size() > most_items) continue;
        list.append(width_of({list.least, mirrored_ ? -entry.sum : entry.sum}), entry.code);
    }
}

void JoinHalf::assign(SumHalf half, bool mirrored, Window sums, int64_t most_items, WorkCounter& counter) {
    mirrored_ = mirrored;
    choices_ = 0;
    const std::span<const SumEntry> inner = within_reach(half.inner, half.outer, sums);
    const std::span<const SumEntry> outer = within_reach(half.outer, half.inner, sums);
    outer_.clear(std::ssize(outer));
    if (inner.empty() || outer.empty()) return;
    copy(outer, most_items, outer_);

    // up_to[s] entries have at most s items. A size gets a copy of its own if that halves the entries of the last copy,
    // so all the copies together are at most twice as long as the first.
    std::array<int64_t, SumEntry::kMostItems + 1> up_to{};
    for (const SumEntry& entry : inner) {
        ++up_to[entry.size()];
    }
    std::partial_sum(up_to.begin(), up_to.end(), up_to.begin());
    const int64_t largest = std::min(most_items, SumEntry::kMostItems);
    int64_t smallest = largest;
    for (const uint64_t code : outer_.codes) {
        smallest = std::min(smallest, most_items - SumEntry{0, code}.size());
    }
    std::vector<int64_t> copied_sizes;
    int64_t capacity = 0;
    for (int64_t size = largest; size >= smallest; --size) {
        if (size < largest && 2 * up_to[size] >= up_to[copied_sizes.back()]) continue;
        copied_sizes.push_back(size);
        capacity += up_to[size] + kOverrun;
    }

    inner_.clear(capacity);
    copies_.resize(runs());
    copy_starts_.clear();
    for (const int64_t size : copied_sizes) {
        copy_starts_.push_back(static_cast<int32_t>(inner_.positions.size()));
        copy(inner, size, inner_);
        for (int64_t run = 0; run < runs(); ++run) {
            if (size < largest && most_items - SumEntry{0, outer_.codes[run]}.size() > size) continue;
            copies_[run] = static_cast<uint8_t>(copy_starts_.size() - 1);
        }
        inner_.positions.insert(inner_.positions.end(), kOverrun, kPastTheEnd);
        inner_.codes.insert(inner_.codes.end(), kOverrun, 0);
        counter.spend(kWorkPerClass + 2 * (std::ssize(inner) + runs()));
    }
    for (const uint8_t copied : copies_) {
        choices_ += up_to[copied_sizes[copied]];
    }
}

void JoinHalf::make_keys(const KeyScale& scale, WorkCounter& counter) {
    for (List* list : {&inner_, &outer_}) {
        const int64_t entries = std::ssize(list->positions);
        list->keys.reserve(entries);
        list->keys.resize(entries);
        for (int64_t entry = 0; entry < entries; ++entry) {
            const int64_t position = list->position(entry);
            if (mirrored_) {
                list->keys[entry] = 0 - scale.key(-position);
            } else {
                list->keys[entry] = list == &outer_ ? scale.offset_key(position) : scale.key(position);
            }
        }
        counter.spend(entries);
    }
}

uint64_t JoinHalf::above_least(int64_t position) const {
    const int64_t least = outer_.least + inner_.least;
    return width_of({least, std::max(position, least)});
}

// As the outer positions fall, the entry sought rises. So one pass over each copy of the inner list serves all its
// runs.
void JoinHalf::seek_afresh(int64_t position, std::vector<int32_t>& to, WorkCounter& counter) const {
    const uint64_t limit = above_least(position);
    std::vector<int32_t> cursors = copy_starts_;
    to.resize(runs());
    for (int64_t run = runs() - 1; run >= 0; --run) {
        const uint64_t least = limit - std::min(limit, outer_.positions[run]);
        int32_t& cursor = cursors[copies_[run]];
        while (inner_.positions[cursor + kOverrun - 1] < least) {
            cursor += kOverrun;
        }
        to[run] = cursor;
    }
    join_kernels().seek(outer_.positions.data(), inner_.positions.data(), limit, to.data(), to.data(), runs(), 0);
    counter.spend(kWorkPerFreshRun * runs() + std::ssize(inner_.positions) / kOverrun);
}

// Each run goes on from where it is, unless that takes longer than starting afresh.
void JoinHalf::seek(int64_t position, const std::vector<int32_t>& from, std::vector<int32_t>& to,
                    WorkCounter& counter) const {
    const int64_t strides = std::ssize(inner_.positions) / kOverrun + runs();
    to.resize(runs());
    if (!join_kernels().seek(outer_.positions.data(), inner_.positions.data(), above_least(position), from.data(),
                             to.data(), runs(), strides)) {
        seek_afresh(position, to, counter);
    }
    counter.spend(kWorkPerRun * runs());
}

void JoinHalf::select(Window positions, Runs& runs, WorkCounter& counter) const {
    KSS_ASSERT(!positions.empty() && (runs.fresh || positions.low >= runs.positions.low));
    if (runs.fresh) {
        seek_afresh(positions.low, runs.starts, counter);
    } else if (positions.low > runs.positions.low) {
        const bool adjoins = positions.low - 1 == runs.positions.high;
        if (positions.low > runs.positions.high) runs.starts.swap(runs.stops);
        if (!adjoins) seek(positions.low, runs.starts, runs.starts, counter);
    }
    runs.fresh = false;
    runs.positions = positions;
    seek(saturating_add(positions.high, 1), runs.starts, runs.stops, counter);
    runs.places.resize(runs.starts.size() + 1);
    int64_t place = 0;
    for (size_t run = 0; run < runs.starts.size(); ++run) {
        runs.places[run] = place;
        place += runs.stops[run] - runs.starts[run];
    }
    runs.places.back() = place;
    counter.spend(kWorkPerClass);
}

Window JoinHalf::extent(const Runs& runs) const {
    Window found = kNoSum;
    for (int64_t run = 0; run < std::ssize(runs.starts); ++run) {
        if (runs.starts[run] == runs.stops[run]) continue;
        found = hull(hull(found, position(run, runs.starts[run])), position(run, runs.stops[run] - 1));
    }
    return found;
}

int64_t JoinHalf::next_position(const Runs& runs) const {
    int64_t next = kHuge;
    for (int64_t run = 0; run < std::ssize(runs.stops); ++run) {
        if (inner_.positions[runs.stops[run]] != kPastTheEnd) next = std::min(next, position(run, runs.stops[run]));
    }
    return next;
}

void JoinHalf::expand(const Runs& runs, Window places, Key* keys) const {
    const int64_t run = run_at(runs, 0, places.low);
    join_kernels().expand(&outer_.keys[run], inner_.keys.data(), &runs.starts[run], &runs.places[run], places.low,
                          places.high + 1, keys);
}

void JoinHalf::look_up(const Runs& runs, int64_t first, std::span<const int32_t> offsets, SumEntry* choices) const {
    int64_t run = 0;
    for (const int32_t offset : offsets) {
        run = run_at(runs, run, first + offset);
        const int64_t entry = runs.starts[run] + (first + offset - runs.places[run]);
        *choices++ = {mirrored_ ? -position(run, entry) : position(run, entry),
                      outer_.codes[run] + inner_.codes[entry]};
    }
}

}  // namespace kss::join
