#include "reconcile/set_packing/reduction.hpp"

#include "core/order.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

class Reducer {
public:
    Reducer(const SetSystem& sets, WorkCounter& counter)
        : sets_(sets),
          counter_(counter),
          incidence_(sets, counter),
          room_(sets.capacities()),
          demand_(sets.height()),
          most_(sets.width()),
          amounts_(sets.width()) {
        for (int32_t column = 0; column < sets.width(); ++column) {
            amounts_[column] = sets.columns[column].amount;
            if (kAssertions) known_.push_back(sets.columns[column].dropped ? 0 : sets.columns[column].known);
            set_most(column, sets.columns[column].dropped ? 0 : sets.times_within(column, room_));
        }
    }

    void take(int32_t column, int32_t times) {
        times = std::min(times, refresh(column));
        if (times == 0) return;
        for (const auto [row, copies] : sets_.entries(column)) {
            room_[row] -= copies * times;
        }
        set_most(column, most_[column] - times);
        amounts_[column] = std::max(amounts_[column] - times, 0.0);
        pieces_.taken.add({sets_.columns[column].id, times});
        if (kAssertions) follow_known(column, times);
    }

    // The passes change direction, so that a chain of consequences is followed quickly either way.
    void apply_rules() {
        const int64_t limit = counter_.spent() + tuning::kReductionWorkPerEntry * sets_.entry_count();
        const int64_t known_before = known_matches();
        for (bool forwards = true; std::exchange(changed_, false); forwards = !forwards) {
            for (int32_t at = 0; at < sets_.width() && counter_.spent() < limit; ++at) {
                examine(forwards ? at : sets_.width() - 1 - at);
            }
        }
        KSS_ASSERT(known_matches() >= known_before);
    }

    Pieces split() {
        const std::vector<int32_t> part_of = make_parts();
        std::vector<int32_t> new_row(sets_.height());
        for (int32_t row = 0; row < sets_.height(); ++row) {
            if (demand_[row] == 0) continue;
            std::vector<SetSystem::Row>& rows = pieces_.parts[part_of[row]].rows;
            new_row[row] = static_cast<int32_t>(rows.size());
            SetSystem::Row& added = rows.emplace_back(sets_.rows[row]);
            if (added.position_sums != nullptr) added.position_sums += added.capacity - room_[row];
            added.capacity = static_cast<int32_t>(std::min<int64_t>(room_[row], demand_[row]));
        }
        std::vector<SetSystem::Entry> entries;
        for (int32_t column = 0; column < sets_.width(); ++column) {
            if (most_[column] == 0) continue;
            counter_.spend(40);
            entries.clear();
            for (const auto [row, copies] : sets_.entries(column)) {
                entries.push_back({new_row[row], copies});
            }
            SetSystem& part = pieces_.parts[part_of[sets_.entries(column).front().row]];
            part.add_column(sets_.columns[column], entries);
            part.columns.back().amount = amounts_[column];
            if (kAssertions) part.columns.back().known = static_cast<uint16_t>(std::exchange(known_[column], 0));
        }
        KSS_ASSERT(known_matches() == pieces_.taken.matches);
        KSS_ASSERT(std::ranges::all_of(pieces_.parts, &SetSystem::known_fits));
        return std::move(pieces_);
    }

private:
    [[nodiscard]] int64_t known_matches() const {
        return std::accumulate(known_.begin(), known_.end(), pieces_.taken.matches);
    }

    // The known solution takes the column too, and gives up whatever is then in the way.
    void follow_known(int32_t column, int32_t times) {
        known_[column] -= std::min(known_[column], times);
        for (const SetSystem::Entry entry : sets_.entries(column)) {
            int64_t excess = -room_[entry.row];
            for (const auto [other, copies] : incidence_[entry.row]) {
                for (excess += copies * known_[other]; excess > 0 && known_[other] > 0; excess -= copies) {
                    --known_[other];
                }
            }
        }
    }

    void set_most(int32_t column, int32_t most) {
        counter_.spend(15);
        for (const auto [row, copies] : sets_.entries(column)) {
            demand_[row] += int64_t{copies} * (most - most_[column]);
        }
        most_[column] = most;
        changed_ = true;
    }

    int32_t refresh(int32_t column) {
        counter_.spend(most_[column] == 0 ? 1 : 10);
        if (most_[column] == 0) return 0;
        if (const int32_t most = sets_.times_within(column, room_); most < most_[column]) set_most(column, most);
        return most_[column];
    }

