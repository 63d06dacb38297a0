// A table seen as lines of consecutive words: its rows if they are long, else the planes of its last two axes. Each
// line records its live range, outside which all bits are still zero, and its settled range, in which every cell that
// can ever be set already is. An update of a line covers only the span that its sources' live ranges move into, and
// skips the line's settled range.
#pragma once

#include <span>
#include <vector>

#include "core/work_counter.hpp"
#include "table/bit_table.hpp"

namespace kss {

// Which coordinates can ever occur on the last axis but one (`rows`) and on the last (`columns`), one bit each. An
// empty span allows all. Words count as settled once they hold every cell that this allows.
struct Ceiling {
    std::span<const Word> rows{};
    std::span<const Word> columns{};
};

// One source of an update: the line `back` lines before the target, moved up by `bits` bits.
struct Feed {
    int64_t back = 0;
    int64_t bits = 0;
    bool shifts_columns = false;  // whether it moves along the last axis; true of at most one feed in an update
};

class Lines {
public:
    // One thread's scratch space.
    struct Worker {
        WorkCounter counter;
        std::vector<int64_t> position{};  // of the line, on the outer axes
        std::vector<Feed> feeds{};
        std::vector<const Word*> plain{};
    };

    // The table must hold the origin alone. It and the ceiling must outlive this.
    Lines(BitTable& table, Ceiling ceiling, Budget& budget);

    // The number of outer axes: the leading axes, whose coordinates select a line.
    [[nodiscard]] static int outer_axes(std::span<const int64_t> bounds);
    [[nodiscard]] static int64_t count_in(std::span<const int64_t> bounds);
    [[nodiscard]] static int64_t bytes_needed(std::span<const int64_t> bounds);

    [[nodiscard]] int64_t count() const { return states_.size(); }
    [[nodiscard]] int64_t words_each() const { return line_words_; }
    [[nodiscard]] bool settled(int64_t line) const { return states_[line].settled.size() == line_words_; }

    // Records a bit that was set in the first line without an update.
    void note_set(int64_t bit) { states_[0].live.cover({bit, bit + 1}); }

    // Call this before updates in which a feed moves by `columns` along the last axis.
    void prepare_shift(int64_t columns);

    // ORs each of worker.feeds into the line. A feed from the line itself gives the bits that it had before the call.
    void update(int64_t line, Worker& worker);

private:
    struct Range {
        int64_t begin = 0;
        int64_t end = 0;

        [[nodiscard]] int64_t size() const { return end - begin; }
        void cover(Range other);
    };

    struct State {
        Range live;     // bits; all outside are zero
        Range settled;  // words, in whole units; all inside equal the ceiling
    };

    void or_feeds(Word* line, Range words, Worker& worker) const;
    void or_in_waves(Word* target, const Sources& sources, int64_t count, int64_t wave, WorkCounter& counter) const;
    void widen_settled(const Word* line, State& state, WorkCounter& counter) const;
    [[nodiscard]] Range settled_around(const Word* line, Range words, WorkCounter& counter) const;
    [[nodiscard]] bool unit_at_ceiling(const Word* line, int64_t first) const;

    const Kernels& kernels_ = kernels();
    Word* words_;
    Ceiling ceiling_;
    int64_t row_words_;
    Word last_word_mask_;
    bool planes_;
    int64_t unit_words_;  // the words that settle together: a row of a plane, or a vector of a long row
    Buffer<State> states_;
    int64_t line_words_;
    // A plane is shifted as one string of bits. This mask clears the bits that cross from one row into the next, or
    // pass the last axis's bound.
    std::vector<Word> shift_mask_;
};

}  // namespace kss
