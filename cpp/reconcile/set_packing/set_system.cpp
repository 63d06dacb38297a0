#include "reconcile/set_packing/set_system.hpp"

#include <limits>

#include "core/order.hpp"

namespace kss::reconciling {

SetSystem::SetSystem(int64_t row_count, int64_t column_count, int64_t entry_count, Budget& budget)
    : bytes_(entry_count > std::numeric_limits<int32_t>::max() / 4
                 ? kHuge
                 : static_cast<int64_t>(sizeof(SetSystem) + row_count * sizeof(Row) + entry_count * sizeof(Entry) +
                                        column_count * (sizeof(Column) + sizeof(int32_t)))),
      memory_(budget.reserve(bytes_)) {
    rows.reserve(row_count);
    columns.reserve(column_count);
    starts_.reserve(column_count + 1);
    entries_.reserve(entry_count);
}

void SetSystem::add_column(const Column& column, std::span<const Entry> entries) {
    KSS_ASSERT(columns.empty() || columns.back().id < column.id);
    KSS_ASSERT(!entries.empty() && std::ranges::is_sorted(entries, {}, &Entry::row));
    columns.push_back(column);
    entries_.insert(entries_.end(), entries.begin(), entries.end());
    starts_.push_back(static_cast<int32_t>(entries_.size()));
}

int32_t SetSystem::times_within(int32_t column, std::span<const int32_t> room) const {
    int32_t times = std::numeric_limits<int32_t>::max();
    for (const auto [row, copies] : entries(column)) {
        if (room[row] < copies) return 0;
        times = std::min(times, copies == 1 ? room[row] : room[row] / copies);
    }
    return times;
}

std::vector<int32_t> SetSystem::capacities() const {
    std::vector<int32_t> all(rows.size());
    std::ranges::transform(rows, all.begin(), &Row::capacity);
    return all;
}

std::vector<int32_t> SetSystem::columns_by_first_row(WorkCounter& counter) const {
    std::vector<int64_t> first_rows(width());
    for (int32_t column = 0; column < width(); ++column) {
        counter.spend(20);
        first_rows[column] = entries(column).front().row;
    }
    return ascending_order(first_rows, counter.budget());
}

int64_t SetSystem::known_matches() const {
    const auto add = [](int64_t sum, const Column& column) { return sum + column.known; };
    return std::accumulate(columns.begin(), columns.end(), int64_t{0}, add);
}

bool SetSystem::known_fits() const {
    std::vector<int32_t> room = capacities();
    for (int32_t column = 0; column < width(); ++column) {
        for (const auto [row, copies] : entries(column)) {
            room[row] -= copies * columns[column].known;
        }
    }
    return std::ranges::all_of(room, [](int32_t left) { return left >= 0; });
}

Incidence::Incidence(const SetSystem& sets, WorkCounter& counter)
    : memory_(counter.budget().reserve(sets.bytes())), starts_(sets.height() + 2) {
    for (int32_t column = 0; column < sets.width(); ++column) {
        counter.spend(10);
        for (const SetSystem::Entry entry : sets.entries(column)) {
            ++starts_[entry.row + 2];
        }
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    entries_.resize(sets.entry_count());
    for (int32_t column = 0; column < sets.width(); ++column) {
        counter.spend(20);
        for (const auto [row, copies] : sets.entries(column)) {
            entries_[starts_[row + 1]++] = {column, copies};
        }
    }
}

Selection::Selection(const SetSystem& sets, const Solution& start)
    : sets_(sets), room_(sets.capacities()), times_(sets.width()) {
    for (const Use& use : start.uses) {
        const auto has_id = [&](int64_t column) { return sets.columns[column].id >= use.id; };
        const auto column = static_cast<int32_t>(first_where(0, sets.width(), has_id));
        KSS_CHECK(column < sets.width() && sets.columns[column].id == use.id && use.times > 0);
        add(column, use.times);
    }
}

void Selection::round(WorkCounter& counter) {
    std::vector<int32_t> fractional;
    std::vector<int64_t> shortfalls;
    for (int32_t column = 0; column < sets_.width(); ++column) {
        counter.spend(5);
        const double amount = sets_.columns[column].amount;
        if (whole_part(amount) > 0) add(column, std::min(whole_part(amount), fits(column)));
        if (fractional_part(amount) == 0) continue;
        fractional.push_back(column);
        shortfalls.push_back(static_cast<int64_t>((1 - fractional_part(amount)) / kWholeTolerance));
    }
    for (const int32_t at : ascending_order(shortfalls, counter.budget())) {
        add(fractional[at], std::min(fits(fractional[at]), 1));
    }
    for (int32_t column = 0; column < sets_.width(); ++column) {
        counter.spend(5);
        add(column, fits(column));
    }
}

void Selection::add(int32_t column, int32_t times) {
    if (times == 0) return;
    times_[column] += times;
    cost_ = cost_ + sets_.columns[column].cost() * times;
    for (const auto [row, copies] : sets_.entries(column)) {
        KSS_CHECK(copies * times <= room_[row]);
        const int64_t used = sets_.rows[row].capacity - room_[row];
        cost_.positions += sets_.rows[row].positions(used, used + copies * times);
        room_[row] -= copies * times;
    }
}

Solution Selection::solution() const {
    Solution taken;
    for (int32_t column = 0; column < sets_.width(); ++column) {
        if (times_[column] > 0) taken.add({sets_.columns[column].id, times_[column]});
    }
    return taken;
}

}  // namespace kss::reconciling
