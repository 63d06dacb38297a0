// What every benchmark needs: a clock, seeded values, and a way to fail when its result is wrong.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <vector>

#include "core/random.hpp"

namespace kss::bench {

// The seconds taken by the fastest of `runs` calls.
template <class Call>
double best_seconds(int runs, Call call) {
    double best = std::numeric_limits<double>::infinity();
    for (int run = 0; run < runs; ++run) {
        const auto start = std::chrono::steady_clock::now();
        call();
        best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return best;
}

// `count` values from 1 to `largest`.
inline std::vector<int64_t> random_values(int64_t count, int64_t largest, uint64_t seed = 1) {
    Random random(seed);
    std::vector<int64_t> values(count);
    std::ranges::generate(values, [&] { return random.between(1, largest); });
    return values;
}

// Ends the benchmark with a failure unless the claim holds.
inline void expect(bool holds, const char* claim) {
    if (holds) return;
    std::fprintf(stderr, "wrong result: expected that %s\n", claim);
    std::exit(EXIT_FAILURE);
}

}  // namespace kss::bench
