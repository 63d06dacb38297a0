// A problem in the order that the search wants, with the indexes that follow from that order.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/model.hpp"
#include "search/tuning.hpp"

namespace kss {

// Equal values form a run; identical groups are of one kind. The search never tells two members of either apart.
// A pattern is the contents of a group: the run of each item, in ascending order.
using Pattern = std::vector<int32_t>;

// Values in descending order.
class SortedValues {
public:
    void clear() {
        prefix_.assign(1, 0);
        negatives_ = 0;
        positives_ = 0;
    }
    void append(int64_t value) {
        prefix_.push_back(prefix_.back() + value);
        negatives_ += value < 0 ? 1 : 0;
        positives_ += value > 0 ? 1 : 0;
    }
    void reserve(int64_t count) { prefix_.reserve(count + 1); }

    [[nodiscard]] int64_t size() const { return std::ssize(prefix_) - 1; }
    int64_t operator[](int64_t position) const { return prefix_[position + 1] - prefix_[position]; }
    [[nodiscard]] int64_t negatives() const { return negatives_; }
    [[nodiscard]] int64_t positives() const { return positives_; }
    [[nodiscard]] int64_t total() const { return prefix_.back(); }
    [[nodiscard]] int64_t sum(int64_t from, int64_t count) const { return prefix_[from + count] - prefix_[from]; }
    [[nodiscard]] int64_t smallest(int64_t count) const { return total() - prefix_[size() - count]; }

    // The greatest sum of items from position `from` on, and the least sum of any items, given how many there are.
    // Some count in `sizes` must be available.
    [[nodiscard]] int64_t most(Window sizes, int64_t from = 0) const {
        return sum(from, std::max(std::min(positives_ - from, sizes.high), sizes.low));
    }
    [[nodiscard]] int64_t least(Window sizes) const {
        return smallest(std::max(std::min(negatives_, sizes.high), sizes.low));
    }

private:
    std::vector<int64_t> prefix_{0};
    int64_t negatives_ = 0;
    int64_t positives_ = 0;
};

// The first integer of [from, to) at which `holds` turns true, or `to`.
template <class Predicate>
int64_t first_where(int64_t from, int64_t to, Predicate holds) {
    while (from < to) {
        const int64_t halfway = from + (to - from) / 2;
        if (holds(halfway)) {
            to = halfway;
        } else {
            from = halfway + 1;
        }
    }
    return from;
}

class Instance {
public:
    // The values must be in descending order, and identical groups side by side.
    explicit Instance(Problem sorted);

    [[nodiscard]] int64_t items() const { return std::ssize(problem.values); }
    [[nodiscard]] int64_t groups() const { return std::ssize(problem.groups); }
    [[nodiscard]] int32_t runs() const { return static_cast<int32_t>(run_start.size()) - 1; }
    [[nodiscard]] int32_t kinds() const { return static_cast<int32_t>(kind_start.size()) - 1; }
    [[nodiscard]] int64_t run_value(int32_t run) const { return problem.values[run_start[run]]; }
    [[nodiscard]] int32_t run_length(int32_t run) const { return run_start[run + 1] - run_start[run]; }
    [[nodiscard]] int32_t kind_count(int32_t kind) const { return kind_start[kind + 1] - kind_start[kind]; }
    [[nodiscard]] const Group& kind_group(int32_t kind) const { return problem.groups[kind_start[kind]]; }
    [[nodiscard]] std::vector<int32_t> run_lengths() const;
    [[nodiscard]] std::vector<int32_t> kind_counts() const;
    [[nodiscard]] int64_t sum_of(std::span<const int32_t> pattern) const;

    // The groups need only be close to each other, and with items left over nothing says where their sums lie.
    [[nodiscard]] bool is_ratio_like() const { return compares_groups() && !problem.place_all; }
    [[nodiscard]] bool compares_groups() const {
        return problem.objective == Objective::equal_sums || problem.objective == Objective::min_difference ||
               problem.objective == Objective::min_ratio;
    }

    [[nodiscard]] bool sized() const { return has_min_sizes || has_max_sizes; }
    // One subset decides the answer.
    [[nodiscard]] bool one_subset_decides() const { return groups() <= (problem.place_all ? 2 : 1); }
    [[nodiscard]] bool has_small_groups() const {
        return items() <= tuning::kMostItemsPerSmallGroup * (groups() + (problem.place_all ? 0 : groups() / 2));
    }
    // A guess, for sharing out work: the items are few enough to meet in the middle, and so wide that a perfect answer
    // is unlikely, which leaves nothing but to look at them all.
    [[nodiscard]] bool needs_enumeration() const { return needs_enumeration_; }

    Problem problem;
    SortedValues values;
    std::vector<int32_t> run_start;   // the first item of each run, then the number of items
    std::vector<int32_t> kind_start;  // the first group of each kind, then the number of groups
    bool has_min_sizes = false;
    bool has_max_sizes = false;

private:
    bool needs_enumeration_ = false;
};

// Turns patterns into an assignment, by handing out the items of each run and the groups of each kind in order.
class AssignmentBuilder {
public:
    explicit AssignmentBuilder(const Instance& instance)
        : next_item_(instance.run_start), next_group_(instance.kind_start), assignment_(instance.items(), kUnused) {}

    void add(int32_t kind, std::span<const int32_t> pattern) {
        for (const int32_t run : pattern) {
            assignment_[next_item_[run]++] = next_group_[kind];
        }
        ++next_group_[kind];
    }
    Assignment finish() { return std::move(assignment_); }

private:
    std::vector<int32_t> next_item_;
    std::vector<int32_t> next_group_;
    Assignment assignment_;
};

}  // namespace kss
