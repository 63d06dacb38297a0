#include "algorithms/sumset_expression.hpp"

#include <algorithm>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "algorithms/split.hpp"
#include "algorithms/tuning.hpp"

namespace kss::paper {
namespace {

bool is_origin(CoordinateView point) {
    return std::ranges::all_of(point, [](int64_t coordinate) { return coordinate == 0; });
}

// Calls work(index) for each operand. The calls run in parallel if tables up to `caps` are of medium size and every
// thread has enough memory (see tuning.hpp). Otherwise they run in turn, and each sumset may use all threads itself.
void for_each_operand(int64_t count, CoordinateView caps, Budget& budget, const std::function<void(int64_t)>& work) {
    const int64_t bytes = BitTable::bytes_needed(caps);
    if (bytes >= kParallelOperandBytes.low && bytes <= kParallelOperandBytes.high &&
        bytes * kWorkingTables + kWorkingBytes <= budget.free_bytes() / budget.threads()) {
        return budget.parallel_for(count, [&](int64_t index, int) { work(index); });
    }
    for (int64_t index = 0; index < count; ++index) {
        work(index);
    }
}

// find_split for sets that may be lists. It returns the same pair however the sets are stored: the earliest point of
// `first` belongs to the first match in a walk over `first`, and to the last match in a walk over `second`.
std::optional<Split> split_between(const PointSet& first, const PointSet& second, CoordinateView target,
                                   Budget& budget) {
    if (first.table() != nullptr && second.table() != nullptr) {
        return find_split(*first.table(), *second.table(), target, budget);
    }
    const bool walk_first = first.table() == nullptr;
    std::optional<Split> split;
    Coordinates rest(target.size());
    (walk_first ? first : second).for_each(budget, [&](CoordinateView point) {
        if (walk_first && split) return;
        std::ranges::transform(target, point, rest.begin(), std::minus());
        if (!(walk_first ? second : first).contains(rest)) return;
        split = Split{{point.begin(), point.end()}, rest};
        if (!walk_first) std::swap(split->first, split->second);
    });
    return split;
}

class OneOf final : public SumsetExpression {
public:
    OneOf(Items items, Box box, RunContext run) : items_(std::move(items)), box_(std::move(box)), run_(run) {}

    [[nodiscard]] PointSet sums(CoordinateView caps) const override {
        Coordinates point(caps.size());
        Coordinates reach(caps.size());
        for (const GroupAxes group : box_.groups) {
            const Items taken = fitting(group, caps);
            reach[group.sum] = taken.largest();
            if (group.size != kNoAxis) reach[group.size] = std::min<int64_t>(taken.size(), 1);
        }
        PointSetBuilder points(std::move(reach), 1 + items_.size() * std::ssize(box_.groups), run_.budget);
        points.add(point);
        WorkCounter counter(run_.budget);
        for (const GroupAxes group : box_.groups) {
            for (const Item& item : fitting(group, caps)) {
                counter.spend(std::ssize(point));
                place(item, group, point);
                points.add(point);
            }
        }
        return std::move(points).finish();
    }

    void recover(CoordinateView target, Assignment& assignment) const override {
        if (is_origin(target)) return;
        Coordinates point(target.size());
        for (int32_t group = 0; group < std::ssize(box_.groups); ++group) {
            const Items taken = fitting(box_.groups[group], target);
            if (taken.size() == 0) continue;
            // An item that reaches the target has the target's sum as its value, so only the largest that fits can.
            const Item& item = taken[taken.size() - 1];
            place(item, box_.groups[group], point);
            if (!std::ranges::equal(point, target)) continue;
            assignment[item.position] = group;
            return;
        }
        throw_unreached();
    }

private:
    // The items that the group can take within both the caps and the box.
    [[nodiscard]] Items fitting(GroupAxes group, CoordinateView caps) const {
        const auto cap = [&](int axis) { return std::min(caps[axis], box_.bounds[axis]); };
        if (group.size != kNoAxis && cap(group.size) == 0) return items_.slice(0, 0);
        return items_.slice(0, std::ranges::upper_bound(items_, cap(group.sum), {}, &Item::value) - items_.begin());
    }

    // Sets `point` to the one reached by giving this item alone to the group.
    static void place(const Item& item, GroupAxes group, Coordinates& point) {
        std::ranges::fill(point, 0);
        point[group.sum] = item.value;
        if (group.size != kNoAxis) point[group.size] = 1;
    }

    Items items_;
    Box box_;
    RunContext run_;
};

class SumsetOf final : public SumsetExpression {
public:
    SumsetOf(int64_t count, OperandFactory operands, Coordinates bounds, bool parallel, RunContext run)
        : count_(count), operands_(std::move(operands)), bounds_(std::move(bounds)), parallel_(parallel), run_(run) {}

