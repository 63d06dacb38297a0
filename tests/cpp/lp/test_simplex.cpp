// The simplex method, judged by duality: feasible amounts and feasible prices of equal value are both optimal.
#include <cmath>

#include "lp/simplex.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

constexpr double kLpTolerance = 1e-6;

// A program, and the simplex method that is solving it.
class CheckedProgram {
public:
    explicit CheckedProgram(std::vector<Simplex::Row> rows) : rows_(std::move(rows)) { simplex.reset(rows_); }

    void add(double cost, std::vector<Simplex::Entry> entries, bool basic = false) {
        simplex.add_column(cost, entries, basic);
        columns_.emplace_back(cost, std::move(entries));
    }
    void set_cost(size_t column, double cost) {
        simplex.set_cost(static_cast<int32_t>(rows_.size() + column), columns_[column].first = cost);
    }

    void require_optimal() const {
        std::vector<double> used(rows_.size());
        double cost = 0;
        auto number = static_cast<int32_t>(rows_.size());
        for (const auto& [own_cost, entries] : columns_) {
            const double amount = simplex.amount(number++);
            double reduced = own_cost;
            for (const auto [row, value] : entries) {
                used[row] += amount * value;
                reduced -= simplex.prices()[row] * value;
            }
            REQUIRE((amount >= 0 && reduced >= -kLpTolerance));
            cost += amount * own_cost;
        }
        double dual_cost = 0;
        for (size_t index = 0; index < rows_.size(); ++index) {
            const Simplex::Row& row = rows_[index];
            const double price = simplex.prices()[index];
            REQUIRE((used[index] <= row.limit + kLpTolerance && used[index] >= row.limit - row.range - kLpTolerance));
            dual_cost += price * (price > kLpTolerance ? row.limit - row.range : row.limit);
        }
        REQUIRE(std::abs(cost - dual_cost) < 100 * kLpTolerance);
        REQUIRE(std::abs(cost - simplex.objective()) < kLpTolerance);
    }

    Simplex simplex;

private:
    std::vector<Simplex::Row> rows_;
    std::vector<std::pair<double, std::vector<Simplex::Entry>>> columns_;
};

std::vector<Simplex::Entry> random_entries(Random& random, int64_t rows) {
    std::vector<Simplex::Entry> entries;
    for (int64_t left = random.between(1, 6); left > 0; --left) {
        const auto row = static_cast<int32_t>(random.below(rows));
        if (std::ranges::count(entries, row, &Simplex::Entry::row) > 0) continue;
        entries.push_back({row, one_of<float>(random, {1, 1, 1, 2, 7})});
    }
    return entries;
}

}  // namespace

TEST_CASE("the simplex method solves a program worked by hand") {
    // Three items and the three pairs of them: half of each pair is best.
    CheckedProgram program({{1}, {1}, {1}});
    for (int32_t row = 0; row < 3; ++row) {
        program.add(-1, {{row, 1}, {(row + 1) % 3, 1}});
    }
    WorkCounter counter(kHuge);
    REQUIRE(program.simplex.optimise(counter));
    CHECK(std::abs(program.simplex.objective() + 1.5) < kLpTolerance);
    for (int32_t row = 0; row < 3; ++row) {
        CHECK(std::abs(program.simplex.amount(3 + row) - 0.5) < kLpTolerance);
        CHECK(std::abs(program.simplex.prices()[row] + 0.5) < kLpTolerance);
    }
}

TEST_CASE("the simplex method is optimal from any first basis and after each change, however its turns are cut") {
    Random random(seed());
    int64_t pivots = 0;
    int64_t pauses = 0;
    for (int round = 0; round < 150 * effort(); ++round) {
        CAPTURE(round);
        // Small limits and few different costs make many ties, where a simplex method can cycle.
        const int64_t largest_limit = one_of(random, {1, 3, 50});
        const int64_t costs = one_of(random, {1, 4, 1000});
        std::vector<Simplex::Row> rows(random.between(1, round % 10 == 0 ? 90 : 25));
        for (Simplex::Row& row : rows) {
            row = {static_cast<double>(random.between(1, largest_limit)),
                   one_of<double>(random, {0, 1, Simplex::kUnbounded}), random.fraction() - 0.5, random.below(3) == 0};
        }
        CheckedProgram program(rows);
        // These keep it feasible.
        for (int32_t row = 0; row < std::ssize(rows); ++row) {
            program.add(2, {{row, 1}});
        }
        for (int batch = 0; batch < 4; ++batch) {
            for (int64_t left = random.between(0, 3 * std::ssize(rows)); left > 0; --left) {
                const double cost = static_cast<double>(random.between(-costs, costs)) / static_cast<double>(costs);
                program.add(cost, random_entries(random, std::ssize(rows)), random.below(2) == 0);
            }
            program.set_cost(random.below(std::ssize(rows)), 10 * random.fraction());
            for (WorkCounter counter(2000); !program.simplex.optimise(counter); counter = WorkCounter(2000)) {
                REQUIRE(++pauses < 1'000'000 * effort());
            }
            program.require_optimal();
        }
        pivots += program.simplex.pivots();
    }
    CHECK(pivots > 2000);
    CHECK(pauses > 500);
}

// The simplex method would hide a faulty update, as it factorises afresh when the check fails.
TEST_CASE("the factors solve both systems after each replaced column") {
    Random random(seed());
    for (int round = 0; round < 30 * effort(); ++round) {
        const auto rows = static_cast<int32_t>(random.between(1, 40));
        SparseMatrix matrix;
        std::vector<int32_t> candidates;
        for (int32_t column = 0; column < 4 * rows; ++column) {
            matrix.add_column(column < rows ? std::vector{Simplex::Entry{column, 1}} : random_entries(random, rows));
            if (column >= rows && random.below(3) == 0) candidates.push_back(column);
        }
        BasisFactors factors;
        std::vector<int32_t> basis(rows);
        factors.factorise(matrix, candidates, basis);
        for (int update = 0; update < 20; ++update) {
            const auto row = static_cast<int32_t>(random.below(rows));
            std::vector<double> unit(rows);
            unit[row] = 1;
            std::vector<double> column(rows);
            matrix.add_multiple(basis[row], 1, column);
            factors.solve(column);
            std::vector<double> inverse_row = unit;
            factors.solve_transposed<double>(inverse_row);
            for (int32_t other = 0; other < rows; ++other) {
                REQUIRE(std::abs(column[other] - unit[other]) < kLpTolerance);
                REQUIRE(std::abs(matrix.dot(basis[other], inverse_row.data()) - unit[other]) < kLpTolerance);
            }
            const auto entering = static_cast<int32_t>(random.below(matrix.columns()));
            column.assign(rows, 0);
            matrix.add_multiple(entering, 1, column);
            factors.solve(column, true);
            const auto largest = std::ranges::max_element(column, {}, [](double entry) { return std::abs(entry); });
            const auto leaving = static_cast<int32_t>(largest - column.begin());
            REQUIRE(factors.replace(leaving, *largest));
            basis[leaving] = entering;
        }
    }
}

}  // namespace kss::testing
