// The simplex method, judged by duality: feasible amounts and feasible prices of equal value are both optimal.
#include <cmath>

#include "search/lp/simplex.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

// The simplex method raises its limits a little, and does not report amounts near 0.
constexpr double kTolerance = 2e-3;

struct Column {
    double profit;
    std::vector<int32_t> rows;
};

void require_optimal(const Simplex& simplex, std::span<const int32_t> limits, std::span<const Column> columns) {
    std::vector<double> used(limits.size());
    double profit = 0;
    for (const auto& [column, amount] : simplex.columns_in_use()) {
        REQUIRE(amount > 0);
        profit += amount * columns[column].profit;
        for (const int32_t row : columns[column].rows) {
            used[row] += amount;
        }
    }
    double price_of_limits = 0;
    for (size_t row = 0; row < limits.size(); ++row) {
        REQUIRE(used[row] <= limits[row] + kTolerance);
        REQUIRE(simplex.prices()[row] >= -kTolerance);
        price_of_limits += simplex.prices()[row] * limits[row];
    }
    for (const Column& column : columns) {
        double price = 0;
        for (const int32_t row : column.rows) {
            price += simplex.prices()[row];
        }
        REQUIRE(column.profit <= price + kTolerance);
    }
    REQUIRE(std::abs(profit - price_of_limits) < kTolerance);
    REQUIRE(std::abs(profit - simplex.profit()) < kTolerance);
}

}  // namespace

TEST_CASE("the simplex method solves a program worked by hand") {
    // Three items and the three pairs of them: half of each pair is best.
    Simplex simplex(std::array{1, 1, 1});
    for (const std::array<int32_t, 2>& pair : {std::array{0, 1}, {1, 2}, {0, 2}}) {
        simplex.add_column(1, pair);
    }
    WorkCounter counter(kHuge);
    REQUIRE(simplex.optimise(counter));
    CHECK(std::abs(simplex.profit() - 1.5) < kTolerance);
    REQUIRE(simplex.columns_in_use().size() == 3);
    for (const Simplex::Use& use : simplex.columns_in_use()) {
        CHECK(std::abs(use.amount - 0.5) < kTolerance);
    }
    for (const double price : simplex.prices()) {
        CHECK(std::abs(price - 0.5) < kTolerance);
    }
}

TEST_CASE("the simplex method is optimal after each batch of columns, however its turns are cut") {
    Random random(seed());
    int64_t pivots = 0;
    int64_t pauses = 0;
    for (int round = 0; round < 200 * effort(); ++round) {
        CAPTURE(round);
        // Small limits and few different profits make many ties, where a simplex method can cycle.
        const int64_t largest_limit = one_of(random, {1, 3, 50});
        const int64_t profits = one_of(random, {1, 4, 1000});
        std::vector<int32_t> limits(random.between(1, 25));
        for (int32_t& limit : limits) {
            limit = static_cast<int32_t>(random.between(1, largest_limit));
        }
        Simplex simplex(limits);
        std::vector<Column> columns;
        for (int batch = 0; batch < 4; ++batch) {
            for (int64_t left = random.between(0, 4 * std::ssize(limits)); left > 0; --left) {
                Column column{static_cast<double>(random.between(-profits / 4, profits)) / static_cast<double>(profits),
                              std::vector<int32_t>(random.between(1, 5))};
                for (int32_t& row : column.rows) {
                    row = static_cast<int32_t>(random.below(std::ssize(limits)));
                }
                simplex.add_column(column.profit, column.rows);
                columns.push_back(column);
            }
            for (WorkCounter counter(200); !simplex.optimise(counter); counter = WorkCounter(200)) {
                REQUIRE(++pauses < 1'000'000 * effort());
            }
            require_optimal(simplex, limits, columns);
        }
        pivots += simplex.pivots();
    }
    CHECK(pivots > 2000);
    CHECK(pauses > 500);
}

}  // namespace kss::testing
