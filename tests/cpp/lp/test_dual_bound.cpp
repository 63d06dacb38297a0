#include <doctest/doctest.h>

#include <array>
#include <limits>
#include <vector>

#include "core/random.hpp"
#include "lp/dual_bound.hpp"

namespace kss {
namespace {

// An exact sum of products, in two's complement with digits of 32 bits.
class ExactTotal {
public:
    void add(int64_t factor, int64_t times) {
        const WideProduct product = wide_product(factor < 0 ? -factor : factor, times);
        const std::array<uint64_t, 5> parts{product.low, product.low >> 32, product.high, product.high >> 32, 0};
        int64_t carry = 0;
        for (size_t place = 0; place < digits_.size(); ++place) {
            carry += digits_[place] + (factor < 0 ? -1 : 1) * static_cast<int64_t>(parts[place] & 0xffffffff);
            digits_[place] = static_cast<uint32_t>(carry);
            carry >>= 32;
        }
    }
    [[nodiscard]] bool is_negative() const { return digits_.back() >> 31 != 0; }

private:
    std::array<uint32_t, 5> digits_{};
};

// Of any number of bits up to this many.
int64_t number_of_any_length(Random& random, int64_t bits) {
    return random.below(int64_t{1} << random.between(0, bits));
}

double wild_price(Random& random) {
    using Doubles = std::numeric_limits<double>;
    constexpr std::array kExtremes{Doubles::infinity(), Doubles::quiet_NaN(), Doubles::max(), Doubles::denorm_min()};
    const auto exponent = static_cast<int>(random.between(-60, random.below(4) == 0 ? 100 : 0));
    const double plain = std::ldexp(static_cast<double>(random.below(1000)), exponent);
    return (random.below(2) == 0 ? 1 : -1) * (random.below(8) == 0 ? kExtremes[random.below(4)] : plain);
}

TEST_CASE("a dual bound is exact, or weaker only where a sum overflows") {
    Random random(1);
    int overflows = 0;
    for (int round = 0; round < 5'000; ++round) {
        const auto exponent = static_cast<int>(random.between(-20, 48));
        const int64_t scale = int64_t{1} << std::abs(exponent);
        DualBound bound(exponent);
        ExactTotal least;
        double size = 0;
        for (int64_t terms = random.below(5); terms > 0; --terms) {
            const int64_t price = bound.price(wild_price(random));
            const int64_t low = number_of_any_length(random, 10);
            const Window uses{low, random.below(20) == 0 ? kHuge : low + number_of_any_length(random, 20)};
            bound.add(price, uses);
            least.add(price, price > 0 ? uses.low : uses.high);
            size += std::abs(static_cast<double>(price)) * static_cast<double>(price > 0 ? uses.low : uses.high);
        }
        const bool is_small = std::ldexp(size, std::max(-exponent, 0)) < 0x1p61;
        overflows += is_small ? 0 : 1;
        // Whether the least terms together are below the cost, scaled and rounded down, plus 1.
        const auto is_below = [&](int64_t cost) {
            ExactTotal total = least;
            total.add(exponent >= 0 ? -cost : -floor_div(cost, scale), exponent >= 0 ? scale : 1);
            total.add(-1, 1);
            return total.is_negative();
        };
        const int64_t proved = bound.proved();
        if (proved != -kHuge) CHECK(!is_below(proved - 1));
        if (is_small) CHECK(is_below(proved));
    }
    CHECK(Window{500, 4'500}.contains(overflows));
}

TEST_CASE("a dual bound at a fitting scale never passes the cost of a solution, whatever the prices") {
    struct Variable {
        int64_t cost;
        int64_t uses;
        double price;
    };
    Random random(2);
    for (int round = 0; round < 5'000; ++round) {
        // Each column has a row of its own, which fixes its uses.
        std::vector<Variable> variables(random.below(5));
        double magnitude = 0;
        int64_t cost = 0;
        for (Variable& each : variables) {
            each.cost = number_of_any_length(random, 50) * (random.below(2) == 0 ? 1 : -1);
            each.uses = 1 + number_of_any_length(random, 9);
            each.price = wild_price(random);
            magnitude += DualBound::magnitude_of(each.price, each.cost, each.uses);
            cost += each.cost * each.uses;
        }
        DualBound bound = DualBound::fitting(magnitude);
        for (const Variable& each : variables) {
            bound.add(bound.price(each.price), {each.uses, each.uses});
            bound.add(bound.cost(each.cost) - bound.price(each.price), {each.uses, each.uses});
        }
        CHECK(bound.proved(7) <= cost + 7);
        if (magnitude < 0x1p57) CHECK(bound.proved(7) == cost + 7);
    }
}

}  // namespace
}  // namespace kss
