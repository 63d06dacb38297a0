// The subset enumerator alone, against a list of them all.
#include "search/subsets/subset_enumerator.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {
namespace {

// Each of the two lists holds the empty subset, whatever the memory.
constexpr int64_t kEmptyLists = 2 * sizeof(SumEntry);

struct Subset {
    int64_t sum = 0;
    int64_t size = 0;
    uint64_t print = 0;

    [[nodiscard]] Subset with(const Instance& instance, int32_t run) const {
        return {sum + instance.run_value(run), size + 1, print + scramble(run + 1)};
    }
};

std::vector<Subset> subsets_of(const Instance& instance, int64_t most_items) {
    std::vector<Subset> subsets(1);
    for (int32_t run = 0; run < instance.runs(); ++run) {
        for (size_t index = subsets.size(); index-- > 0;) {
            Subset subset = subsets[index];
            for (int32_t copy = 0; copy < instance.run_length(run) && subset.size < most_items; ++copy) {
                subset = subset.with(instance, run);
                subsets.push_back(subset);
            }
        }
    }
    return subsets;
}

// In short turns, so that it has to pause and resume.
std::vector<uint64_t> enumerated(SubsetEnumerator& enumerator, const Instance& instance,
                                 const AvailableItems& available, int64_t memory_bytes) {
    std::vector<uint64_t> prints;
    Pattern pattern;
    bool ascending = true;
    for (Step step = Step::paused; step != Step::exhausted;) {
        WorkCounter counter(300);
        step = enumerator.next(available, memory_bytes, counter);
        if (step != Step::found) continue;
        pattern.clear();
        enumerator.append_pattern(available, pattern);
        ascending = ascending && std::ranges::is_sorted(pattern);
        Subset subset;
        for (const int32_t run : pattern) {
            subset = subset.with(instance, run);
        }
        prints.push_back(subset.print);
    }
    REQUIRE(ascending);
    REQUIRE(enumerator.bytes() <= memory_bytes + kEmptyLists);
    std::ranges::sort(prints);
    return prints;
}

struct Shape {
    Window runs;
    int64_t parts;
    int64_t largest;
    bool eager = false;
    int64_t most_items = kHuge;
    int64_t longest_plain = join::kLongestPlainList;
};

// Enumerates several windows with one set of indexes. True if it built any.
bool check_enumeration(const Problem& problem, const Shape& shape, Random& random) {
    const Instance instance = instance_of(problem, true);
    const std::vector<Subset> subsets = subsets_of(instance, shape.most_items);
    AvailableItems available;
    available.assign(instance, instance.run_lengths());
    const Subset centre = subsets[random.below(std::ssize(subsets))];
    const Window size = one_of<Window>(
        random, {{0, shape.most_items}, {centre.size, centre.size}, {0, centre.size}, {centre.size, shape.most_items}});
    const Group envelope{{centre.sum - shape.largest, centre.sum + shape.largest}, size};
    const int64_t memory_bytes = one_of(random, {0, 3000, 50'000, 1 << 20, 1 << 20, 1 << 20});
    SubsetEnumerator enumerator(shape.longest_plain);
    enumerator.prepare(envelope, size != Window{}, shape.eager);
    for (const int64_t play : {int64_t{0}, shape.largest / 200 + 1, shape.largest / 20}) {
        const Group want{{centre.sum - random.below(play + 1), centre.sum + random.below(play + 1)}, size};
        INFO("sum ", want.sum.low, "..", want.sum.high, ", size ", size.low, "..", size.high, ", memory ",
             memory_bytes);
        std::vector<uint64_t> expected;
        for (const Subset& subset : subsets) {
            if (want.accepts(subset.sum, subset.size)) expected.push_back(subset.print);
        }
        std::ranges::sort(expected);
        enumerator.start(want);
        REQUIRE(enumerated(enumerator, instance, available, memory_bytes) == expected);
    }
    return enumerator.bytes() > kEmptyLists;
}

int check_enumerations(int count, const Shape& shape) {
    const auto draw = [&](Random& random) {
        const int64_t smallest = one_of(random, {0, shape.largest / 2, -shape.largest / 3, -shape.largest});
        const int64_t runs = random.between(shape.runs.low, shape.runs.high);
        return Problem{repeated_values(random, runs, {smallest, shape.largest}, shape.parts), {Group{kAnySum}}};
    };
    int indexed = 0;
    for_problems(count, draw, [&](const Problem& problem, Random& random) {
        indexed += check_enumeration(problem, shape, random) ? 1 : 0;
    });
    return indexed;
}

}  // namespace

TEST_CASE("an enumeration over a few small values gives each subset once") {
    check_enumerations(1000, {.runs = {1, 7}, .parts = 128, .largest = 8});
}

TEST_CASE("an enumeration guided by reachable sums gives each subset once") {
    CHECK(check_enumerations(150, {.runs = {6, 12}, .parts = 4096, .largest = 100}) > 20);
}

TEST_CASE("an enumeration that meets in the middle gives each subset once") {
    CHECK(check_enumerations(200, {.runs = {5, 13}, .parts = 8192, .largest = kMaxMagnitude / 256}) > 40);
}

// Lists that took in a run which the path had reached would still give every subset, but would go unused.
TEST_CASE("lists that grow along the way keep the work near the square root of the subsets") {
    constexpr int64_t kItems = 24;
    const auto draw = [](Random& random) {
        return Problem{repeated_values(random, kItems, {1, int64_t{1} << 50}, 0), {Group{}}};
    };
    for_problems(5, draw, [](const Problem& problem, Random&) {
        const Instance instance = instance_of(problem, true);
        AvailableItems available;
        available.assign(instance, instance.run_lengths());
        const Group half{{instance.values.total() / 2, instance.values.total() / 2}};
        SubsetEnumerator enumerator;
        enumerator.prepare(half, false);
        enumerator.start(half);
        WorkCounter counter(int64_t{100} << kItems / 2);
        REQUIRE(enumerator.next(available, 1 << 24, counter) == Step::exhausted);
    });
}

TEST_CASE("an eager enumeration gives each subset once") {
    for (const int64_t largest : {30, 1'000'000'000}) {
        CHECK(check_enumerations(150, {.runs = {2, 11}, .parts = 2048, .largest = largest, .eager = true}) > 50);
    }
}

TEST_CASE("an enumeration by four lists gives each subset once") {
    for (const bool eager : {false, true}) {
        const Shape shape{{8, 13}, 8192, kMaxMagnitude / 256, eager, kHuge, 4};
        CHECK(check_enumerations(100, shape) > 20);
    }
    CHECK(check_enumerations(60, {{14, 20}, 1 << 22, 1'000'000'000, true, 4, 4}) > 20);
}

TEST_CASE("40 wide values take the memory of four lists, and the work of two") {
    const auto draw = [](Random& random) {
        return Problem{repeated_values(random, 40, {1, int64_t{1} << 55}, 0), {Group{}}};
    };
    for_problems(1, draw, [](const Problem& problem, Random&) {
        const Instance instance = instance_of(problem, true);
        AvailableItems available;
        available.assign(instance, instance.run_lengths());
        const int64_t target = std::accumulate(problem.values.begin(), problem.values.begin() + 20, int64_t{0});
        const Group planted{{target, target}};
        SubsetEnumerator enumerator;
        enumerator.prepare(planted, false, true);
        enumerator.start(planted);
        WorkCounter counter(int64_t{6} << 20);
        constexpr int64_t kMemory = 4 << 20;  // an eighth of what two lists take
        REQUIRE(enumerator.next(available, kMemory, counter) == Step::found);
        REQUIRE(enumerator.next(available, kMemory, counter) == Step::exhausted);
        CHECK(enumerator.bytes() <= kMemory);
    });
}

TEST_CASE("an enumeration for pairs and triples gives each once") {
    for (const int64_t most_items : {2, 3}) {
        check_enumerations(300, {.runs = {12, 20}, .parts = 1 << 22, .largest = 40, .most_items = most_items});
    }
}

}  // namespace kss::testing
