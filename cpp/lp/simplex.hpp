// A linear program, solved by the revised simplex method on sparse factors, in floating point:
//
//     minimise cost . x  subject to  limit - range <= A x <= limit  and  x >= 0.
//
// It starts from any set of columns that the caller suggests. The dual simplex method makes that basis feasible, under
// costs that are shifted to suit it, and the primal method then optimises the true costs. Both choose their pivots by
// steepest edge (Forrest and Goldfarb, 1992) and by the ratio test of Harris (1973). After new columns or costs it goes
// on from its last basis.
//
// The program must be feasible and bounded. The results only suggest: no proof rests on them.
//
// Why not HiGHS: on the programs of column generation, bench_simplex and bench/highs.py show this to be about twice as
// fast, mostly by taking fewer pivots. HiGHS would also be harder to ship. highspy has no C++ interface, and highsbox
// has only a shared library, with no wheel for musl and no source distribution.
#pragma once

#include <limits>

#include "core/random.hpp"
#include "core/work_counter.hpp"
#include "lp/basis_factors.hpp"

namespace kss {

class Simplex {
public:
    using Entry = SparseMatrix::Entry;
    static constexpr double kUnbounded = std::numeric_limits<double>::infinity();

    struct Row {
        double limit;
        double range = kUnbounded;
        double price = 0;    // a guess at its dual value
        bool basic = false;  // whether its slack should start in the basis
    };

    explicit Simplex(uint64_t seed = 0) : random_(seed) {}

    // Starts a new program. Its first columns are the slacks, with the numbers of their rows.
    void reset(std::span<const Row> rows);
    // Returns the column's number. `basic` suggests it for the first basis.
    int32_t add_column(double cost, std::span<const Entry> entries, bool basic = false);
    void set_cost(int32_t column, double cost);

    // False if the turn ended first. If rounding errors keep it from the optimum, it stops where it is.
    bool optimise(WorkCounter& counter);

    [[nodiscard]] int32_t columns() const { return matrix_.columns(); }
    [[nodiscard]] int64_t pivots() const { return pivots_; }

    // Once optimised.
    [[nodiscard]] double objective() const;
    [[nodiscard]] std::span<const double> prices() const { return prices_; }
    [[nodiscard]] double amount(int32_t column) const { return amounts_[column]; }
    [[nodiscard]] double reduced_cost(int32_t column) const { return reduced_[column]; }
    [[nodiscard]] bool is_basic(int32_t column) const { return places_[column] == Place::basic; }
    // A column whose reduced cost is less negative than this is not worth a pivot.
    [[nodiscard]] double cost_tolerance() const { return cost_tolerance_; }

private:
    enum class Place : std::uint8_t { lower, upper, basic };
    enum class Phase : std::uint8_t { unstarted, changed, dual, primal, optimal };

    [[nodiscard]] int32_t rows() const { return static_cast<int32_t>(limits_.size()); }
    [[nodiscard]] double range_of(int32_t column) const { return column < rows() ? ranges_[column] : kUnbounded; }
    [[nodiscard]] double infeasibility(int32_t row) const;
    void set_place(int32_t column, Place place);

    void start(WorkCounter& counter);
    void factorise(WorkCounter& counter);
    void refresh(WorkCounter& counter);
    void compute_amounts();
    void compute_prices(WorkCounter& counter);
    void load_column(int32_t column);
    void exchange(int32_t row, int32_t entering, double step, Place leaves_to, WorkCounter& counter);
    void end_phase(WorkCounter& counter);

    // In primal_simplex.cpp and dual_simplex.cpp. A step returns false if there is none to take.
    void begin_primal(WorkCounter& counter);
    bool primal_step(WorkCounter& counter);
    [[nodiscard]] int32_t primal_entering() const;
    [[nodiscard]] int32_t primal_leaving(double sign, double& step) const;
    void update_primal_weights(int32_t row, int32_t entering);
    void begin_dual(WorkCounter& counter);
    bool dual_step(WorkCounter& counter);
    [[nodiscard]] int32_t dual_leaving() const;
    int32_t dual_entering(double sign);

    SparseMatrix matrix_;
    BasisFactors factors_;
    Random random_;
    Phase phase_ = Phase::unstarted;

    // Per row.
    std::vector<double> limits_;
    std::vector<double> working_limits_;  // perturbed during the primal method
    std::vector<double> ranges_;
    std::vector<double> prices_;
    std::vector<int32_t> basis_;
    std::vector<double> basic_amounts_;
    std::vector<double> column_;  // the entering column, in terms of the basis
    std::vector<double> inverse_row_;
    std::vector<Twin> twins_;

    // Per column.
    std::vector<double> costs_;
    std::vector<double> working_costs_;  // shifted during the dual method
    std::vector<double> reduced_;
    std::vector<double> amounts_;
    std::vector<double> weights_;  // the squared length of its edge
    std::vector<double> pivot_row_;
    std::vector<Place> places_;
    std::vector<float> directions_;      // 1 if it can rise, -1 if it can fall, 0 if it is basic or fixed
    std::vector<uint8_t> in_reference_;  // the primal method measures edges along these columns only

    std::vector<int32_t> scratch_;
    int32_t next_entering_ = -1;
    double cost_tolerance_ = 0;
    int64_t factor_work_ = 0;   // of the last factorisation
    int64_t fresh_work_ = 0;    // of a solution just after it
    int64_t surplus_work_ = 0;  // what updates have added to all solutions since
    int64_t pivots_ = 0;
    int64_t steps_left_ = 0;
    int phases_left_ = 0;
};

// How far an amount may lie outside its bounds, and the smallest entry that may be a pivot.
inline constexpr double kAmountTolerance = 1e-8;
inline constexpr double kLeastPivot = 1e-7;

}  // namespace kss
