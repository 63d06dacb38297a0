// The sieve: a quick test that refutes most choices of a cover search without making a node for them.
//
// It solves a simpler problem: are there rows with no bit in common that take all the required bits, and stay within a
// budget of waste and one of cost? node_sieve.hpp says why every answer gives such rows.
//
// It takes the required bits in a fixed order, and goes breadth first. A path waits in the queue of the first bit that
// it lacks. Only the rows in that bit's bucket can extend it, since the others either lack the bit or have an earlier
// one. So all paths in a queue are tried against the same rows, which repays building tables of those that clash with
// each combination of a few bits (the method of the Four Russians). A path then tests 128 rows by a dozen look-ups, and
// hardly any branch depends on the data. Paths do not remember their rows: if one gets through, the cover search makes
// the node after all.
#pragma once

#include <vector>

#include "search/exact/cover/sieve_rows.hpp"

namespace kss {

class CoverSieve {
public:
    // Do any rows complete the path `start`? Each row has `discount` taken off its amounts, and may be used only if
    // they are then from 0 to `most`.
    struct Question {
        SieveRow start;
        Amounts discount;
        Amounts most;
    };
    enum class Verdict : std::uint8_t {
        paused,   // the turn is over; run it again
        refuted,  // no rows do
        unknown,  // some do, or it has given up
    };

    // It gives up once it has passed one of these.
    struct Limits {
        int64_t paths;
        int64_t first_rows;  // those that extend `start` itself
        int64_t bytes;
    };

    void start(const Question& question, const Limits& limits);
    // The rows must stay the same until the verdict.
    Verdict run(const SieveRows& rows, WorkCounter& counter);

    [[nodiscard]] int64_t bytes() const { return bytes_; }

private:
    struct Queue {
        BigVector<SieveRow> paths;
        int64_t size = 0;
        int64_t room = 0;  // the size of `paths`, which is quicker to read here
    };
    // Tries the paths of one queue against the rows of its bucket, one block of rows at a time.
    struct Pass {
        int bit = 0;
        BigVector<SieveRow> rows;
        int64_t row_count = 0;
        std::vector<Amounts> least;  // for each block: the least amounts in it and the later ones
        Amounts most{};              // no path or row has more
        int64_t first_row = 0;       // of the block in hand
        int64_t paths_done = 0;      // with that block
    };
    class Tables;

    void grow(Queue& queue);
    void push(Queue* queues, SieveRow path);
    void extend_plainly(std::span<const SieveRow> paths, std::span<const SieveRow> rows, WorkCounter& counter);
    void extend_by_tables(std::span<const SieveRow> paths, std::span<const SieveRow> rows, const Tables& tables,
                          WorkCounter& counter);
    void open_pass(const SieveRows& rows, int bit, WorkCounter& counter);
    bool continue_pass(Pass& pass, int bits, WorkCounter& counter);

    Question question_{};
    Limits limits_{};
    std::vector<Queue> queues_;  // one for each bit
    // A pass that has made many paths waits until the later queues are empty, which keeps them small. The first `open_`
    // passes are under way, by ascending bit.
    std::vector<Pass> passes_;
    int64_t open_ = 0;
    int next_bit_ = 0;  // from the last open pass up to this bit, the queues are empty
    int64_t paths_left_ = 0;
    int64_t paths_per_spell_ = 0;  // what a pass may make before it waits
    int64_t bytes_ = 0;
};

}  // namespace kss
