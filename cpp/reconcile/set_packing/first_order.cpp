#include "reconcile/set_packing/first_order.hpp"

#include <cmath>
#include <limits>

#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

// An amount or a price.
struct Variable {
    double value;
    double anchor;  // its value at the last restart
    double rate;    // its step size, before the balance between amounts and prices
    double most;

    // Steps along the slope, and returns the point twice as far. Its value becomes that point, pulled towards the
    // anchor by this share. Without a pull, which ends a run, it becomes the point that the step reached.
    double step(double slope, double pull) {
        const double next = std::clamp(value + rate * slope, 0.0, most);
        const double reflected = 2 * next - value;
        value = pull == 0 ? next : reflected + pull * (anchor - reflected);
        return reflected;
    }
};

// An amount that is this close to a whole number is stored as that.
constexpr double kSnap = 0.02;
// Less movement than this says nothing about the balance of the step sizes.
constexpr double kLeastMove = 1e-9;

// How far they have moved since the last restart, which this makes.
double restart(std::vector<Variable>& variables) {
    double squares = 0;
    for (Variable& each : variables) {
        squares += (each.value - each.anchor) * (each.value - each.anchor) / each.rate;
        each.anchor = each.value;
    }
    return std::sqrt(squares);
}

}  // namespace

void approximate_relaxation(SetSystem& sets, int64_t deadline, WorkCounter& counter,
                            const std::function<bool()>& goes_on) {
    const Reservation memory = counter.budget().reserve(2 * sets.bytes());
    const std::vector<int32_t> capacities = sets.capacities();
    std::vector<Variable> amounts;
    amounts.reserve(sets.width());
    std::vector<double> loads(sets.height());
    for (int32_t column = 0; column < sets.width(); ++column) {
        counter.spend(30);
        double size = 0;
        for (const auto [row, copies] : sets.entries(column)) {
            size += copies;
            loads[row] += copies;
        }
        const double amount = sets.columns[column].amount;
        amounts.push_back({amount, amount, 1 / size, 1.0 * sets.times_within(column, capacities)});
    }
    std::vector<Variable> prices;
    prices.reserve(sets.height());
    for (int32_t row = 0; row < sets.height(); ++row) {
        prices.push_back(
            {sets.rows[row].price, sets.rows[row].price, 1 / loads[row], std::numeric_limits<double>::infinity()});
    }
    double balance = 1;  // lengthens the steps of the amounts, and shortens those of the prices
    for (int64_t steps = tuning::kFirstRestart; steps <= tuning::kLastRestart; steps += steps / 2) {
        for (int64_t step = 0; step < steps; ++step) {
            if (counter.spent() >= deadline) step = steps - 1;
            const double pull = step + 1 == steps ? 0 : 1 / static_cast<double>(step + 2);
            std::ranges::fill(loads, 0);
            for (int32_t column = 0; column < sets.width(); ++column) {
                const std::span<const SetSystem::Entry> entries = sets.entries(column);
                counter.spend(4 + 2 * std::ssize(entries));
                double gain = 1;
                for (const auto [row, copies] : entries) {
                    gain -= copies * prices[row].value;
                }
                const double amount = amounts[column].step(gain * balance, pull);
                if (amount == 0) continue;
                for (const auto [row, copies] : entries) {
                    loads[row] += copies * amount;
                }
            }
            counter.spend(2 * int64_t{sets.height()});
            for (int32_t row = 0; row < sets.height(); ++row) {
                prices[row].step((loads[row] - capacities[row]) / balance, pull);
            }
        }
        const double amounts_moved = restart(amounts);
        const double prices_moved = restart(prices);
        if (amounts_moved > kLeastMove && prices_moved > kLeastMove)
            balance = std::sqrt(balance * amounts_moved / prices_moved);
        for (int32_t column = 0; column < sets.width(); ++column) {
            const double amount = amounts[column].value;
            sets.columns[column].amount = std::abs(amount - std::round(amount)) < kSnap ? std::round(amount) : amount;
        }
        for (int32_t row = 0; row < sets.height(); ++row) {
            sets.rows[row].price = std::min(prices[row].value, 1.0);
        }
        if (!goes_on() || counter.spent() >= deadline) return;
    }
}

}  // namespace kss::reconciling
