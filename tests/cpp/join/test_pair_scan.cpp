// The two-pointer scan, against all pairs.
#include "join/pair_scan.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {

TEST_CASE("the scan visits each pair within the window once, and follows a window that shrinks") {
    struct Entry {
        int64_t sum;
    };
    Random random(seed());
    int64_t visited = 0;
    for (int round = 0; round < 300 * effort(); ++round) {
        CAPTURE(round);
        // A list of one value that is longer than an inner loop makes the scan pause among the partners of one entry.
        const int64_t range = one_of(random, {0, 5, 1000});
        std::array lists{std::vector<Entry>(random.between(1, range == 0 ? 3 : 40)),
                         std::vector<Entry>(range == 0 ? random.between(4095, 4098) : random.between(1, 40))};
        for (std::vector<Entry>& list : lists) {
            for (Entry& entry : list) {
                entry.sum = random.between(-range, range);
            }
            std::ranges::sort(list, {}, &Entry::sum);
        }
        const std::span<const Entry> lefts = lists[0];
        const std::span<const Entry> rights = lists[1];
        const auto accept = [&](const Entry& left, const Entry& right) {
            return (&left - lefts.data() + (&right - rights.data())) % (range == 0 ? 4097 : 3) == 1;
        };
        const int64_t low = random.between(-range, range);
        const Window first{low, low + random.below(range + 1)};
        const Window later{first.low + random.below(range / 4 + 1), first.high - random.below(range / 4 + 1)};

        // Pairs come by ascending left and descending right. The window shrinks after the third.
        std::vector<std::pair<int64_t, int64_t>> expected;
        for (int64_t left = 0; left < std::ssize(lefts); ++left) {
            for (int64_t right = std::ssize(rights) - 1; right >= 0; --right) {
                const bool within = (expected.size() < 3 ? first : later).contains(lefts[left].sum + rights[right].sum);
                if (within && accept(lefts[left], rights[right])) expected.emplace_back(left, right);
            }
        }
        std::vector<std::pair<int64_t, int64_t>> found;
        PairScan scan;
        scan.begin(lefts, rights, first);
        for (Step step = Step::paused; step != Step::exhausted;) {
            WorkCounter counter(20);
            step = scan.next(lefts, rights, found.size() < 3 ? first : later, accept, {1, 1}, counter);
            if (step == Step::found) found.emplace_back(scan.left(), scan.right());
        }
        REQUIRE(found == expected);
        visited += std::ssize(found);
    }
    CHECK(visited > 1000);
}

}  // namespace kss::testing
