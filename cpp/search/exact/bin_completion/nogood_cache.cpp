#include "search/exact/bin_completion/nogood_cache.hpp"

#include <bit>
#include <utility>

namespace kss {
namespace {

constexpr int kWordSize = 64;
constexpr int64_t kFewestSlots = 64;
// Past this a look-up misses every cache, and growing the table holds up the time limit.
constexpr int64_t kMostSlots = 1 << 20;

}  // namespace

bool NogoodCache::lay_out(const Instance& instance) {
    first_bit_.clear();
    int bit = 0;
    for (int32_t run = 0; run < instance.runs(); ++run) {
        const auto width = static_cast<int>(std::bit_width(static_cast<uint64_t>(instance.run_length(run))));
        if (bit % kWordSize + width > kWordSize) bit += kWordSize - bit % kWordSize;
        if (bit + width > std::ssize(Key{}.counts) * kWordSize) return false;
        first_bit_.push_back(static_cast<std::uint8_t>(bit));
        bit += width;
    }
    return true;
}

NogoodCache::Key NogoodCache::key_of(const FreeItems& free, int64_t group, int64_t missed) const {
    Key key{{}, static_cast<uint64_t>((group + 1) << 32 | missed)};  // never 0, which marks a free slot
    for (int32_t run = 0; run < std::ssize(first_bit_); ++run) {
        key.counts[first_bit_[run] / kWordSize] |= static_cast<uint64_t>(free[run]) << first_bit_[run] % kWordSize;
    }
    return key;
}

size_t NogoodCache::slot_of(const Key& key) const {
    uint64_t hash = key.position;
    for (const uint64_t word : key.counts) {
        hash = scramble(hash) ^ word;
    }
    return scramble(hash) & (slots_.size() - 1);
}

void NogoodCache::add(const Key& key, int64_t memory_bytes) {
    const int64_t larger = std::max<int64_t>(kFewestSlots, 4 * std::ssize(slots_));
    if (++added_ > std::ssize(slots_) && larger <= kMostSlots &&
        larger * int64_t{sizeof(Key)} <= memory_bytes - bytes()) {
        const BigVector<Key> old = std::exchange(slots_, BigVector<Key>(larger, Key{}));
        for (const Key& known : old) {
            if (known.position != 0) slots_[slot_of(known)] = known;
        }
    }
    if (!empty()) slots_[slot_of(key)] = key;
}

}  // namespace kss
