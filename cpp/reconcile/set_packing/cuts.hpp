// Rows that the search adds: Chvatal-Gomory cuts, and the limits of a branch.
//
// Add up the rows with any weights from 0 up, and round every coefficient and the capacity down. No whole solution
// breaks the result. The weights are the fractional parts of a row of the inverse of the LP's basis (Gomory, 1958).
// They are rounded to integers first, so a cut is valid however inaccurate that inverse is.
//
// A long part has many places where the LP is fractional. Branching on them all would multiply the cases, while cuts
// mend them side by side.
#pragma once

#include "reconcile/set_packing/set_system.hpp"

namespace kss::reconciling {

struct AddedRow {
    std::vector<Incidence::Entry> entries;
    int32_t capacity;
    bool is_cut;

    bool operator==(const AddedRow&) const = default;
};

// Cuts that the stored solution of the LP breaks. Throws OutOfMemory.
std::vector<AddedRow> gomory_cuts(const SetSystem& sets, WorkCounter& counter);

// A copy with these rows, and without the cuts that the last LP did not need. Throws OutOfMemory.
SetSystem with_rows(const SetSystem& sets, std::span<const AddedRow> added, WorkCounter& counter);

}  // namespace kss::reconciling
