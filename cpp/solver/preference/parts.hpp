// Splits a packing into parts that can be repacked one without the other.
#pragma once

#include <vector>

#include "core/work_counter.hpp"

namespace kss::cutting {

// Items of two parts can neither share a bin, nor draw on the same limited stock.
struct Parts {
    std::vector<int32_t> of_bin;
    std::vector<std::vector<int32_t>> kinds;  // for each part, those in stock that some item of it may use
    std::vector<int64_t> weights;             // for each part, its values with a kerf each
};

Parts parts_of(const Problem& problem, const Outcome& outcome, WorkCounter& counter);

}  // namespace kss::cutting
