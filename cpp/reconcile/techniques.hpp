// The shortcuts of `reconcile`. Tests switch them off, so that the steps behind them run on small ledgers too. The
// number of matches that is proved does not depend on any of them.
#pragma once

#include <array>

#include "core/names.hpp"

namespace kss::reconciling {

struct Techniques {
    bool greedy = true;
    bool counting = true;
    bool minimal_matches = true;
    bool reduction = true;
    bool flow = true;
    bool weighted_flow = true;
    bool dynamic_program = true;
    bool local_search = true;
    bool windows = true;
    bool first_order = true;
    bool rounding = true;  // without it, only a whole solution of an LP is an answer
    bool cuts = true;
    bool long_turns = true;  // without them, the first rounds interrupt every step, and small parts count as long
};

inline constexpr auto kTechniqueNames = std::to_array<Named<bool Techniques::*>>({
    {&Techniques::greedy, "greedy"},
    {&Techniques::counting, "counting"},
    {&Techniques::minimal_matches, "minimal_matches"},
    {&Techniques::reduction, "reduction"},
    {&Techniques::flow, "flow"},
    {&Techniques::weighted_flow, "weighted_flow"},
    {&Techniques::dynamic_program, "dynamic_program"},
    {&Techniques::local_search, "local_search"},
    {&Techniques::windows, "windows"},
    {&Techniques::first_order, "first_order"},
    {&Techniques::rounding, "rounding"},
    {&Techniques::cuts, "cuts"},
    {&Techniques::long_turns, "long_turns"},
});

}  // namespace kss::reconciling
