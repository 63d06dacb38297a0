// The items that a group may take, one by one in descending order, as a SubsetEnumerator reads them.
#pragma once

#include <span>
#include <vector>

#include "search/state/instance.hpp"

namespace kss {

struct AvailableItems {
    struct Slot {
        int32_t run;
        int32_t run_start;  // the positions here of the first item of that run, and of the next run
        int32_t run_end;
    };
    static constexpr int64_t kBytesPerItem = sizeof(Slot) + sizeof(int64_t);

    SortedValues values;
    std::vector<Slot> slots;

    // Takes counts[run] items of each run from `first_run` on.
    void assign(const Instance& instance, std::span<const int32_t> counts, int32_t first_run = 0) {
        values.clear();
        slots.clear();
        values.reserve(instance.items());
        slots.reserve(instance.items());
        for (int32_t run = first_run; run < instance.runs(); ++run) {
            const auto start = static_cast<int32_t>(slots.size());
            for (int32_t copy = 0; copy < counts[run]; ++copy) {
                values.append(instance.run_value(run));
                slots.push_back({run, start, start + counts[run]});
            }
        }
    }
    // Takes these values, which are in descending order. The run of each is the position of its first equal.
    void assign_values(std::span<const int64_t> descending) {
        values.clear();
        slots.clear();
        for (int32_t start = 0, end = 0; start < std::ssize(descending); start = end) {
            while (end < std::ssize(descending) && descending[end] == descending[start]) {
                values.append(descending[end++]);
            }
            slots.resize(end, {start, start, end});
        }
    }

    [[nodiscard]] int32_t size() const { return static_cast<int32_t>(slots.size()); }
};

}  // namespace kss
