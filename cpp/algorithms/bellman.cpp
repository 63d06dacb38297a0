#include "algorithms/bellman.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "algorithms/bundles.hpp"
#include "algorithms/split.hpp"
#include "table/growing_table.hpp"

namespace kss {
namespace {

using Point = std::vector<int64_t>;

Move move_of(const Bundle& bundle, GroupAxes group) {
    return {Step{group.sum, bundle.sum}, group.size == kNoAxis ? Step{} : Step{group.size, bundle.size}};
}

bool is_sum_axis(const Box& box, int axis) {
    return std::ranges::any_of(box.groups, [&](GroupAxes group) { return group.sum == axis; });
}

// One group's own sums, which cap what any sum axis can show. They pay only where they are a small part of the work.
std::optional<Box> ceiling_box(const Box& box) {
    const int last = static_cast<int>(box.bounds.size()) - 1;
    if (last == 0) return std::nullopt;
    const Box single{{std::max(box.bounds[last - 1], box.bounds[last])}, {GroupAxes{}}};
    const int64_t bytes = BitTable::bytes_needed(box.bounds);
    const bool pays = bytes >= kCeilingBytes && bytes / kCeilingShare >= BitTable::bytes_needed(single.bounds);
    return pays ? std::optional(single) : std::nullopt;
}

BitTable table_of(std::span<const Bundle> bundles, const Box& box, Budget& budget, const Enough& enough) {
    BitTable single_sums;
    Ceiling ceiling;
    if (const auto single = ceiling_box(box)) {
        single_sums = table_of(bundles, *single, budget, {});
        const int last = static_cast<int>(box.bounds.size()) - 1;
        if (is_sum_axis(box, last - 1)) ceiling.rows = single_sums.words();
        if (is_sum_axis(box, last)) ceiling.columns = single_sums.words();
    }
    GrowingTable growing(box.bounds, ceiling, budget);
    std::vector<Move> moves(box.groups.size());
    int64_t steps = 0;
    for (const Bundle& bundle : bundles) {
        std::ranges::transform(box.groups, moves.begin(), [&](GroupAxes group) { return move_of(bundle, group); });
        growing.grow(moves);
        if (enough && enough(growing.table(), ++steps)) break;
    }
    return std::move(growing).release();
}

// Finds groups by halving the bundles: the point splits into one that each half reaches, and each is a smaller box.
class Recovery {
public:
    Recovery(std::span<const int64_t> values, const Box& box, Budget& budget)
        : groups_(box.groups),
          budget_(budget),
          bundles_(bundle_items(values, box, budget)),
          assignment_(values.size(), kUnused) {}

    std::optional<Assignment> find(const Point& point) && {
        if (!reach(bundles_.ascending, point)) return std::nullopt;
        return std::move(assignment_);
    }

private:
    bool reach(std::span<const Bundle> bundles, const Point& point) {
        if (std::ranges::all_of(point, [](int64_t coordinate) { return coordinate == 0; })) return true;
        if (bundles.size() <= 1) return !bundles.empty() && place(bundles[0], point);
        std::span<const Bundle> first = bundles.first(bundles.size() / 2);
        std::span<const Bundle> second = bundles.subspan(first.size());
        const std::optional<Split> split = split_between(first, second, point);
        return split && reach(first, split->first) && reach(second, split->second);
    }

    // Shortens a half that reaches the point alone to the bundles that it took.
    std::optional<Split> split_between(std::span<const Bundle>& first, std::span<const Bundle>& second,
                                       const Point& point) {
        const Box box{point, groups_};
        const auto table_until_point = [&](std::span<const Bundle>& half) {
            return table_of(half, box, budget_, [&](const BitTable& table, int64_t steps) {
                if (!table.test(point)) return false;
                half = half.first(steps);
                return true;
            });
        };
        const BitTable first_table = table_until_point(first);
        if (first_table.test(point)) return Split{point, Point(point.size())};
        return find_split(first_table, table_until_point(second), point, budget_);
    }

    bool place(const Bundle& bundle, const Point& point) {
        const auto moved = [&](GroupAxes group) {
            return point[group.sum] != 0 || (group.size != kNoAxis && point[group.size] != 0);
        };
        const auto group = std::ranges::find_if(groups_, moved);
        Point reached(point.size());
        for (const Step step : move_of(bundle, *group)) {
            reached[step.axis] += step.length;
        }
        if (reached != point) return false;
        for (const int32_t item : std::span(bundles_.items).subspan(bundle.first, bundle.size)) {
            assignment_[item] = static_cast<int32_t>(group - groups_.begin());
        }
        return true;
    }

    std::vector<GroupAxes> groups_;
    Budget& budget_;
    Bundles bundles_;
    Assignment assignment_;
};

}  // namespace

BitTable bellman_table(std::span<const int64_t> values, const Box& box, Budget& budget, const Enough& enough) {
    budget.require(bellman_bytes(box, 1));
    const std::vector<Bundle> bundles = bundle_items(values, box, budget).ascending;
    return table_of(bundles, box, budget, [&](const BitTable& table, int64_t steps) {
        budget.report_share(static_cast<double>(steps) / static_cast<double>(bundles.size()));
        return enough && enough(table, steps);
    });
}

std::optional<Assignment> bellman_find(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                                       Budget& budget) {
    if (std::ranges::any_of(point, [](int64_t coordinate) { return coordinate < 0; })) return std::nullopt;
    const Box within{{point.begin(), point.end()}, box.groups};
    budget.require(bellman_bytes(within, 2));
    return Recovery(values, within, budget).find(within.bounds);
}

Assignment bellman_witness(std::span<const int64_t> values, const Box& box, std::span<const int64_t> point,
                           Budget& budget) {
    std::optional<Assignment> assignment = bellman_find(values, box, point, budget);
    if (!assignment) throw std::invalid_argument("no disjoint groups reach this point");
    return std::move(*assignment);
}

int64_t bellman_bytes(const Box& box, int tables) {
    const int64_t table = BitTable::bytes_needed(box.bounds);
    const int64_t ceiling = box.bounds.size() > 1 && table >= kCeilingBytes ? table / kCeilingShare : 0;
    const int64_t growing = saturating_add(GrowingTable::bytes_needed(box.bounds), ceiling);
    return saturating_add(growing, saturating_mul(table, tables - 1));
}

}  // namespace kss
