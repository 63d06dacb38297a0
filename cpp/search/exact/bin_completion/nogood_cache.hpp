// Nogoods: sets of free items that are known not to fill the remaining groups.
//
// Different choices for the earlier groups often leave the same items. What is left to do depends only on those items,
// the next group and the misses so far, so one failure stands for all such paths. It stays true under a harder goal. It
// is a cache and may forget, but its keys are exact, so it never claims a failure that did not happen.
#pragma once

#include <array>
#include <vector>

#include "core/big_vector.hpp"
#include "core/random.hpp"
#include "search/state/free_items.hpp"

namespace kss {

class NogoodCache {
public:
    // The count of each run in a field of its own, and the position in the search.
    struct Key {
        std::array<uint64_t, 3> counts;
        uint64_t position;
        bool operator==(const Key&) const = default;
    };

    // Gives each run its bits in a key. False if they do not fit, and then the cache cannot be used.
    bool lay_out(const Instance& instance);
    [[nodiscard]] Key key_of(const FreeItems& free, int64_t group, int64_t missed) const;

    [[nodiscard]] bool empty() const { return slots_.empty(); }
    [[nodiscard]] bool contains(const Key& key) const { return slots_[slot_of(key)] == key; }
    void add(const Key& key, int64_t memory_bytes);
    void clear() {
        slots_ = BigVector<Key>();
        added_ = 0;
    }
    [[nodiscard]] int64_t bytes() const { return bytes_of(slots_); }

private:
    [[nodiscard]] size_t slot_of(const Key& key) const;

    std::vector<std::uint8_t> first_bit_;
    BigVector<Key> slots_;
    int64_t added_ = 0;
};

}  // namespace kss
