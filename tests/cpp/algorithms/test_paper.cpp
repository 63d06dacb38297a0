#include <doctest/doctest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <set>

#include "algorithms/bellman.hpp"
#include "algorithms/layer_plan.hpp"
#include "algorithms/modulus.hpp"
#include "algorithms/paper.hpp"
#include "core/random.hpp"
#include "sumset/fourier.hpp"

using namespace kss;
using Values = std::vector<int64_t>;

namespace {

Budget unlimited;

// The size axes, one per entry of `sizes`, come first.
Box box_of(const Coordinates& sums, const Coordinates& sizes = {}) {
    Box box{sizes, {}};
    for (int group = 0; group < std::ssize(sums); ++group) {
        box.groups.push_back({static_cast<int>(box.bounds.size()), group < std::ssize(sizes) ? group : kNoAxis});
        box.bounds.push_back(sums[group]);
    }
    return box;
}

Values draw(Random& random, int64_t count, Window range) {
    Values values;
    while (std::ssize(values) < count) {
        values.push_back(random.between(range.low, range.high));
    }
    return values;
}

std::vector<int32_t> by_halving(std::span<const int64_t> values, int64_t bound) {
    std::vector<int32_t> layers;
    for (const int64_t value : values) {
        layers.push_back(static_cast<int32_t>(std::bit_width<uint64_t>(bound / std::max<int64_t>(value, 1))) - 1);
    }
    return layers;
}

void move_by(Coordinates& point, int64_t value, GroupAxes group) {
    point[group.sum] += value;
    if (group.size != kNoAxis) point[group.size] += 1;
}

// Tries every destination for every item, sharing no code with the library's algorithms.
BitTable by_brute_force(const Values& values, const Box& box) {
    std::set<Coordinates> points{Coordinates(box.bounds.size())};
    for (const int64_t value : values) {
        for (const Coordinates& point : std::set(points)) {
            for (const GroupAxes group : box.groups) {
                Coordinates moved = point;
                move_by(moved, value, group);
                if (lies_within(moved, box.bounds)) points.insert(moved);
            }
        }
    }
    BitTable table(box.bounds, unlimited);
    for (const Coordinates& point : points) {
        table.set(point);
    }
    return table;
}

bool reaches(const Assignment& assignment, const Values& values, const Box& box, const Coordinates& target) {
    Coordinates point(target.size());
    for (size_t item = 0; item < values.size(); ++item) {
        if (assignment.at(item) != kUnused) move_by(point, values[item], box.groups.at(assignment[item]));
    }
    return point == target;
}

Coordinates any_point_of(const BitTable& table, Random& random) {
    Coordinates chosen;
    int64_t before = random.below(table.count());
    table.for_each([&](CoordinateView point) {
        if (before-- == 0) chosen.assign(point.begin(), point.end());
    });
    return chosen;
}

// One of the two algorithms, with its settings.
struct Method {
    std::optional<Chance> chance{};
    AlgorithmControl control{};

    BitTable table(const Values& values, const Box& box, Budget& budget = unlimited) {
        return chance ? randomized_table(values, box, budget, *chance, &control)
                      : deterministic_table(values, box, budget, &control);
    }

    Assignment witness(const Values& values, const Box& box, const Coordinates& point, Budget& budget = unlimited) {
        return chance ? randomized_witness(values, box, point, budget, *chance, &control)
                      : deterministic_witness(values, box, point, budget, &control);
    }

    void check_finds(const Values& values, const Box& box, const Coordinates& point) {
        REQUIRE(table(values, box).test(point));
        REQUIRE(reaches(witness(values, box, point), values, box, point));
    }

    void check_witness(const Values& values, const Box& box, const BitTable& sums, Random& random) {
        const Coordinates point = any_point_of(sums, random);
        REQUIRE(reaches(witness(values, box, point), values, box, point));
    }