    [[nodiscard]] PointSet sums(CoordinateView caps) const override {
        const Coordinates capped = lesser_of(caps, bounds_);
        if (count_ == 0) return origin();
        if (!parallel_) return sumset_of_range(0, count_, capped);
        std::vector<std::optional<PointSet>> parts(count_);
        for_each_operand(count_, capped, run_.budget,
                         [&](int64_t index) { parts[index] = operands_(index)->sums(capped); });
        return fold(0, count_, capped, [&](int64_t index) { return std::move(*parts[index]); });
    }

    void recover(CoordinateView point, Assignment& assignment) const override {
        if (!lies_within(point, bounds_)) throw_unreached();
        recover_in_range(0, count_, point, assignment);
    }

private:
    [[nodiscard]] PointSet origin() const {
        const Coordinates zeros(bounds_.size());
        PointSetBuilder points(zeros, 1, run_.budget);
        points.add(zeros);
        return std::move(points).finish();
    }

    template <class Part>
    PointSet fold(int64_t begin, int64_t end, CoordinateView caps, Part part) const {
        PointSet total = part(begin);
        for (int64_t index = begin + 1; index < end; ++index) {
            total = sumset(total, part(index), caps, run_.budget, run_.control.sumsets);
        }
        return total;
    }

    [[nodiscard]] PointSet sumset_of_range(int64_t begin, int64_t end, CoordinateView caps) const {
        return fold(begin, end, caps, [&](int64_t index) { return operands_(index)->sums(caps); });
    }

    // Splits the point between the two halves of the operands, and recovers each part from its half. split_at frees its
    // tables before the recursion goes on, so memory does not pile up with the depth.
    void recover_in_range(int64_t begin, int64_t end, CoordinateView point, Assignment& assignment) const {
        if (is_origin(point)) return;
        if (begin == end) throw_unreached();
        if (begin + 1 == end) return operands_(begin)->recover(point, assignment);
        const int64_t middle = (begin + end) / 2;
        const std::optional<Split> split = split_at(begin, middle, end, point);
        if (!split) throw_unreached();
        recover_in_range(begin, middle, split->first, assignment);
        recover_in_range(middle, end, split->second, assignment);
    }

    [[nodiscard]] std::optional<Split> split_at(int64_t begin, int64_t middle, int64_t end,
                                                CoordinateView point) const {
        const PointSet second = sumset_of_range(middle, end, point);
        if (second.contains(point)) return Split{Coordinates(point.size()), {point.begin(), point.end()}};
        return split_between(sumset_of_range(begin, middle, point), second, point, run_.budget);
    }

    int64_t count_;
    OperandFactory operands_;
    Coordinates bounds_;
    bool parallel_;
    RunContext run_;
};

class UnionOf final : public SumsetExpression {
public:
    UnionOf(int64_t count, OperandFactory operands, RunContext run)
        : count_(count), operands_(std::move(operands)), run_(run) {}

    [[nodiscard]] PointSet sums(CoordinateView caps) const override {
        BitTable all(Coordinates(caps.size()), run_.budget);
        std::mutex mutex;
        for_each_operand(count_, caps, run_.budget, [&](int64_t index) {
            const PointSet part = operands_(index)->sums(caps);
            const std::scoped_lock lock(mutex);
            Coordinates bounds = all.bounds();
            std::ranges::transform(bounds, part.bounds(), bounds.begin(), std::ranges::max);
            all = PointSet(std::move(all)).to_table(std::move(bounds), run_.budget);
            part.copy_into(all, run_.budget);
        });
        return PointSet(std::move(all));
    }

    void recover(CoordinateView point, Assignment& assignment) const override {
        for (int64_t index = 0; index < count_; ++index) {
            const ExpressionPtr operand = operands_(index);
            if (!operand->sums(point).contains(point)) continue;
            return operand->recover(point, assignment);
        }
        throw_unreached();
    }

private:
    int64_t count_;
    OperandFactory operands_;
    RunContext run_;
};

}  // namespace

ExpressionPtr one_of(const Items& items, const Box& box, RunContext run) {
    return std::make_unique<OneOf>(items, box, run);
}

ExpressionPtr sumset_of(int64_t count, OperandFactory operands, const Box& box, RunContext run) {
    return std::make_unique<SumsetOf>(count, std::move(operands), box.bounds, false, run);
}

ExpressionPtr parallel_sumset_of(int64_t count, OperandFactory operands, const Box& box, RunContext run) {
    return std::make_unique<SumsetOf>(count, std::move(operands), box.bounds, true, run);
}

ExpressionPtr union_of(int64_t count, OperandFactory operands, RunContext run) {
    return std::make_unique<UnionOf>(count, std::move(operands), run);
}

void throw_unreached() {
    throw std::invalid_argument("the point is not in the table");
}

}  // namespace kss::paper
