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

// It keeps nothing between calls but its buffers.
class Sieve {
public:
    // Whether no rows complete the path `start`. Each row has `discount` taken off its amounts, and may be used only if
    // they are then from 0 to `most`. It gives up, and returns false, once it has made about `most_paths` paths.
    struct Question {
        SieveRow start;
        Amounts discount;
        Amounts most;
        int64_t most_paths;
    };
    bool refutes(const SieveRows& rows, const Question& question, WorkCounter& counter);

    [[nodiscard]] int64_t bytes() const;

private:
    struct Queue {
        BigVector<SieveRow> paths;
        int64_t size = 0;
    };
    class Tables;

    void push(SieveRow path);
    void extend_plainly(std::span<const SieveRow> paths, std::span<const SieveRow> rows, WorkCounter& counter);
    void extend_by_tables(std::span<const SieveRow> paths, std::span<const SieveRow> rows, const Tables& tables,
                          WorkCounter& counter);
    bool extend(const SieveRows& all, int bucket, const Question& question, WorkCounter& counter);

    std::vector<Queue> queues_;  // one for each bit
    BigVector<SieveRow> rows_;
    std::vector<Amounts> least_;  // for each block of rows_: the least amounts in it and the later ones
    int64_t paths_left_ = 0;
};

}  // namespace kss
