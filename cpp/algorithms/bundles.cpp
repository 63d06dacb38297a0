#include "algorithms/bundles.hpp"

#include <algorithm>

#include "core/order.hpp"
#include "core/work_counter.hpp"

namespace kss {
namespace {

// How many copies of a value the groups can hold.
struct Room {
    int64_t in_all = 0;
    int64_t in_one = 0;
};

Room room_for(int64_t value, const Box& box) {
    Room room;
    for (const GroupAxes group : box.groups) {
        if (value == 0 && group.size == kNoAxis) continue;
        int64_t copies = value == 0 ? kHuge : box.bounds[group.sum] / value;
        if (group.size != kNoAxis) copies = std::min(copies, box.bounds[group.size]);
        room.in_all = saturating_add(room.in_all, copies);
        room.in_one = std::max(room.in_one, copies);
    }
    return room;
}

// A bundle has k + 1 destinations, counting none, so two of any k + 2 equal bundles share one and can be folded.
void fold(int64_t value, int64_t first, int64_t copies, const Box& box, std::vector<Bundle>& bundles) {
    const Room room = room_for(value, box);
    const int64_t groups = std::ssize(box.groups);
    int64_t count = std::min(copies, room.in_all);
    for (int64_t size = 1; count > 0 && size <= room.in_one; size *= 2) {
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
        fold(value, first, end - first, box, bundles);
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
