#include "search/heuristics/greedy.hpp"

#include <algorithm>
#include <functional>

namespace kss {
namespace {

// A group's place in the heap. The most urgent gets the next item.
struct Claim {
    double urgency;
    int32_t group;

    bool operator<(const Claim& other) const { return urgency < other.urgency; }
};

class Greedy {
public:
    Greedy(const Instance& instance, std::span<const Window> aims) : instance_(instance) {
        double unclaimed = static_cast<double>(instance.values.total());
        for (int32_t kind = 0; kind < instance.kinds(); ++kind) {
            const Window size = intersect(instance.kind_group(kind).size, {0, instance.items()});
            const bool possible = !aims[kind].empty();
            const Need need{possible ? aims[kind].high : 0, possible ? size.low : 0, possible ? size.high : 0};
            needs_.insert(needs_.end(), instance.kind_count(kind), need);
            owed_ += need.owed * instance.kind_count(kind);
            slots_ += need.slots * instance.kind_count(kind);
            unclaimed -= static_cast<double>(need.lack) * instance.kind_count(kind);
        }
        // When the sizes are all but fixed, urgency is the lack for each free slot, and the unused items compete like a
        // group.
        by_slots_ = slots_ <= owed_ + instance.groups() && instance.has_min_sizes;
        unused_lack_ = unclaimed;
        unused_slots_ = instance.problem.place_all ? 0 : instance.items() - owed_;
        rebuild();
    }

    // The group for the next item, of `left` still to place.
    int32_t place(int64_t value, int64_t left) {
        if (!only_owed_ && left <= owed_) {
            // From here on, every item is needed to bring some group up to its least size.
            only_owed_ = true;
            for (Need& need : needs_) {
                need.slots = std::max<int64_t>(need.owed, 0);
            }
            rebuild();
        }
        if (heap_.empty()) return kUnused;
        const int32_t group = heap_.front().group;
        Need& need = needs_[group];
        const bool leave_unused =
            by_slots_ && unused_slots_ > 0 && unused_lack_ / static_cast<double>(unused_slots_) > heap_.front().urgency;
        if (!only_owed_ && !instance_.problem.place_all && (value > need.lack || value < 0 || leave_unused)) {
            unused_lack_ -= static_cast<double>(value);
            --unused_slots_;
            return kUnused;
        }
        owed_ -= need.owed > 0 ? 1 : 0;
        need = {saturating_add(need.lack, -value), need.owed - 1, need.slots - 1};
        if (need.slots > 0) {
            sink(claim_of(group));
        } else {
            std::ranges::pop_heap(heap_, std::less());
            heap_.pop_back();
        }
        return group;
    }

private:
    struct Need {
        int64_t lack;   // of sum, below the top of its aim
        int64_t owed;   // items short of the least size
        int64_t slots;  // items short of the greatest size
    };

    [[nodiscard]] Claim claim_of(int32_t group) const {
        const auto lack = static_cast<double>(needs_[group].lack);
        return {by_slots_ ? lack / static_cast<double>(needs_[group].slots) : lack, group};
    }

    // Replaces the top of the heap. Which child is the greater is unpredictable, so that must not be a branch.
    void sink(Claim claim) {
        size_t hole = 0;
        for (size_t child = 1; child < heap_.size(); child = 2 * hole + 1) {
            const size_t sibling = std::min(child + 1, heap_.size() - 1);
            child += static_cast<size_t>(heap_[child].urgency < heap_[sibling].urgency);
            if (heap_[child].urgency < claim.urgency) break;
            heap_[hole] = heap_[child];
            hole = child;
        }
        heap_[hole] = claim;
    }

    void rebuild() {
        heap_.clear();
        for (int32_t group = 0; group < std::ssize(needs_); ++group) {
            if (needs_[group].slots > 0) heap_.push_back(claim_of(group));
        }
        std::ranges::make_heap(heap_, std::less());
    }

    const Instance& instance_;
    std::vector<Need> needs_;
    std::vector<Claim> heap_;
    int64_t owed_ = 0;
    int64_t slots_ = 0;
    bool by_slots_ = false;
    bool only_owed_ = false;
    double unused_lack_ = 0;
    int64_t unused_slots_ = 0;
};

// Gives each group that is still below its window the smallest unused item that takes it there.
void top_up(const Instance& instance, Assignment& assignment, WorkCounter& counter) {
    const Problem& problem = instance.problem;
    const auto [sums, sizes] = totals_of(problem, assignment);
    std::vector<std::pair<int64_t, int32_t>> lacks;
    for (int32_t group = 0; group < instance.groups(); ++group) {
        const auto [sum, size] = problem.groups[group];
        if (sums[group] < sum.low && sizes[group] < size.high)
            lacks.emplace_back(saturating_add(sum.low, -sums[group]), group);
    }
    std::ranges::sort(lacks);
    auto next = lacks.begin();
    for (int64_t item = instance.items() - 1; item >= 0 && next != lacks.end(); --item) {
        if (assignment[item] == kUnused && problem.values[item] >= next->first) assignment[item] = (next++)->second;
    }
    counter.spend(4 * instance.items() + 20 * instance.groups());
}

// Where no group may stay at zero, each that does gets a positive item that another can spare, the smallest first. If
// it holds a zero, it gives that in return, which keeps the sizes.
void lift_from_zero(const Instance& instance, Assignment& assignment) {
    const Problem& problem = instance.problem;
    auto [sums, sizes] = totals_of(problem, assignment);
    const auto is_zero = [&](int32_t group, int64_t sum) {
        return sum == 0 && (!instance.weighted() || problem.weights[group].load == 0);
    };
    std::vector<int64_t> a_zero_of(instance.groups(), -1);
    for (int64_t item = instance.values.positives(); item < instance.items(); ++item) {
        if (assignment[item] != kUnused) a_zero_of[assignment[item]] = item;
    }
    int64_t item = instance.values.positives() - 1;
    for (int32_t group = 0; group < instance.groups(); ++group) {
        for (; item >= 0 && is_zero(group, sums[group]); --item) {
            const int32_t donor = assignment[item];
            if (donor == kUnused || is_zero(donor, sums[donor] - problem.values[item])) continue;
            if (a_zero_of[group] >= 0) {
                assignment[a_zero_of[group]] = donor;
            } else if (sizes[donor] > problem.groups[donor].size.low) {
                --sizes[donor];
            } else {
                continue;
            }
            assignment[item] = group;
            sums[donor] -= sums[group] = problem.values[item];
        }
    }
}

}  // namespace

Assignment greedy_split(const Instance& instance, std::span<const Window> aims, WorkCounter& counter) {
    Greedy greedy(instance, aims);
    Assignment assignment(instance.items());
    for (int64_t item = 0; item < instance.items(); ++item) {
        assignment[item] = greedy.place(instance.problem.values[item], instance.items() - item);
        counter.spend(40);
    }
    if (instance.traits().adds_distances) top_up(instance, assignment, counter);
    if (instance.traits().needs_positive_sums && instance.problem.place_all) lift_from_zero(instance, assignment);
    return assignment;
}

std::vector<Bin> bins_of(const Instance& instance, const Assignment& split, WorkCounter& counter) {
    const bool place_all = instance.problem.place_all;
    std::vector<Bin> bins(instance.groups() + (place_all ? 0 : 1));
    for (int32_t item = 0; item < instance.items(); ++item) {
        Bin& bin = split[item] != kUnused ? bins[split[item]] : place_all ? bins.front() : bins.back();
        bin.items.push_back(item);
        bin.sum += instance.problem.values[item];
        counter.spend(10);
    }
    return bins;
}

}  // namespace kss
