// A complete search for the answers that meet one goal. Bin completion and the cover search are the two there are. A
// GoalSearch turns one into an engine that optimises.
#pragma once

#include <memory>

#include "core/work_counter.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

class ExactSearch {
public:
    virtual ~ExactSearch() = default;

    // After Step::found it goes on to further answers. If it is exhausted without any, the goal is refuted. It keeps
    // its lists and tables within `memory_bytes`.
    virtual Step run(int64_t memory_bytes, WorkCounter& counter) = 0;
    // The answer just found.
    [[nodiscard]] virtual Assignment answer() const = 0;

    // Goes on from where it is, under a harder goal. That is sound only while depends_on_goal() is false.
    virtual void tighten_goal(const GoalWindows& windows) = 0;
    // Whether it must start over for a harder goal. That is so once dominance has discarded an answer in favour of
    // another that meets this goal but may not meet a harder one. A search may also say so because starting over is
    // quicker.
    [[nodiscard]] virtual bool depends_on_goal() const = 0;

    // Whether it has paused because it needs more memory than it was given. It can go on, but would take more still.
    [[nodiscard]] virtual bool outgrew_memory() const { return false; }

    // Hands part of what is left to a new search, or returns null if that is not worthwhile. The two together then keep
    // within `memory_bytes`.
    virtual std::unique_ptr<ExactSearch> split(int64_t memory_bytes) = 0;
};

}  // namespace kss
