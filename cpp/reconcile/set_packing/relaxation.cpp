#include "reconcile/set_packing/relaxation.hpp"

#include "lp/dual_bound.hpp"
#include "lp/simplex.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

// In the LP's costs, each preference weighs this much less than the one before it.
constexpr double kPreferenceStep = 0.01;

// The integer price that stands for one match.
constexpr int kMatchBits = 32;
constexpr int64_t kMatchPrice = int64_t{1} << kMatchBits;

using ScaledDuals = std::vector<int64_t>;

int64_t price_of(const SetSystem& sets, int32_t column, const ScaledDuals& prices) {
    int64_t total = 0;
    for (const auto [row, copies] : sets.entries(column)) {
        total = saturating_add(total, prices[row] * copies);
    }
    return total;
}

DualBound priced_bound(const SetSystem& sets, const ScaledDuals& prices, WorkCounter& counter) {
    const std::vector<int32_t> capacities = sets.capacities();
    DualBound bound(kMatchBits);
    for (int32_t row = 0; row < sets.height(); ++row) {
        bound.add(-prices[row], {0, capacities[row]});
    }
    for (int32_t column = 0; column < sets.width(); ++column) {
        counter.spend(10);
        const int64_t excess = price_of(sets, column, prices) - kMatchPrice;
        if (excess < 0) bound.add(excess, {0, sets.times_within(column, capacities)});
    }
    KSS_ASSERT(-bound.proved() >= sets.known_matches());
    return bound;
}

ScaledDuals stored_prices(const SetSystem& sets) {
    const DualBound scale(kMatchBits);
    ScaledDuals prices(sets.height());
    for (int32_t row = 0; row < sets.height(); ++row) {
        prices[row] = -scale.price(-std::clamp(sets.rows[row].price, 0.0, 1.0));
    }
    return prices;
}

// For each column, a small cost that follows the preferences.
std::vector<double> penalties_of(const SetSystem& sets) {
    std::vector<double> penalties(sets.width());
    double weight = kPreferenceStep;
    for (const auto field : {&Cost::lines, &Cost::difference, &Cost::days}) {
        int64_t largest = 0;
        for (const SetSystem::Column& column : sets.columns) {
            largest = std::max(largest, column.cost().*field);
        }
        if (largest == 0) continue;
        for (int32_t column = 0; column < sets.width(); ++column) {
            const auto value = static_cast<double>(sets.columns[column].cost().*field);
            penalties[column] += weight * value / static_cast<double>(largest);
        }
        weight *= kPreferenceStep;
    }
    return penalties;
}

// The LP over a growing share of the columns, which is known as sifting. Each pivot passes over all the columns that
// the simplex method has, and few of them are ever of use.
class SiftedProgram {
public:
    SiftedProgram(SetSystem& sets, std::vector<double> penalties, WorkCounter& counter)
        : sets_(sets), counter_(counter), penalties_(std::move(penalties)), places_(sets.width(), -1) {
        std::vector<Simplex::Row> rows;
        rows.reserve(sets.height());
        for (const SetSystem::Row& row : sets.rows) {
            rows.push_back({1.0 * row.capacity, Simplex::kUnbounded, -row.price, row.basic});
        }
        simplex_.reset(rows);
        // The smallest matches come first.
        for (int32_t column = 0; column < sets.width(); ++column) {
            if (sets.columns[column].basic || column < tuning::kFirstColumnsPerRow * sets.height()) add(column);
        }
    }

    // False if the turn ended first.
    bool optimise() {
        while (simplex_.optimise(counter_)) {
            if (!add_gainful_columns()) return true;
        }
        return false;
    }

    void drop_penalties() {
        std::ranges::fill(penalties_, 0);
        for (int32_t place = sets_.height(); place < simplex_.columns(); ++place) {
            simplex_.set_cost(place, -1);
        }
    }

    void store() const {
        for (int32_t row = 0; row < sets_.height(); ++row) {
            sets_.rows[row].price = std::clamp(-simplex_.prices()[row], 0.0, 1.0);
            sets_.rows[row].basic = simplex_.is_basic(row);
        }
        for (int32_t column = 0; column < sets_.width(); ++column) {
            sets_.columns[column].amount = places_[column] < 0 ? 0 : simplex_.amount(places_[column]);
            sets_.columns[column].basic = places_[column] >= 0 && simplex_.is_basic(places_[column]);
        }
    }

private:
    void add(int32_t column) {
        counter_.spend(50);
        entries_.clear();
        for (const auto [row, copies] : sets_.entries(column)) {
            entries_.push_back({row, static_cast<float>(copies)});
        }
        places_[column] = simplex_.add_column(penalties_[column] - 1, entries_, sets_.columns[column].basic);
    }

    // Of the columns that begin in each row, it adds the one that gains most.
    bool add_gainful_columns() {
        std::vector<std::pair<double, int32_t>> best(sets_.height(), {10 * simplex_.cost_tolerance(), -1});
        for (int32_t column = 0; column < sets_.width(); ++column) {
            counter_.spend(8);
            if (places_[column] >= 0) continue;
            double gain = 1 - penalties_[column];
            for (const auto [row, copies] : sets_.entries(column)) {
                gain += copies * simplex_.prices()[row];
            }
            auto& leader = best[sets_.entries(column).front().row];
            if (gain > leader.first) leader = {gain, column};
        }
        const int32_t before = simplex_.columns();
        for (const auto& [gain, column] : best) {
            if (column >= 0) add(column);
        }
        return simplex_.columns() > before;
    }

    SetSystem& sets_;
    WorkCounter& counter_;
    std::vector<double> penalties_;
    std::vector<int32_t> places_;  // of each column in the simplex method, or -1
    Simplex simplex_;
    std::vector<Simplex::Entry> entries_;
};

}  // namespace

int64_t stored_bound(const SetSystem& sets, WorkCounter& counter) {
    return std::min(-priced_bound(sets, stored_prices(sets), counter).proved(), kMaxItems);
}

// Each row first pays an equal share of its smallest column. Then each gives back what none of its columns needs.
int64_t quick_bound(const SetSystem& sets, WorkCounter& counter) {
    ScaledDuals prices(sets.height());
    for (int32_t column = 0; column < sets.width(); ++column) {
        counter.spend(15);
        for (const SetSystem::Entry entry : sets.entries(column)) {
            prices[entry.row] = std::max(prices[entry.row], ceil_div(kMatchPrice, sets.columns[column].lines));
        }
    }
    const Incidence incidence(sets, counter);
    for (int32_t row = 0; row < sets.height(); ++row) {
        int64_t spare = prices[row];
        for (const auto [column, copies] : incidence[row]) {
            counter.spend(15);
            spare = std::min(spare, (price_of(sets, column, prices) - kMatchPrice) / copies);
            if (spare <= 0) break;
        }
        prices[row] -= std::max<int64_t>(spare, 0);
    }
    return -priced_bound(sets, prices, counter).proved();
}

bool solve_relaxation(SetSystem& sets, bool prefers, WorkCounter& counter) {
    const Reservation memory = counter.budget().reserve(8 * sets.bytes());
    const auto program = std::make_unique<SiftedProgram>(
        sets, prefers ? penalties_of(sets) : std::vector<double>(sets.width()), counter);
    if (!program->optimise()) return false;
    if (prefers) {
        program->drop_penalties();
        if (!program->optimise()) return false;
    }
    program->store();
    return true;
}

}  // namespace kss::reconciling
