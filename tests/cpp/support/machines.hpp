// Runs a test body under every instruction set of this machine, on one thread and on two.
#pragma once

#include <doctest/doctest.h>

#include <string>

#include "core/budget.hpp"
#include "table/kernels.hpp"

namespace kss::testing {

// Calls body(budget). It leaves the widest set in use.
template <class Body>
void on_every_machine(Body body) {
    for (const std::string_view name : available_instruction_sets()) {
        use_instruction_set(name);
        for (const int threads : {1, 2}) {
            INFO(std::string(name), " on ", threads, " threads");
            Budget budget({.threads = threads});
            body(budget);
        }
    }
}

}  // namespace kss::testing
