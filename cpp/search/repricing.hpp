// When a node of the cover search should solve the pattern program of what is left.
#pragma once

#include "search/pattern_program.hpp"

namespace kss {

// Kept per depth. A node is priced afresh where that has lately cost much less than searching below one.
class Repricing {
public:
    [[nodiscard]] bool pays(const Instance& instance) const {
        const int64_t rows = instance.runs() + instance.kinds();
        const int64_t cost = pricing_work_ > 0 ? pricing_work_ : 40 * rows * rows;
        return rows <= tuning::kMostRepricedRows && search_work_ > 2 * cost;
    }
    void note_search(int64_t work) { search_work_ += (work - search_work_) / 8; }

    // Nothing if the remainder is refuted. `patterns` are all that it can use.
    std::optional<Losses> solve(const Frame& frame, const Remainder& remainder, const PatternList& patterns,
                                Meter& meter) {
        Meter own(kHuge);
        PatternProgram program(frame, remainder, patterns, own);
        PatternProgram::State state = PatternProgram::State::running;
        while (state == PatternProgram::State::running) {
            state = program.solve_over(patterns, own);
        }
        own.spend(60 * patterns.size());
        pricing_work_ += (own.spent() - pricing_work_) / (pricing_work_ == 0 ? 1 : 4);
        meter.spend(own.spent());
        return state == PatternProgram::State::solved ? std::optional(program.losses()) : std::nullopt;
    }

private:
    int64_t search_work_ = 0;  // running means
    int64_t pricing_work_ = 0;
};

}  // namespace kss
