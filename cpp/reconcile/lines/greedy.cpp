#include "reconcile/lines/greedy.hpp"

#include <algorithm>

#include "reconcile/lines/finder.hpp"

namespace kss::reconciling {

void add_greedily(const Classes& classes, int64_t size, int64_t tolerance, Answer& answer, WorkCounter& counter) {
    std::vector<int32_t> left = classes.left_by(answer);
    counter.spend(100 + 4 * int64_t{classes.size()});
    MatchFinder finder(classes, left, size, tolerance, MatchFinder::Scope::later);
    const MatchFinder::Visit take = [&](std::span<const int32_t> members) {
        int32_t times = left[members.front()];
        for (const int32_t member : members) {
            times =
                std::min(times, left[member] / static_cast<int32_t>(std::ranges::equal_range(members, member).size()));
        }
        for (const int32_t member : members) {
            left[member] -= times;
        }
        answer.push_back({{members.begin(), members.end()}, times});
        return false;
    };
    for (int32_t anchor = 0; anchor < classes.size() && !counter.turn_over();) {
        if (left[anchor] == 0 || finder.find(anchor, counter, take) != Step::found) ++anchor;
    }
}

}  // namespace kss::reconciling
