#include "algorithms/bundles.hpp"

#include <algorithm>

#include "core/order.hpp"
#include "core/work_counter.hpp"

namespace kss {
namespace {

// How many copies of a value all groups together can hold, and the most that any one group can.
struct CopyLimits {
    int64_t all_groups = 0;
    int64_t one_group = 0;
};

CopyLimits copy_limits(int64_t value, const Box& box) {
    CopyLimits limits;
    for (const GroupAxes group : box.groups) {
        // A zero changes nothing in a group whose size is not counted.
        if (value == 0 && group.size == kNoAxis) continue;
        int64_t copies = value == 0 ? kHuge : box.bounds[group.sum] / value;
        if (group.size != kNoAxis) copies = std::min(copies, box.bounds[group.size]);
        limits.all_groups = saturating_add(limits.all_groups, copies);
        limits.one_group = std::max(limits.one_group, copies);
    }
    return limits;
}

// Bundles the `copies` items of one value, which start at Bundles::items[first]. At each size, pairs are joined for as
// long as at least k + 2 bundles of that size are left. The pairs are the bundles of the next size.
void bundle_copies(int64_t value, int64_t first, int64_t copies, const Box& box, std::vector<Bundle>& bundles) {
    const CopyLimits limits = copy_limits(value, box);
    const int64_t groups = std::ssize(box.groups);
    int64_t count = std::min(copies, limits.all_groups);
    for (int64_t size = 1; count > 0 && size <= limits.one_group; size *= 2) {
        const int64_t pairs = std::max<int64_t>(count - groups, 0) / 2;
        for (int64_t kept = count - 2 * pairs; kept > 0; --kept) {
            bundles.push_back({value * size, static_cast<int32_t>(size), static_cast<int32_t>(first)});
            first += size;
        }
        count = pairs;
    }
}

}  // namespace

Bundles bundle_items(std::span<const int64_t> values, const Box& box, Budget& budget) {
    Bundles result{{}, ascending_order(values, budget)};
    WorkCounter counter(budget);
    std::vector<Bundle> bundles;
    bundles.reserve(values.size());
    for (int64_t first = 0, end = 0; first < std::ssize(values); first = end) {
        const int64_t value = values[result.items[first]];
        for (; end < std::ssize(values) && values[result.items[end]] == value; ++end) {
            counter.spend(1);
        }
        bundle_copies(value, first, end - first, box, bundles);
        counter.spend(std::ssize(box.groups));
    }
    std::vector<int64_t> sums(bundles.size());
    std::ranges::transform(bundles, sums.begin(), &Bundle::sum);
    result.ascending.reserve(bundles.size());
    for (const int32_t index : ascending_order(sums, budget)) {
        result.ascending.push_back(bundles[index]);
        counter.spend(1);
    }
    return result;
}

}  // namespace kss
