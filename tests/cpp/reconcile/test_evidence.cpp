// tests/test_evidence_passes.py compares the passes with brute force. These tests put the same code under the
// assertions and the sanitizers, and reach the parts and checks that no caller can.
#include <doctest/doctest.h>

#include "core/random.hpp"
#include "reconcile/evidence/book.hpp"
#include "reconcile/evidence/evidence.hpp"

namespace kss::reconciling::evidence {
namespace {

// Half of them come near the limits on magnitudes and days.
Records random_records(Random& random, int64_t most_lines) {
    Records records;
    Ledger& ledger = records.ledger;
    const int64_t lines = random.between(0, most_lines);
    const int64_t top = random.between(2, 30);
    const int64_t unit = random.below(2) == 0 ? 1 : kMaxMagnitude / most_lines / top;
    const int64_t day = random.below(2) == 0 ? 1 : kMaxDay / 3;
    const int64_t keys = random.below(3);
    ledger.two_sided = random.below(4) > 0;
    ledger.left_lines = ledger.two_sided ? random.between(0, lines) : lines;
    ledger.tolerance = std::to_array<int64_t>({0, 0, unit, kHuge})[random.below(4)];
    ledger.max_size = random.between(2, 5);
    ledger.max_days = random.below(8) == 0 ? kHuge : day * random.below(3);
    for (int64_t line = 0; line < lines; ++line) {
        const int64_t value = unit * random.between(ledger.two_sided ? -top / 4 : -top, top);
        ledger.values.push_back(line < ledger.left_lines ? value : -value);
        ledger.days.push_back(day * random.between(-3, 3));
        records.keys.push_back(static_cast<int32_t>(random.between(keys == 0 ? 0 : kNoKey, keys)));
        std::string& text = records.references.emplace_back();
        for (int64_t length = random.below(12); length > 0; --length) {
            text += std::string_view("00112 -/.,aB\xc3")[random.below(13)];
        }
    }
    if (keys == 0) records.keys.clear();
    if (ledger.two_sided && random.below(2) == 0)
        records.lag = Window{day * random.between(-6, 0), day * random.below(7)};
    if (ledger.two_sided && random.below(2) == 0) {
        const int64_t denominator = random.below(2) == 0 ? 10 : kMaxMagnitude;
        records.fee = {denominator, random.below(denominator), random.below(8) == 0 ? kHuge : unit * random.below(2),
                       random.below(denominator), random.below(3)};
    }
    if (lines >= 4)
        (random.below(2) == 0 ? records.accepted : records.rejected).push_back({0, static_cast<int32_t>(lines - 1)});
    return records;
}

TEST_CASE("evidence passes its own check on any records, within any work") {
    Random random(1);
    int64_t matches = 0;
    for (int round = 0; round < 1000; ++round) {
        const Records records = random_records(random, round % 20 == 0 ? 60 : 12);
        Budget budget({.work = random.below(3) == 0 ? random.below(300'000) : kHuge});
        const Report report = reconcile(records, budget);
        CHECK(std::ssize(report.matches) <= report.bound);
        matches += std::ssize(report.matches);
    }
    CHECK(matches > 500);
}

TEST_CASE("the sums that a search looks for hold all that fit") {
    Random random(2);
    int64_t fitting = 0;
    for (int round = 0; round < 20'000; ++round) {
        Records records;
        const int64_t unit = random.below(2) == 0 ? 1 : kMaxMagnitude / 128 - random.below(1000);
        records.ledger.tolerance = unit * random.below(3);
        records.fee = {997, random.below(997), unit * random.below(3), random.below(997), random.below(3)};
        const Book book(records);
        const int64_t sign = random.below(2) == 0 ? 1 : -1;
        const int64_t right = unit * random.between(1, 60) + random.below(3);
        const Window sizes{random.between(1, 2), random.between(2, 3)};
        const int64_t lines = random.between(sizes.low, sizes.high);
        // Near one end of what is allowed.
        const int64_t short_by = (random.below(2) == 0 ? records.fee.on(right, lines) : 0) +
                                 random.between(-1, 1) * records.ledger.tolerance + random.between(-6, 1);
        const Sums sums{{sign * (right - short_by), sign * right}, lines};
        for (const Fit fit : {Fit::exact, Fit::full_fee, Fit::loose}) {
            if (!book.fits(sums, fit)) continue;
            ++fitting;
            REQUIRE(book.partner_sums(kLeft, sums.of[kLeft], sizes, fit).contains(sums.of[kRight]));
            REQUIRE(book.partner_sums(kRight, sums.of[kRight], sizes, fit).contains(sums.of[kLeft]));
        }
    }
    CHECK(fitting > 10'000);
}

TEST_CASE("a fee is rounded down once") {
    CHECK(Fee{10, 3, 2, 5}.on(15, 1) == 7);  // 4.5 + 2.5
    CHECK(Fee{10, 3, 2, 4}.on(15, 1) == 6);
    CHECK(Fee{kMaxMagnitude, kMaxMagnitude - 1, 0, 1}.on(kMaxMagnitude - 1, 3) == kMaxMagnitude - 2);
}

TEST_CASE("the check of evidence refuses each broken rule") {
    Records records{{{100, 100, -100, -97, -103, 5}, {5, 9, 4, 4, 4, 4}, 2}, Window{0, 3}, {100, 3}};
    const auto passes = [&](const Lines& lines) {
        try {
            check(records, {{{lines, ""}}, {}, {}, {}, 1});
            return true;
        } catch (const std::logic_error&) {
            return false;
        }
    };
    CHECK((passes({0, 2}) && passes({0, 4})));
    CHECK_FALSE(passes({1, 2}));  // too late
    CHECK_FALSE(passes({0, 3}));  // A fee does not add to a payment.
    CHECK_FALSE(passes({2, 3}));  // no reversal
    records.ledger.tolerance = 200;
    CHECK_FALSE(passes({0, 5}));  // a payment and a receipt
    records.keys = {0, 0, 1, kNoKey, 0, 0};
    CHECK((passes({0, 3}) && !passes({0, 2})));
    records.rejected = {{0, 3}};
    CHECK_FALSE(passes({0, 3}));
    records.accepted = {{1, 5}};
    CHECK((passes({1, 5}) && !passes({0, 4})));
}

TEST_CASE("evidence stands aside for a feature that it does not name") {
    Budget budget({.switches = {.feigned = kUnforeseen}});
    CHECK_THROWS_WITH(reconcile(Records(), budget), "reconcile cannot solve a problem with an unforeseen feature");
}

}  // namespace
}  // namespace kss::reconciling::evidence
