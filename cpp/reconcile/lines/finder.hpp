// Finds the matches of one size that hold a line of a given class, the anchor.
//
// The other lines come from a pool of those near the anchor in time, sorted by value. All but two are chosen depth
// first, and a choice is skipped if even the smallest or the largest lines after it could not balance the match. Two
// pointers that move towards each other find the last two. The copies of a class lie side by side in the pool and are
// only ever taken from the first one on, so each match of classes is found once.
#pragma once

#include <functional>

#include "core/work_counter.hpp"
#include "reconcile/lines/classes.hpp"

namespace kss::reconciling {

class MatchFinder {
public:
    enum class Scope : std::uint8_t {
        later,   // only the matches whose lowest class is the anchor, so that no two anchors find the same one
        around,  // all of them
    };
    // Gets the classes of a match, ascending, and returns whether to go on.
    using Visit = std::function<bool(std::span<const int32_t>)>;

    // `counts` are the lines of each class that may be used. They may fall between two searches.
    MatchFinder(const Classes& classes, std::span<const int32_t> counts, int64_t size, int64_t tolerance, Scope scope)
        : classes_(classes), counts_(counts), size_(size), tolerance_(tolerance), scope_(scope) {}

    // Anchors must not descend. Returns `found` if the visitor ended it. After `paused` it cannot resume, only restart.
    Step find(int32_t anchor, WorkCounter& counter, const Visit& visit);

private:
    struct Entry {
        int64_t value;
        int32_t index;  // of its class
        int32_t copy;
    };
    // The lines chosen so far.
    struct Choice {
        int64_t next;  // the place in the pool after the last of them
        int64_t sum;
        Window days;
    };

    void prepare_pool(WorkCounter& counter);
    [[nodiscard]] Window needed_after(const Choice& choice) const;
    bool extend(int64_t place);
    [[nodiscard]] int64_t next_viable(int64_t from) const;
    Step finish_with_two(WorkCounter& counter, const Visit& visit);
    Step finish_with_one(int64_t highest, WorkCounter& counter, const Visit& visit);

    const Classes& classes_;
    std::span<const int32_t> counts_;
    int64_t size_;
    int64_t tolerance_;
    Scope scope_;

    int32_t anchor_ = -1;
    std::optional<int64_t> pool_day_;
    int64_t cleaned_at_ = 0;  // the work spent when the pool was last rid of lines that can no longer be used
    std::vector<Entry> pool_;
    std::vector<int64_t> sums_;  // of the first n entries
    int64_t left_entries_ = 0;
    int64_t first_positive_ = 0;
    std::vector<Choice> path_;
    std::vector<int32_t> members_;
};

}  // namespace kss::reconciling