    [[nodiscard]] int64_t ffts() const { return control.sumsets.single_fft + control.sumsets.double_fft; }
};

// Up to four groups, any of them with sizes, on shuffled axes.
Box small_box(Random& random) {
    const int64_t groups = random.between(1, 4);
    const Values longest = {0, 140, 40, 12, 6};
    std::vector<int> axes(groups + random.between(0, std::min<int64_t>(groups, 6 - groups)));
    std::iota(axes.begin(), axes.end(), 0);
    random.shuffle(std::span(axes));
    Box box{draw(random, std::ssize(axes), {0, 3}), std::vector<GroupAxes>(groups)};
    for (int64_t index = 0; index < std::ssize(axes); ++index) {
        (index < groups ? box.groups[index].sum : box.groups[index - groups].size) = axes[index];
        if (index < groups) box.bounds[axes[index]] = random.between(0, longest[groups]);
    }
    random.shuffle(std::span(box.groups));
    return box;
}

void check_against_brute_force(uint64_t seed, const std::function<void(Method&, Random&)>& configure) {
    Random random(seed);
    for (int trial = 0; trial < 250; ++trial) {
        CAPTURE(trial);
        const Box box = small_box(random);
        const int64_t largest = std::ranges::max(box.bounds) / random.between(1, 4) + 2;
        const Values values = draw(random, random.between(0, 8), {0, largest});
        Method method;
        configure(method, random);
        const bool may_transform = fourier() != nullptr && box.groups.size() <= 2 && trial % 4 == 0;
        method.control.sumsets.path = static_cast<SumsetPath>(may_transform ? 3 : random.below(3));
        const BitTable expected = by_brute_force(values, box);
        REQUIRE(method.table(values, box) == expected);
        method.check_witness(values, box, expected, random);
        if (!expected.test(box.bounds))
            REQUIRE_THROWS_AS(method.witness(values, box, box.bounds), std::invalid_argument);
    }
}

double binomial_tail(int64_t trials, double chance, int64_t above) {
    double tail = 0;
    double choices = 1;
    for (int64_t count = 1; count <= trials; ++count) {
        choices *= static_cast<double>(trials - count + 1) / static_cast<double>(count);
        if (count > above) tail += choices * std::pow(chance, count) * std::pow(1 - chance, trials - count);
    }
    return tail;
}

}  // namespace

TEST_CASE("the deterministic algorithm matches brute force for any modulus and path") {
    check_against_brute_force(1, [](Method& method, Random& random) {
        if (random.below(4) > 0) method.control.modulus = random.between(1, 9);
    });
}

TEST_CASE("the randomized algorithm matches brute force for any layering, depth and path") {
    check_against_brute_force(2, [](Method& method, Random& random) {
        const auto nonsense = [](std::span<const int64_t> values, int64_t) {
            std::vector<int32_t> layers(values.size());
            std::ranges::transform(values, layers.begin(), [](int64_t value) { return (value % 3 - 1) * 1000; });
            return layers;
        };
        const std::vector<Layering> layerings = {{}, by_halving, nonsense};
        method.chance = Chance{random.next(), 1e-7, layerings[random.below(3)]};
        method.control.allow_distinct_colors = random.below(3) > 0;
        if (method.control.allow_distinct_colors) method.control.merge_depth = static_cast<int>(random.below(4));
    });
}

TEST_CASE("left to itself, the deterministic algorithm has classes of many items") {
    Random random(3);
    const Values values = draw(random, 300, {1, 300});
    const Box box = box_of({300, 400});
    Method method;
    const BitTable table = method.table(values, box);
    CHECK(table == bellman_table(values, box, unlimited));
    CHECK(method.control.multi_item_classes > 30);
    CHECK(method.control.sumsets.sparse > 0);
    CHECK(method.control.sumsets.shift > 0);
    method.check_witness(values, box, table, random);
}

TEST_CASE("the deterministic algorithm runs on the FFT alone") {
    if (fourier() == nullptr) return;
    Random random(10);
    const Values few = draw(random, 40, {1, 1000});
    const Box sized = box_of({2000}, {8});
    Method coarse;
    coarse.control.modulus = 3;
    coarse.control.sumsets.path = SumsetPath::fft;
    const BitTable sized_table = coarse.table(few, sized);
    CHECK(sized_table == bellman_table(few, sized, unlimited));
    CHECK(coarse.ffts() == 39);
    coarse.check_witness(few, sized, sized_table, random);
}

TEST_CASE("the modulus starts from the paper's, and avoids the values' common factor") {
    Random random(4);
    Values values = draw(random, 1000, {1, 1000});
    const Box box = box_of({100'000, 100'000});
    for (int64_t& value : values) {
        value *= 2 * 3 * 5;
    }
    const int64_t modulus = paper::choose_modulus(paper::Items::useful(values, box, unlimited), box, unlimited);
    CHECK(modulus >= 215 / 2);
    CHECK(modulus <= 215 * 4 + 2);
    CHECK(std::gcd(modulus, 30) <= 3);
    CHECK(deterministic_cost(values, box) > deterministic_cost(values, box_of({1000, 1000})));
    CHECK(std::isfinite(deterministic_cost(values, box_of({kHuge, kHuge}))));
    CHECK(deterministic_cost({}, box) == 0);
}

