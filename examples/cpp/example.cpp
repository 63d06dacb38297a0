#include <iostream>
#include <ksubsetsum/solver/solve.hpp>

int main() {
    const kss::Problem problem{.values = {3, 34, 4, 12, 5, 2}, .groups = {{.sum = {8, 8}}, {.sum = {18, 18}}}};
    kss::Budget budget({.seconds = 10, .threads = 2});
    const kss::Outcome outcome = kss::solve(problem, {}, budget);
    for (const int group : outcome.assignment.value()) {
        std::cout << group << '\n';  // for each value in turn; -1 if it is unused
    }
}
