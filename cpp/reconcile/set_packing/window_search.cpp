#include "reconcile/set_packing/window_search.hpp"

#include "reconcile/attempt.hpp"
#include "reconcile/set_packing/branch_and_cut.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

// The choice among these columns, while all others stay as they are in `current`. Their ids are their places.
SetSystem window_of(const SetSystem& sets, std::span<const int32_t> columns, const Selection& current,
                    WorkCounter& counter) {
    Window rows{kHuge, 0};
    int64_t entry_count = 0;
    for (const int32_t column : columns) {
        const std::span<const SetSystem::Entry> entries = sets.entries(column);
        rows = {std::min<int64_t>(rows.low, entries.front().row), std::max<int64_t>(rows.high, entries.back().row)};
        entry_count += std::ssize(entries);
    }
    const auto first_row = static_cast<int32_t>(rows.low);
    counter.spend(10 * (rows.high - rows.low + entry_count));
    SetSystem window(rows.high - rows.low + 1, std::ssize(columns), entry_count, counter.budget());
    for (int32_t row = first_row; row <= rows.high; ++row) {
        window.rows.push_back({.capacity = current.room(row), .basic = current.room(row) > 0});
    }
    std::vector<SetSystem::Entry> entries;
    for (const int32_t place : columns) {
        entries.clear();
        for (const auto [row, copies] : sets.entries(place)) {
            entries.push_back({row - first_row, copies});
            window.rows[row - first_row].capacity += copies * current.times(place);
        }
        SetSystem::Column column = sets.columns[place];
        column.id = place;
        column.known = 0;
        column.amount = current.times(place);
        column.basic = current.times(place) > 0;
        window.add_column(column, entries);
    }
    return window;
}

void swap_columns(Selection& current, const Solution& leaving, const Solution& joining) {
    for (const Use& use : leaving.uses) {
        current.add(use.id, -use.times);
    }
    for (const Use& use : joining.uses) {
        current.add(use.id, use.times);
    }
}

}  // namespace

Solution improve_by_windows(const SetSystem& sets, int64_t width, const Techniques& techniques, Random random,
                            WorkCounter& counter) {
    const Reservation memory = counter.budget().reserve(sets.bytes());
    Selection current(sets);
    current.round(counter);
    const std::vector<int32_t> order = sets.columns_by_first_row(counter);
    const int64_t step = width / 2;
    const int64_t windows = std::max<int64_t>(ceil_div(sets.width(), step) - 1, 1);
    const auto improve = [&](int64_t first) {
        std::vector<int32_t> columns(order.begin() + first,
                                     order.begin() + std::min<int64_t>(first + width, sets.width()));
        std::ranges::sort(columns);
        const SetSystem window = window_of(sets, columns, current, counter);
        Solution old;
        for (const int32_t column : columns) {
            old.add({column, current.times(column)});
        }
        const int64_t deadline = counter.spent() + tuning::kWindowWorkPerColumn * width;
        const Solution found = branch_and_cut(window, old.matches, true, techniques, deadline, counter).solution;
        const Cost before = current.cost();
        swap_columns(current, old, found);
        if (current.cost() >= before) swap_columns(current, found, old);
    };
    // Turns that are too short for a whole pass begin at different places.
    const int64_t start = random.below(windows);
    within_limits([&] {
        for (int64_t done = 0; done < windows && !counter.turn_over(); ++done) {
            counter.budget().check();
            improve((start + done) % windows * step);
        }
    });
    return current.solution();
}

}  // namespace kss::reconciling