TEST_CASE("left to itself, the randomized algorithm colours at random and merges by FFT") {
    Random random(5);
    const Values values = draw(random, 200, {1, 200});
    const Box box = box_of({200, 250});
    Method method{Chance{1, 1e-6, by_halving}};
    const BitTable table = method.table(values, box);
    CHECK(table == bellman_table(values, box, unlimited));
    CHECK(method.control.random_colorings > 10);
    CHECK((method.ffts() > 0) == (fourier() != nullptr));
    method.check_witness(values, box, table, random);
}

TEST_CASE("left to itself, the randomized algorithm takes the merge tree for a layer of many small items") {
    Random random(6);
    const Values values = draw(random, 8000, {25, 48});
    const Box box = box_of({200'000});
    Method method{Chance{1, 1e-6, by_halving}};
    const BitTable table = method.table(values, box);
    CHECK(table == bellman_table(values, box, unlimited));
    CHECK((method.control.tree_merges > 0) == (fourier() != nullptr));  // Only the FFT makes merging pay.
    method.check_witness(values, box, table, random);
}

TEST_CASE("colours separate the items of all groups together, not those of each group alone") {
    for (uint64_t seed = 0; seed < 3; ++seed) {
        Method method{Chance{seed}};
        method.control.allow_distinct_colors = false;
        method.check_finds({3, 5}, box_of({3, 5}, {1, 1}), {1, 1, 3, 5});
        method.check_finds({1, 2, 4, 8, 16, 32}, box_of({3, 12, 48}, {2, 2, 2}), {2, 2, 2, 3, 12, 48});
        CHECK(method.control.random_colorings > 0);
    }
}

TEST_CASE("a large size bound does not cap away a large item") {
    Values values(199, 1);
    values.push_back(2800);
    for (const Layering& layering : {Layering(), Layering(by_halving)}) {
        Method method{Chance{0, 0.01, layering}};
        method.control.merge_depth = 4;  // the paper's 16 parts for c = 200, each capped at 0.86 t
        method.check_finds(values, box_of({2999}, {200}), {200, 2999});
        CHECK(method.control.tree_merges > 0);
    }
}

TEST_CASE("the modulus is at least 1, for one item and for a large size bound") {
    Method method;
    method.check_finds({7}, box_of({7, 7}), {0, 7});
    method.check_finds({3, 4}, box_of({7}, {1000}), {2, 7});
    method.check_finds(Values(40, 1), box_of({40}, {40}), {40, 40});
}

TEST_CASE("classes may be empty, quotients zero or repeated, and restored sums beyond the bound") {
    Method method;
    method.control.modulus = 10;
    const Values values = {3, 3, 9, 19, 19, 20, 20};
    for (const Box& box : {box_of({21}), box_of({27, 40}), box_of({37, 21}, {2, 3})}) {
        CHECK(method.table(values, box) == by_brute_force(values, box));
    }
    method.check_finds(values, box_of({6, 38}), {6, 38});
}

TEST_CASE("one item has a layer, and items above the bounds are dropped") {
    Method method{Chance{0, 1e-6, by_halving}};
    method.check_finds({5}, box_of({5}), {5});
    method.check_finds({kMaxMagnitude - 5, 5}, box_of({9, 4}), {5, 0});
    CHECK(method.table({10, 11}, box_of({9, 4})).count() == 1);
}

TEST_CASE("the only answer is missed now and then, but no more often than delta allows") {
    const auto miss_rate = [](const Values& values, const Box& box, double delta, std::optional<int> depth) {
        constexpr int kSeeds = 400;
        int misses = 0;
        for (int seed = 0; seed < kSeeds; ++seed) {
            Method method{Chance{static_cast<uint64_t>(seed), delta}};
            method.control.merge_depth = depth;
            method.control.allow_distinct_colors = depth.has_value();
            const bool found = method.table(values, box).test(box.bounds);
            misses += found ? 0 : 1;
            if (seed % 10 != 0) continue;
            if (found) CHECK(reaches(method.witness(values, box, box.bounds), values, box, box.bounds));
            if (!found) CHECK_THROWS_AS(method.witness(values, box, box.bounds), std::invalid_argument);
        }
        return static_cast<double>(misses) / kSeeds;
    };
    // One colouring of 6 items with 36 colours fails with chance 0.356, and two with chance 0.127.
    const Values powers = {1, 2, 4, 8, 16, 32};
    CHECK(std::abs(miss_rate(powers, box_of({21, 42}), 0.5, {}) - 0.356) < 0.08);
    CHECK(std::abs(miss_rate(powers, box_of({21, 42}), 0.2, {}) - 0.127) < 0.06);
    // All 24 items are needed, so any overfull node of the merge tree loses the answer.
    const double overfull = miss_rate(Values(24, 3), box_of({72}), 0.9, 2);
    CHECK(overfull > 0.02);
    CHECK(overfull < 0.45);
}

TEST_CASE("the bound on a node's items holds, and no lower one would") {
    for (const int64_t trials : {0, 1, 2, 7, 60, 500}) {
        for (const int depth : {1, 2, 5}) {
            for (const double delta : {0.2, 1e-3, 1e-12}) {
                const int64_t bound = paper::binomial_bound(trials, depth, std::log(delta));
                CHECK(binomial_tail(trials, std::ldexp(1, -depth), bound) <= delta);
                if (bound >= 1) CHECK(binomial_tail(trials, std::ldexp(1, -depth), bound - 1) > delta);
            }
        }
    }
    CHECK(paper::coloring_rounds(1, std::log(1e-6)) == 1);
    CHECK(paper::coloring_rounds(2, std::log(1e-6)) == 10);     // each fails with chance 1/4
    CHECK(paper::coloring_rounds(1000, std::log(1e-6)) == 15);  // and here with nearly 1 - exp(-1/2)
}

TEST_CASE("a seed gives one table and one witness on any number of threads, and no false point") {
    Random random(8);
    const Values values = draw(random, 20, {30, 150});
    const Box box = box_of({150, 200});
    const BitTable exact = bellman_table(values, box, unlimited);
    std::set<int64_t> counts;
    for (uint64_t seed = 0; seed < 4; ++seed) {
        Method method{Chance{seed, 0.9}};
        method.control.allow_distinct_colors = false;
        method.control.merge_depth = seed % 2;
        const BitTable table = method.table(values, box);
        counts.insert(table.count());
        CHECK(std::ranges::equal(table.words(), exact.words(), [](Word ours, Word all) { return (ours & ~all) == 0; }));
        const Coordinates point = any_point_of(table, random);
        for (const int threads : {2, 5}) {
            Budget budget({.threads = threads});
            CHECK(method.table(values, box, budget) == table);
            CHECK(method.witness(values, box, point, budget) == method.witness(values, box, point));
        }
    }
    CHECK(counts.size() > 1);
}

TEST_CASE("both algorithms keep to the limits of time and memory") {
    Random random(9);
    const Values values = draw(random, 3000, {1, 3000});
    for (const std::optional<Chance>& chance : {std::optional<Chance>(), std::optional(Chance{0, 1e-6, by_halving})}) {
        Method method{chance};
        Budget brief({.seconds = 0.02, .threads = 2});
        CHECK_THROWS_AS(method.table(values, box_of({6000, 6000}), brief), Stopped);
        CHECK_THROWS_AS(method.witness(values, box_of({6000, 6000}), {5999, 6000}, brief), Stopped);
        CHECK(brief.free_bytes() == kHuge);

        Budget small({.bytes = 400'000, .threads = 2});
        CHECK_THROWS_AS(method.table(values, box_of({2000, 2000}), small), OutOfMemory);
        CHECK_THROWS_AS(method.table(values, box_of({kHuge, kHuge, kHuge})), OutOfMemory);
        CHECK(method.table(values, box_of({90, 100}), small) == bellman_table(values, box_of({90, 100}), unlimited));
        CHECK(small.free_bytes() == 400'000);
    }
}

TEST_CASE("a bad delta or layering is refused") {
    const Box box = box_of({9});
    for (const double delta : {0.0, 1.0, std::nan("")}) {
        CHECK_THROWS_AS(randomized_table(Values{1}, box, unlimited, {0, delta}), std::invalid_argument);
    }
    const Chance short_of_layers{0, 0.1, [](std::span<const int64_t>, int64_t) { return std::vector<int32_t>(); }};
    CHECK_THROWS_AS(randomized_table(Values{1}, box, unlimited, short_of_layers), std::invalid_argument);
    CHECK(randomized_table(Values{4, 5, 6, 7, 8, 9}, box, unlimited, {0, 5e-324}).count() == 7);
}
