#include "reconcile/lines/ambiguity.hpp"

#include <algorithm>

#include "reconcile/lines/sweep.hpp"

namespace kss::reconciling {

void Ambiguity::examine(const Answer& answer, int64_t turn, Budget& budget) {
    std::vector<const ClassMatch*> open;
    for (const ClassMatch& match : answer) {
        open.push_back(&match);
    }
    std::vector<bool> wanted;
    for (int64_t size = 2; turn > 0; ++size) {
        budget.check();
        std::erase_if(open, [&](const ClassMatch* match) { return is_ambiguous(*match) || is_certain(*match); });
        if (open.empty()) return;
        wanted.assign(classes_.size(), false);
        for (const ClassMatch* match : open) {
            for (const int32_t member : match->classes) {
                wanted[member] = known_[member].searched < size && size <= std::ssize(match->classes);
            }
        }
        AnchorSweep sweep(classes_, size, MatchFinder::Scope::around);
        sweep.run("ambiguity", turn, budget, [&](int64_t, int32_t anchor, MatchFinder& finder, WorkCounter& counter) {
            if (!wanted[anchor]) return true;
            int matches = known_[anchor].matches;
            const Step step = finder.find(anchor, counter, [&](std::span<const int32_t>) { return ++matches < 2; });
            if (step != Step::paused) known_[anchor] = {size, matches};
            return step != Step::paused;
        });
    }
}

bool Ambiguity::is_ambiguous(const ClassMatch& match) const {
    return std::ranges::any_of(match.classes, [&](int32_t member) {
        return std::ssize(std::ranges::equal_range(match.classes, member)) < classes_.counts()[member] ||
               (known_[member].matches > 1 && known_[member].searched <= std::ssize(match.classes));
    });
}

bool Ambiguity::is_certain(const ClassMatch& match) const {
    const auto is_searched = [&](int32_t member) { return known_[member].searched >= std::ssize(match.classes); };
    return std::ranges::all_of(match.classes, is_searched) && !is_ambiguous(match);
}

}  // namespace kss::reconciling
