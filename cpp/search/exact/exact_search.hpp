// A complete search for the answers within a frame.
#pragma once

#include <memory>

#include "core/work_counter.hpp"
#include "search/state/goal_windows.hpp"

namespace kss {

// Rules that discard answers as long as an equally good one remains. Off, a prover finds every answer exactly once.
enum class Pruning : std::uint8_t { off, on };

class ExactSearch {
public:
    virtual ~ExactSearch() = default;

    // After Step::found it goes on to further answers. It keeps its tables within `memory_bytes` bytes.
    virtual Step run(int64_t memory_bytes, WorkCounter& counter) = 0;
    [[nodiscard]] virtual Assignment answer() const = 0;
    // Goes on under a harder goal, unless it is tied to this one: what it has discarded might be needed there.
    virtual void tighten_goal(const GoalWindows& windows) = 0;
    [[nodiscard]] virtual bool depends_on_goal() const = 0;
    // Hands part of what is left to a new prover, if that is worthwhile; both together then keep within `memory_bytes`.
    virtual std::unique_ptr<ExactSearch> split(int64_t memory_bytes) = 0;
};

}  // namespace kss
