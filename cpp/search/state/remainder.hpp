// What is still to be decided after some groups: the free items and the open groups.
#pragma once

#include <vector>

#include "search/state/free_items.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

struct Remainder {
    PathTotals path;
    FreeItems free;
    std::vector<int32_t> open;  // groups per kind

    static Remainder whole(const Instance& instance) { return {{}, FreeItems(instance), instance.kind_counts()}; }
};

}  // namespace kss
