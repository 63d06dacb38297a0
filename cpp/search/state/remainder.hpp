// What is still to be decided after some groups: the free items and the open groups.
#pragma once

#include <span>
#include <vector>

#include "search/state/free_items.hpp"
#include "search/state/goal_windows.hpp"
#include "search/state/pattern_list.hpp"

namespace kss {

struct Remainder {
    PathTotals path;
    FreeItems free;
    std::vector<int32_t> open;  // groups per kind

    static Remainder whole(const Instance& instance) { return {{}, FreeItems(instance), instance.kind_counts()}; }

    // Gives the pattern to a group of its kind. False, with nothing changed, if there is none or an item is not free.
    bool fill(const PatternList::Entry& entry, std::span<const int32_t> pattern) {
        if (open[entry.kind] == 0 || !free.contains(pattern)) return false;
        --open[entry.kind];
        free.take(pattern);
        path = path.with_filled(entry.sum, entry.size);
        return true;
    }
};

}  // namespace kss
