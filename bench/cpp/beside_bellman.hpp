// Times one of the paper's algorithms beside Bellman's, and checks that their tables are equal.
#pragma once

#include <cstdio>
#include <string>

#include "algorithms/bellman.hpp"
#include "algorithms/paper.hpp"
#include "timing.hpp"

namespace kss::bench {

struct Instance {
    int64_t items;
    int64_t largest;
    Coordinates sums;
    int64_t size = 0;  // the bound of a size axis for each group, or 0 for none

    [[nodiscard]] std::vector<int64_t> values() const { return random_values(items, largest); }

    [[nodiscard]] Box box() const {
        const auto groups = static_cast<int>(sums.size());
        Box box{Coordinates(size > 0 ? groups : 0, size), {}};
        for (int group = 0; group < groups; ++group) {
            box.groups.push_back({static_cast<int>(box.bounds.size()), size > 0 ? group : kNoAxis});
            box.bounds.push_back(sums[group]);
        }
        return box;
    }
};

// Starts a line of output, and leaves in `control` the counts of the run on one thread.
// `algorithm` takes the values, the box, a Budget and an AlgorithmControl*, and returns the table.
template <class Algorithm>
void time_beside_bellman(const Instance& instance, AlgorithmControl& control, Algorithm algorithm) {
    const std::vector<int64_t> values = instance.values();
    const Box box = instance.box();
    std::string bounds;
    for (const int64_t bound : box.bounds) {
        bounds.append(" ").append(std::to_string(bound));
    }
    Budget one_thread;
    Budget two_threads({.threads = 2});
    BitTable expected;
    BitTable found;
    const double bellman = best_seconds(1, [&] { expected = bellman_table(values, box, one_thread); });
    const double alone = best_seconds(1, [&] { found = algorithm(values, box, one_thread, &control); });
    expect(found == expected, "the table equals Bellman's");
    const double paired = best_seconds(1, [&] { found = algorithm(values, box, two_threads, nullptr); });
    expect(found == expected, "the table equals Bellman's on two threads");
    const auto count = [](int64_t number) { return static_cast<double>(number); };
    const SumsetControl& paths = control.sumsets;
    std::printf("n = %.0f, values to %.0f, bounds%s\n", count(instance.items), count(instance.largest), bounds.c_str());
    std::printf("    %.4f s, two threads %.4f s, Bellman %.4f s; sumsets: %.0f sparse, %.0f shift-or, %.0f FFT; ",
                alone, paired, bellman, count(paths.sparse), count(paths.shift),
                count(paths.single_fft + paths.double_fft));
}

}  // namespace kss::bench
