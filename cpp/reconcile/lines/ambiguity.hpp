// Decides which matches are ambiguous: those with a line that is also in another possible match of no more lines.
//
// A match that leaves out a line of one of its classes is ambiguous, as that line could stand in. Any other match has
// all the lines of its classes, so it is ambiguous exactly if one of them is in a second match. That is searched for
// directly, from the smallest size up, so it does not depend on what the packing has listed or dropped. What is learnt
// about a class holds for every answer, and is kept.
#pragma once

#include "reconcile/lines/classes.hpp"

namespace kss::reconciling {

class Ambiguity {
public:
    explicit Ambiguity(const Classes& classes) : classes_(classes), known_(classes.size()) {}

    // Searches until every match of the answer is decided or `turn` is used up.
    void examine(const Answer& answer, int64_t turn, Budget& budget);
    // False for a match that is ambiguous, or not decided yet.
    [[nodiscard]] bool is_certain(const ClassMatch& match) const;

private:
    struct Knowledge {
        int64_t searched = 1;  // up to this size
        int matches = 0;       // found so far. The search ends for good at the size that gives a second one.
    };

    [[nodiscard]] bool is_ambiguous(const ClassMatch& match) const;

    const Classes& classes_;
    std::vector<Knowledge> known_;
};

}  // namespace kss::reconciling
