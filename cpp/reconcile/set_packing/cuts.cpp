#include "reconcile/set_packing/cuts.hpp"

#include <cmath>

#include "lp/basis_factors.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

// Every number up to 16 divides it, so the usual weights are exact.
constexpr int64_t kWeightDenominator = 720'720;

// The rounded sum of rows with these weights, if the LP's solution breaks it. `sums` is all zero before and after.
std::optional<AddedRow> cut_from(const SetSystem& sets, const Incidence& incidence, std::span<const double> weights,
                                 std::vector<int64_t>& sums, WorkCounter& counter) {
    std::vector<std::pair<int32_t, int64_t>> terms;
    for (int32_t row = 0; row < sets.height(); ++row) {
        if (weights[row] == 0 || !std::isfinite(weights[row])) continue;
        const double fraction = weights[row] - std::floor(weights[row]);
        const int64_t weight = std::llround(fraction * kWeightDenominator) % kWeightDenominator;
        if (weight > 0) terms.emplace_back(row, weight);
    }
    if (std::ssize(terms) > tuning::kMostRowsPerCut) return std::nullopt;
    int64_t capacity = 0;
    std::vector<int32_t> touched;
    for (const auto& [row, weight] : terms) {
        counter.spend(10 * std::ssize(incidence[row]));
        capacity += weight * sets.rows[row].capacity;
        for (const auto [column, copies] : incidence[row]) {
            if (sums[column] == 0) touched.push_back(column);
            sums[column] += weight * copies;
        }
    }
    capacity /= kWeightDenominator;
    AddedRow cut{{}, static_cast<int32_t>(capacity), true};
    double used = 0;
    for (const int32_t column : touched) {
        const auto copies = static_cast<int32_t>(std::exchange(sums[column], 0) / kWeightDenominator);
        if (copies > 0) cut.entries.push_back({column, copies});
        used += copies * sets.columns[column].amount;
    }
    // No row holds more than a class can, which keeps the sums of prices within 64 bits.
    if (capacity > kMaxItems || used < cut.capacity + tuning::kLeastViolation) return std::nullopt;
    return cut;
}

}  // namespace

std::vector<AddedRow> gomory_cuts(const SetSystem& sets, WorkCounter& counter) {
    const Reservation memory = counter.budget().reserve(4 * sets.bytes());
    const Incidence incidence(sets, counter);
    SparseMatrix matrix;
    std::vector<int32_t> basic;
    for (int32_t row = 0; row < sets.height(); ++row) {
        const SparseMatrix::Entry unit{row, 1};
        matrix.add_column({&unit, 1});
        if (sets.rows[row].basic) basic.push_back(row);
    }
    std::vector<double> amounts(sets.height());
    std::vector<SparseMatrix::Entry> entries;
    for (int32_t column = 0; column < sets.width(); ++column) {
        if (!sets.columns[column].basic) continue;
        entries.clear();
        for (const auto [row, copies] : sets.entries(column)) {
            entries.push_back({row, static_cast<float>(copies)});
        }
        basic.push_back(matrix.columns());
        matrix.add_column(entries);
        amounts.push_back(sets.columns[column].amount);
    }
    BasisFactors factors;
    std::vector<int32_t> basis(sets.height());
    counter.spend(factors.factorise(matrix, basic, basis));

    std::vector<AddedRow> cuts;
    std::vector<int64_t> sums(sets.width());
    std::vector<double> weights;
    for (int32_t place = 0; place < sets.height() && !counter.turn_over(); ++place) {
        if (fractional_part(amounts[basis[place]]) == 0) continue;
        weights.assign(sets.height(), 0);
        weights[place] = 1;
        factors.solve_transposed<double>(weights);
        counter.spend(factors.solve_work() + 2 * int64_t{sets.height()} + std::ssize(cuts));
        std::optional<AddedRow> cut = cut_from(sets, incidence, weights, sums, counter);
        if (cut && std::ranges::find(cuts, *cut) == cuts.end()) cuts.push_back(std::move(*cut));
    }
    return cuts;
}

SetSystem with_rows(const SetSystem& sets, std::span<const AddedRow> added, WorkCounter& counter) {
    int64_t entry_count = sets.entry_count();
    for (const AddedRow& row : added) {
        entry_count += std::ssize(row.entries);
    }
    SetSystem copy(sets.height() + std::ssize(added), sets.width(), entry_count, counter.budget());
    const Reservation memory = counter.budget().reserve(copy.bytes());
    std::vector<int32_t> new_row;
    for (const SetSystem::Row& row : sets.rows) {
        new_row.push_back(row.is_cut && row.basic ? -1 : copy.height());
        if (new_row.back() >= 0) copy.rows.push_back(row);
    }
    std::vector<std::vector<SetSystem::Entry>> added_to(sets.width());
    for (const AddedRow& row : added) {
        counter.spend(30 * std::ssize(row.entries));
        for (const auto [column, copies] : row.entries) {
            added_to[column].push_back({copy.height(), copies});
        }
        copy.rows.push_back({.capacity = row.capacity, .is_cut = row.is_cut});
    }
    std::vector<SetSystem::Entry> entries;
    for (int32_t column = 0; column < sets.width(); ++column) {
        counter.spend(30);
        entries.clear();
        for (const auto [row, copies] : sets.entries(column)) {
            if (new_row[row] >= 0) entries.push_back({new_row[row], copies});
        }
        entries.insert(entries.end(), added_to[column].begin(), added_to[column].end());
        copy.add_column(sets.columns[column], entries);
    }
    KSS_ASSERT(copy.known_fits());
    return copy;
}

}  // namespace kss::reconciling