    void examine(int32_t column) {
        if (refresh(column) == 0) return;
        binding_.clear();
        std::span<const Incidence::Entry> rivals;  // of the shortest binding row that limits the column
        for (const SetSystem::Entry entry : sets_.entries(column)) {
            if (demand_[entry.row] <= room_[entry.row]) continue;
            binding_.push_back(entry);
            const bool limits = room_[entry.row] / entry.copies == most_[column];
            if (limits && (rivals.empty() || incidence_[entry.row].size() < rivals.size())) {
                rivals = incidence_[entry.row];
            }
        }
        const auto is_cheapest = [&](const Incidence::Entry& rival) {
            return rival.column == column || refresh(rival.column) == 0 || is_no_dearer(column, rival.column);
        };
        if (binding_.empty() || (binding_.size() == 1 && binding_[0].copies == 1 &&
                                 std::ranges::all_of(incidence_[binding_[0].row], is_cheapest))) {
            return take(column, most_[column]);
        }
        if (std::ssize(rivals) > tuning::kLongestComparedRow) return;
        counter_.spend(8 * std::ssize(rivals));
        for (const auto [rival, copies] : rivals) {
            if (rival == column || most_[rival] == 0 || !covers_binding(rival) || !is_no_dearer(column, rival))
                continue;
            amounts_[column] += amounts_[rival];
            if (kAssertions) known_[column] += std::exchange(known_[rival], 0);
            set_most(rival, 0);
        }
    }

    [[nodiscard]] bool covers_binding(int32_t column) const {
        const std::span<const SetSystem::Entry> entries = sets_.entries(column);
        auto at = entries.begin();
        for (const SetSystem::Entry wanted : binding_) {
            while (at != entries.end() && at->row < wanted.row) {
                ++at;
            }
            if (at == entries.end() || at->row != wanted.row || at->copies < wanted.copies) return false;
        }
        return true;
    }

    // Even if the first gets the last free lines of its classes, and the second the first ones.
    [[nodiscard]] bool is_no_dearer(int32_t column, int32_t rival) const {
        Cost excess = sets_.columns[column].cost() - sets_.columns[rival].cost();
        if (excess != Cost{}) return excess < Cost{};
        for (const auto [row, copies] : sets_.entries(column)) {
            const int32_t capacity = sets_.rows[row].capacity;
            excess.positions += sets_.rows[row].positions(capacity - copies, capacity);
        }
        for (const auto [row, copies] : sets_.entries(rival)) {
            const int32_t used = sets_.rows[row].capacity - room_[row];
            excess.positions -= sets_.rows[row].positions(used, std::min(used + copies, used + room_[row]));
        }
        return excess.positions <= 0;
    }

    // Finds the connected rows by union-find, makes an empty part for each set, and returns the part of each row.
    std::vector<int32_t> make_parts() {
        std::vector<int32_t> parent(sets_.height());
        std::iota(parent.begin(), parent.end(), 0);
        const auto root_of = [&](int32_t row) {
            while (parent[row] != row) {
                row = parent[row] = parent[parent[row]];
            }
            return row;
        };
        for (int32_t column = 0; column < sets_.width(); ++column) {
            if (refresh(column) == 0) continue;
            const int32_t root = root_of(sets_.entries(column).front().row);
            for (const SetSystem::Entry entry : sets_.entries(column)) {
                parent[root_of(entry.row)] = root;
            }
        }
        std::vector<int32_t> heights(parent.size());
        std::vector<int32_t> widths(parent.size());
        std::vector<int64_t> entry_counts(parent.size());
        for (int32_t row = 0; row < sets_.height(); ++row) {
            parent[row] = root_of(row);
            ++heights[parent[row]];
        }
        for (int32_t column = 0; column < sets_.width(); ++column) {
            if (most_[column] == 0) continue;
            counter_.spend(5);
            const int32_t root = parent[sets_.entries(column).front().row];
            ++widths[root];
            entry_counts[root] += std::ssize(sets_.entries(column));
        }
        std::vector<int32_t> part_of_root(parent.size());
        for (const int32_t root : ascending_order(entry_counts, counter_.budget())) {
            counter_.spend(widths[root] == 0 ? 10 : 300);
            if (widths[root] == 0) continue;
            part_of_root[root] = static_cast<int32_t>(pieces_.parts.size());
            pieces_.parts.emplace_back(heights[root], widths[root], entry_counts[root], counter_.budget());
        }
        for (int32_t& root : parent) {
            root = part_of_root[root];
        }
        return parent;
    }

    const SetSystem& sets_;
    WorkCounter& counter_;
    Incidence incidence_;
    std::vector<int32_t> room_;
    std::vector<int64_t> demand_;  // on each row, if every column were taken most_ times
    std::vector<int32_t> most_;    // never less than how often the column still fits, or else 0 for a dropped one
    std::vector<double> amounts_;
    std::vector<int32_t> known_;             // besides what is taken; empty without assertions
    std::vector<SetSystem::Entry> binding_;  // of the column being examined
    bool changed_ = true;
    Pieces pieces_;
};

}  // namespace

Pieces reduce_and_split(const SetSystem& sets, std::span<const Use> forced, bool applies_rules, WorkCounter& counter) {
    Reducer reducer(sets, counter);
    for (const Use& use : forced) {
        reducer.take(use.id, use.times);
    }
    if (applies_rules) reducer.apply_rules();
    return reducer.split();
}

}  // namespace kss::reconciling
