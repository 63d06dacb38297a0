// Splits the items of two bins between them again, without harm to any rule.
//
// An *exchange* is a few items that change sides together: one that no rule holds back, two of one category, or a chain
// of items that must stay apart (a Kempe chain). Exchanges are drawn so that every choice among them keeps the rules.
// Each then acts as one item of its net value, and the Resplitter chooses.
#pragma once

#include <vector>

#include "search/rules/ruled_split.hpp"

namespace kss {

class Exchanges {
public:
    // `most` is the most that a request will ask to be drawn.
    Exchanges(const Instance& instance, RuledSplit& split, int64_t most);
    // The resplitter points into it.
    Exchanges(const Exchanges&) = delete;
    Exchanges& operator=(const Exchanges&) = delete;

    // As Resplitter::resplit. The split takes care of the sizes.
    void resplit(int32_t first, int32_t second, Resplitter::Request request, Random& random, WorkCounter& counter);

private:
    // Of one tally, in the direction of the first bin.
    struct Flow {
        int64_t round = -1;  // in which the rest was set
        Window free{};       // what the exchanges drawn so far leave for any others
        int64_t chain = 0;   // that of the exchange being drawn
    };

    [[nodiscard]] bool can_join(int32_t item) const;
    void join(int32_t item);
    void draw_from(int32_t item, Random& random, WorkCounter& counter);

    const Instance& instance_;
    RuledSplit& split_;
    std::vector<int64_t> values_;  // of the exchanges
    Resplitter resplitter_;

    int64_t round_ = 0;
    std::array<int32_t, 2> sides_{};
    std::vector<Flow> flows_;
    std::vector<int64_t> drawn_in_;  // for each item, the last round in which it was
    std::vector<int32_t> touched_;   // the tallies of the exchange being drawn
    Lists exchanges_;
    std::array<Bin, 2> bins_;  // of exchanges: each lies on the side that it would take value from
    std::vector<char> was_first_;
};

}  // namespace kss
