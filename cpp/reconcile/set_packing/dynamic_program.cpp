#include "reconcile/set_packing/dynamic_program.hpp"

#include <bit>

#include "core/order.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

class DynamicProgram {
public:
    DynamicProgram(const SetSystem& sets, WorkCounter& counter)
        : sets_(sets), counter_(counter), fields_(sets.height()) {}

    std::optional<Solution> run() {
        for (int32_t column = 0; column < sets_.width(); ++column) {
            counter_.spend(10);
            for (const SetSystem::Entry entry : sets_.entries(column)) {
                ++fields_[entry.row].columns_left;
            }
        }
        for (const int32_t column : sets_.columns_by_first_row(counter_)) {
            if (!open_rows(column) || !decide(column)) return std::nullopt;
            close_rows(column);
        }
        Solution solution;
        for (int64_t step = states_.front().step; step >= 0; step = steps_[step].before) {
            solution.add(steps_[step].use);
        }
        return solution;
    }

private:
    // The bits of a key that count the used lines of one row.
    struct Field {
        uint64_t mask = 0;
        int32_t columns_left = 0;
    };
    struct State {
        uint64_t key;
        Cost cost;
        int64_t step;  // the last one taken, or -1
    };
    struct TakenColumn {
        Use use;
        int64_t before;
    };

    bool open_rows(int32_t column) {
        for (const SetSystem::Entry entry : sets_.entries(column)) {
            uint64_t& mask = fields_[entry.row].mask;
            if (mask != 0) continue;
            mask = std::bit_ceil(static_cast<uint64_t>(sets_.rows[entry.row].capacity) + 1) - 1;
            for (; (mask & open_bits_) != 0; mask <<= 1) {
                if (mask >> 63 != 0) return false;
            }
            open_bits_ |= mask;
        }
        return true;
    }

    // The state after taking the column once more, if it fits.
    [[nodiscard]] std::optional<State> advanced(State state, int32_t column) const {
        for (const auto [row, copies] : sets_.entries(column)) {
            const int shift = std::countr_zero(fields_[row].mask);
            const auto used = static_cast<int64_t>((state.key & fields_[row].mask) >> shift);
            if (used + copies > sets_.rows[row].capacity) return std::nullopt;
            state.key += static_cast<uint64_t>(copies) << shift;
            state.cost.positions += sets_.rows[row].positions(used, used + copies);
        }
        state.cost = state.cost + sets_.columns[column].cost();
        return state;
    }

    // Taking a column adds the same to every key. So the states that take it arise in order, each from one that is
    // final already, and one merge with the old states covers any number of times.
    bool decide(int32_t column) {
        KSS_ASSERT(std::ranges::is_sorted(states_, {}, &State::key));
        std::swap(states_, old_);
        states_.clear();
        size_t kept = 0;
        size_t source = 0;
        std::optional<State> taken;
        while (std::ssize(states_) <= tuning::kMostStates) {
            counter_.spend(10);
            while (!taken && source < states_.size()) {
                taken = advanced(states_[source++], column);
            }
            if (kept < old_.size() && (!taken || old_[kept].key <= taken->key)) {
                states_.push_back(old_[kept++]);
                continue;
            }
            if (!taken) return !counter_.turn_over();
            const bool is_new = states_.back().key != taken->key;
            if (is_new || taken->cost < states_.back().cost) {
                if (!is_new) states_.pop_back();
                states_.push_back({taken->key, taken->cost, record({{sets_.columns[column].id, 1}, taken->step})});
            }
            taken.reset();
        }
        return false;
    }

    int64_t record(const TakenColumn& step) {
        if (steps_.size() == steps_.capacity()) {
            // There are never more states than steps, and both lists may be in the middle of growing.
            const int64_t count = 2 * std::ssize(steps_) + 16;
            const auto state_bytes = static_cast<int64_t>(4 * std::min(count, tuning::kMostStates) * sizeof(State));
            memory_ = counter_.budget().reserve(state_bytes + 2 * count * static_cast<int64_t>(sizeof step));
            steps_.reserve(count);
        }
        counter_.spend(10);
        steps_.push_back(step);
        return std::ssize(steps_) - 1;
    }

    void close_rows(int32_t column) {
        const uint64_t before = open_bits_;
        for (const SetSystem::Entry entry : sets_.entries(column)) {
            if (--fields_[entry.row].columns_left == 0) open_bits_ &= ~fields_[entry.row].mask;
        }
        if (open_bits_ == before) return;
        counter_.spend(40 * std::ssize(states_));
        std::vector<int64_t> keys;
        for (State& state : states_) {
            state.key &= open_bits_;
            keys.push_back(static_cast<int64_t>(state.key ^ uint64_t{1} << 63));  // in the same order, with a sign
        }
        std::swap(states_, old_);
        states_.clear();
        for (const int32_t at : ascending_order(keys, counter_.budget())) {
            if (states_.empty() || states_.back().key != old_[at].key) states_.push_back(old_[at]);
            if (old_[at].cost < states_.back().cost) states_.back() = old_[at];
        }
    }

    const SetSystem& sets_;
    WorkCounter& counter_;
    Reservation memory_;
    std::vector<Field> fields_;
    uint64_t open_bits_ = 0;
    std::vector<State> states_{{0, {}, -1}};  // by key
    std::vector<State> old_;
    std::vector<TakenColumn> steps_;
};

}  // namespace

std::optional<Solution> cheapest_by_states(const SetSystem& sets, WorkCounter& counter) {
    return DynamicProgram(sets, counter).run();
}

}  // namespace kss::reconciling
