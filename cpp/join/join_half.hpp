// One half of a join, laid out so that its sums within any interval can be listed without the others.
//
// The sums within an interval are, for each entry of the outer list, a *run* of neighbours in the inner list. Where
// sizes are limited, an outer entry with many items takes its run from a copy of the inner list that leaves out the
// entries with too many.
//
// The right half is mirrored: its *positions* are its sums negated. Matching positions then rise together.
#pragma once

#include <vector>

#include "core/big_vector.hpp"
#include "core/work_counter.hpp"
#include "join/key_scale.hpp"
#include "join/sum_entry.hpp"

namespace kss::join {

// The choices of a half whose positions lie in one interval. They are numbered by their *places*, run after run.
struct Runs {
    static constexpr int64_t kBytesPerRun = 2 * sizeof(int32_t) + sizeof(int64_t);

    [[nodiscard]] int64_t count() const { return places.back(); }
    [[nodiscard]] int64_t bytes() const { return bytes_of(starts) + bytes_of(stops) + bytes_of(places); }

    bool fresh = true;  // it has had no interval yet
    Window positions;
    std::vector<int32_t> starts;  // in the inner list
    std::vector<int32_t> stops;
    std::vector<int64_t> places;  // of each run's first choice, and then the number of choices
};

class JoinHalf {
public:
    // Copies the entries that can be part of a choice with a sum within `sums` and at most `most_items` items.
    void assign(SumHalf half, bool mirrored, Window sums, int64_t most_items, WorkCounter& counter);
    // The keys of a mirrored half are negated too, so that matching keys are nearly equal.
    void make_keys(const KeyScale& scale, WorkCounter& counter);

    [[nodiscard]] int64_t runs() const { return std::ssize(outer_.positions); }
    // At least as many as it has.
    [[nodiscard]] int64_t choices() const { return choices_; }
    [[nodiscard]] int64_t bytes() const {
        return inner_.bytes() + outer_.bytes() + bytes_of(firsts_) + bytes_of(ends_);
    }

    // Unless `runs` is fresh, the interval may not start below its last one.
    void select(Window positions, Runs& runs, WorkCounter& counter) const;
    // The least and the greatest position of these choices. There must be some.
    [[nodiscard]] Window extent(const Runs& runs) const;
    // The least position above their interval, or kHuge.
    [[nodiscard]] int64_t next_position(const Runs& runs) const;

    // Writes the keys of the choices at these places, and up to kOverrun more.
    void expand(const Runs& runs, Window places, Key* keys) const;
    // Writes the choices at the places first + offsets[i], which ascend.
    void look_up(const Runs& runs, int64_t first, std::span<const int32_t> offsets, SumEntry* choices) const;

private:
    struct List {
        void clear(int64_t capacity);
        void append(uint64_t position, uint64_t code);
        [[nodiscard]] int64_t bytes() const { return bytes_of(positions) + bytes_of(codes) + bytes_of(keys); }
        [[nodiscard]] int64_t position(int64_t entry) const {
            return static_cast<int64_t>(positions[entry] + static_cast<uint64_t>(least));
        }

        int64_t least = 0;
        BigVector<uint64_t> positions;  // above the least, ascending
        BigVector<uint64_t> codes;
        BigVector<Key> keys;
    };

    void copy(std::span<const SumEntry> entries, int64_t most_items, List& list) const;
    [[nodiscard]] int64_t position(int64_t run, int64_t entry) const {
        return outer_.position(run) + inner_.position(entry);
    }
    void seek(int64_t position, const std::vector<int32_t>& from, std::vector<int32_t>& to) const;

    bool mirrored_ = false;
    List inner_;  // its copies lie one after another, each followed by kOverrun entries that no seek passes
    List outer_;
    std::vector<int32_t> firsts_;  // for each outer entry, where its copy of the inner list starts and ends
    std::vector<int32_t> ends_;
    int64_t choices_ = 0;
};

}  // namespace kss::join
