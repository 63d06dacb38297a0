// Solves the set packing problem of the listed matches, part by part and on all threads.
//
// Each part goes to the first subsolver that can finish it: the flow, then the dynamic program, and both meet the
// preferences exactly. The others take turns of branch and cut, beside two heuristics that also serve the preferences.
// A part's share of a turn depends only on its size, so the result does not depend on the threads or the clock.
#pragma once

#include "core/random.hpp"
#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

class SetPacker {
public:
    // Starts from the suggested amounts. Throws OutOfMemory.
    SetPacker(const SetSystem& sets, const Techniques& techniques, Random random, Budget& budget);

    // Looks for more matches by local search alone.
    void explore(int64_t turn);
    // Works on the parts that are not proved. If it throws Stopped, what it has found is kept.
    void advance(int64_t turn);

    // Whether another turn could change anything.
    [[nodiscard]] bool is_open() const;
    [[nodiscard]] Packed result() const;

private:
    struct Part {
        SetSystem sets;  // whose amounts are those of `best`
        Packed best{.solution = {}, .bound = kHuge};
        Cost cost{};
        bool is_done = false;      // it is proved, and its preferences need no heuristic
        bool is_windowed = false;  // since its solution last changed
        bool is_polished = false;  // likewise
        int starved_turns = 0;     // in which branch and cut lacked memory or depth

        [[nodiscard]] bool is_open() const;
        [[nodiscard]] int64_t weight() const;
        void adopt(const Solution& solution);
        void tighten(int64_t bound);
    };
    enum class Subsolver : std::uint8_t { flow, dynamic_program, branch_and_cut, windows, walk, polish };
    struct Task;

    [[nodiscard]] bool applies(Subsolver subsolver, const Part& part) const;
    void run(std::initializer_list<Subsolver> subsolvers, int64_t turn);
    void run_flows(Task& task, WorkCounter& counter) const;
    void perform(Task& task, Random random) const;

    const Techniques& techniques_;
    Random random_;
    Budget& budget_;
    Solution taken_;
    std::vector<Part> parts_;  // the largest first
    int64_t turns_ = 0;
};

}  // namespace kss::reconciling
