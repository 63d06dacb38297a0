// The lines among which a search looks for the rest of an anchor's group. A *pool* holds those in its reach that have
// one key, or none.
#pragma once

#include "core/random.hpp"
#include "core/work_counter.hpp"
#include "reconcile/evidence/book.hpp"

namespace kss::reconciling::evidence {

// Of a group. The anchor is the first line of its side.
struct Shape {
    int side;
    int64_t own;    // lines on that side, with the anchor
    int64_t other;  // lines on the other side; at least 2
    // Of the latter. Lines of one day belong together more often, and form far fewer groups, so they are judged apart.
    enum class Days : std::uint8_t { any, one, several } days = Days::any;
};

// The free lines whose amounts are not zero.
class Supply {
public:
    struct Entry {
        int64_t amount;
        int32_t line;
        int32_t key;
        int64_t day;
    };
    using Entries = std::span<const Entry>;

    Supply(const Book& book, const Flags& free, WorkCounter& counter);

    // All three are in the order of their lines.
    [[nodiscard]] Entries of(int side) const { return by_day_[side]; }
    [[nodiscard]] Entries within(int side, Window days) const;
    [[nodiscard]] Entries within(int side, Window days, int32_t key) const;

private:
    std::array<std::vector<Entry>, 2> by_day_;
    std::array<std::vector<Entry>, 2> by_key_;
    std::array<std::vector<int32_t>, 2> key_starts_;  // from that of kNoKey on
};

// Those of one anchor at a time.
class Pools {
public:
    using Entry = Supply::Entry;

    struct Pool {
        Window own;      // in `entries_`; only if the shape needs more lines of the anchor's side
        Window other;    // likewise
        bool needs_key;  // The anchor has none, and a group whose other side has none belongs to another pool.
        double ways;     // to choose a group, summed over this pool and those before it
        bool is_sorted = false;
    };

    Pools(const Book& book, const Supply& supply, Shape shape) : book_(book), supply_(supply), shape_(shape) {}

    // It costs nothing if they are those of the anchor before. False if they would be too large, and there are none.
    bool gather(int32_t anchor, WorkCounter& counter);
    [[nodiscard]] std::span<Pool> all() { return pools_; }
    [[nodiscard]] double ways() const { return pools_.empty() ? 0 : pools_.back().ways; }
    [[nodiscard]] Supply::Entries entries(Window places) const {
        return Supply::Entries(entries_).subspan(places.low, places.high - places.low + 1);
    }
    // Puts its other side in the order of amounts, and of equal ones the oldest first.
    void sort(Pool& pool, WorkCounter& counter);
    // Appends the lines of a random group, which may break the rules, and returns its pool.
    const Pool& draw(Random& random, std::vector<int32_t>& lines) const;

private:
    Window append(Supply::Entries first, Supply::Entries second);
    void add(int32_t anchor, int32_t key, Supply::Entries keyless, Supply::Entries keyed);

    const Book& book_;
    const Supply& supply_;
    Shape shape_;
    std::optional<std::pair<int64_t, int32_t>> gathered_;  // the day and the key that they are for
    bool is_too_large_ = false;
    std::vector<Pool> pools_;
    std::vector<Entry> entries_;
};

}  // namespace kss::reconciling::evidence
