// Remembers which sets of leftover items could not fill the remaining groups.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/big_vector.hpp"
#include "core/random.hpp"
#include "search/state/instance.hpp"

namespace kss {

// A cache: it may forget, but its keys are exact, so it never claims a failure that did not happen.
class NogoodCache {
public:
    // The count of each run in a field of its own, and the position in the search.
    struct Key {
        std::array<uint64_t, 3> counts;
        uint64_t position;
        bool operator==(const Key&) const = default;
    };

    // Whether the counts fit a key.
    bool lay_out(const Instance& instance);
    [[nodiscard]] Key key_of(std::span<const int32_t> counts, int64_t group, int64_t missed) const;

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
