#include "reconcile/evidence/chance.hpp"

#include <algorithm>
#include <cmath>

#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {
namespace {

// Only the sets that have no plain owner show what chance does: a rent that is paid each month is no coincidence.
Density density_of(const Scene& scene, const Source& source, std::span<const Hit> hits) {
    std::vector<uint64_t> taken;
    for (const Hit& hit : hits) {
        if (hit.is_matched && hit.candidates == 1) taken.push_back(hash_of(hit.lines) - hash_of(hit.anchor));
    }
    std::ranges::sort(taken);
    std::vector<Sample> samples = source.samples();
    scene.counter.spend(100 * std::ssize(samples));
    for (Sample& sample : samples) {
        sample.is_usable &= !std::ranges::binary_search(taken, sample.hash);
    }
    return {samples, source.has_only_pairs && scene.fit == Fit::exact, scene.counter.budget()};
}

class Judge {
public:
    Judge(const Scene& scene, const Source& source, std::span<const Hit> hits)
        : scene_(scene), book_(scene.book), source_(source), hits_(hits), density_(density_of(scene, source, hits)) {}

    std::vector<double> run() {
        if (source_.has_batches) {
            by_amount_ = book_.lines_of(1 - book_.side(hits_.front().anchor), scene_.free);
            scene_.counter.spend(100 * std::ssize(by_amount_));
            std::ranges::sort(by_amount_, {}, [&](int32_t line) { return place_of(line); });
        }
        for (const Hit& hit : hits_) {
            odds_.push_back(odds_of(hit));
            ++strata_[odds_.back().stratum].anchors;
        }
        count_misses();
        estimate_shares();
        if (source_.has_only_pairs && book_.has_dates() && !is_reversal()) {
            weigh_lags();
            estimate_shares();
        }
        std::vector<double> chances;
        for (size_t at = 0; at < hits_.size(); ++at) {
            const Odds& odds = odds_[at];
            const double share = strata_[odds.stratum].share;
            chances.push_back(
                1 - 1 / (static_cast<double>(hits_[at].variety) + (1 - share) / share * odds.expected / odds.lag));
        }
        return chances;
    }

private:
    static constexpr int kStrata = 12;

    struct Odds {
        double expected;  // candidates by chance
        double accident;  // the probability of any
        int stratum;
        double lag = 1;    // how many times as common its lag is among true pairs as by chance
        double truth = 0;  // the probability that it has a true candidate
    };
    struct Stratum {
        double anchors = 0;
        double share = 0.5;  // of those that have a true candidate
    };

    [[nodiscard]] std::tuple<int64_t, int32_t, int64_t> place_of(int32_t line) const {
        return {book_[line].amount, book_[line].key, book_[line].day};
    }

    [[nodiscard]] bool is_reversal() const { return book_.is_one_sided(hits_.front().lines); }

    // For the anchor's own amount, which a miss has as well as a hit.
    [[nodiscard]] double expected_of(int32_t anchor) const {
        scene_.counter.spend(300);
        const Line& line = book_[anchor];
        return density_.expected(is_reversal() ? -line.amount : line.amount, line.key, source_.tries(anchor),
                                 book_.breadth({{0, line.amount}, 1}, scene_.fit));
    }

    // Each expects twice as many as the one before.
    static int stratum_of(double expected) {
        return static_cast<int>(std::clamp(kStrata - 1 + std::log2(expected + 1e-9), 0.0, kStrata - 1.0));
    }

    [[nodiscard]] Odds odds_of(const Hit& hit) const {
        const Line& anchor = book_[hit.anchor];
        const int side = book_.side(hit.anchor);
        const Sums sums = book_.sums_of(hit.lines);
        const int64_t others = is_reversal() ? -anchor.amount : sums.of[1 - side] - (sums.of[side] - anchor.amount);
        const double breadth = book_.breadth(sums, book_.fits(sums, Fit::full_fee) ? Fit::full_fee : scene_.fit);
        const double plain = expected_of(hit.anchor);
        double expected = plain;
        if (scene_.fit != Fit::exact)
            expected = density_.expected(others, anchor.key, source_.tries(hit.anchor), breadth);
        if (anchor.key == kNoKey && book_.has_keys()) {
            const int32_t key = book_.key_of(hit.lines);
            expected = std::max(expected, density_.expected_within(others, key, source_.tries(hit.anchor), breadth));
        }
        if (!source_.has_only_pairs && !source_.is_named && std::ssize(hit.lines) <= tuning::kLargestDoubted + 1) {
            // Where prices repeat, a few lines have the sum of many other sets, which a small sample does not show.
            expected = std::max(expected,
                                source_.has_batches && has_twins(hit) ? 1 : book_.repeat_rate(book_.key_of(hit.lines)));
        }
        const double accident = -std::expm1(-expected);
        // Equal lines are one way to be wrong about the amount, however many they are.
        if (source_.has_only_pairs) expected = std::min(expected, static_cast<double>(hit.variety));
        return {expected, accident, stratum_of(plain)};
    }

    // Whether half of its lines have an equal one outside it, in the anchor's reach.
    [[nodiscard]] bool has_twins(const Hit& hit) const {
        const int64_t size = std::ssize(hit.lines) - 1;
        const Window days = book_.reach(hit.anchor, 1 - book_.side(hit.anchor));
        return size <=
               2 * std::ranges::count_if(hit.lines, [&](int32_t line) {
                   const auto first_on = [&](int64_t day) {
                       return std::ranges::lower_bound(by_amount_, std::tuple(book_[line].amount, book_[line].key, day),
                                                       {}, [&](int32_t other) { return place_of(other); });
                   };
                   const auto is_twin = [&](int32_t other) {
                       return other != hit.anchor && book_[other].amount == book_[line].amount;
                   };
                   return line != hit.anchor &&
                          first_on(days.high + 1) - first_on(days.low) > std::ranges::count_if(hit.lines, is_twin);
               });
    }

    // From a sample of the anchors without a candidate.
    void count_misses() {
        Lines misses = source_.anchors;
        std::erase_if(misses,
                      [&](int32_t anchor) { return std::ranges::binary_search(hits_, anchor, {}, &Hit::anchor); });
        const int64_t sampled = std::min<int64_t>(std::ssize(misses), tuning::kSampledAnchors);
        for (int64_t at = 0; at < sampled; ++at) {
            const int32_t anchor = misses[at * std::ssize(misses) / sampled];
            if (source_.tries(anchor) == 0) continue;
            strata_[stratum_of(expected_of(anchor))].anchors +=
                static_cast<double>(misses.size()) / static_cast<double>(sampled);
        }
    }

    // By expectation maximisation from a prior of half an anchor with a true candidate, and a tenth of one without. A
    // stratum with few anchors leans on the others.
    void estimate_shares() {
        const double anchors = std::transform_reduce(strata_.begin(), strata_.end(), 0.0, std::plus(),
                                                     [](const Stratum& each) { return each.anchors; });
        for (int step = 0; step < tuning::kEstimationSteps; ++step) {
            scene_.counter.spend(3 * std::ssize(odds_));
            std::array<double, kStrata> truths{};
            double in_all = 0.5;
            for (size_t at = 0; at < hits_.size(); ++at) {
                Odds& odds = odds_[at];
                const double share = strata_[odds.stratum].share;
                odds.truth =
                    hits_[at].is_matched ? share * odds.lag / (share * odds.lag + (1 - share) * odds.accident) : 0;
                truths[odds.stratum] += odds.truth;
                in_all += odds.truth;
            }
            const double usual = in_all / (anchors + 0.6);
            for (int at = 0; at < kStrata; ++at) {
                strata_[at].share = (truths[at] + tuning::kLean * usual) / (strata_[at].anchors + tuning::kLean);
            }
        }
    }

    // Compares the lags of the pairs that have no rival with those of any two lines in reach.
    void weigh_lags() {
        const int side = book_.side(hits_.front().anchor);
        const Lines others = book_.lines_of(1 - side, scene_.free);
        const auto day_of = [&](int32_t line) { return book_[line].day; };
        const Window reach = book_.reach(hits_.front().anchor, 1 - side);
        const int64_t bin_days = ceil_div(reach.high - reach.low + 1, tuning::kLagBins);
        std::array<double, tuning::kLagBins> by_chance{};
        double in_reach = 0;
        const int64_t sampled = std::min<int64_t>(std::ssize(source_.anchors), tuning::kSampledAnchors);
        for (int64_t at = 0; at < sampled; ++at) {
            scene_.counter.spend(50 * tuning::kLagBins);
            const Window days = book_.reach(source_.anchors[at * std::ssize(source_.anchors) / sampled], 1 - side);
            auto from = std::ranges::lower_bound(others, days.low, {}, day_of);
            for (int64_t bin = 0; bin < tuning::kLagBins; ++bin) {
                const auto to = std::ranges::lower_bound(
                    others, std::min(days.low + (bin + 1) * bin_days, days.high + 1), {}, day_of);
                by_chance[bin] += static_cast<double>(to - from);
                in_reach += static_cast<double>(to - from);
                from = to;
            }
        }
        const auto bin_of = [&](const Hit& hit) {
            return (day_of(hit.lines[1 - side]) - book_.reach(hit.anchor, 1 - side).low) / bin_days;
        };
        std::array<double, tuning::kLagBins> truths{};
        double in_all = 0;
        for (size_t at = 0; at < hits_.size(); ++at) {
            if (hits_[at].candidates > 1) continue;
            truths[bin_of(hits_[at])] += odds_[at].truth;
            in_all += odds_[at].truth;
        }
        for (size_t at = 0; at < hits_.size(); ++at) {
            if (hits_[at].candidates > 1) continue;
            const double usual = (by_chance[bin_of(hits_[at])] + 1) / (in_reach + 1);
            const double own = odds_[at].truth;  // A pair does not vouch for itself.
            odds_[at].lag =
                ((truths[bin_of(hits_[at])] - own) / usual + tuning::kLean) / (in_all - own + tuning::kLean);
        }
    }

    const Scene& scene_;
    const Book& book_;
    const Source& source_;
    std::span<const Hit> hits_;
    Density density_;
    Lines by_amount_;         // the free lines of the other side, if the source has batches
    std::vector<Odds> odds_;  // of each hit
    std::array<Stratum, kStrata> strata_{};
};

}  // namespace

std::vector<double> chances_of(const Scene& scene, const Source& source, std::span<const Hit> hits) {
    return Judge(scene, source, hits).run();
}

// The mean of a Poisson count that stays within the allowed mistakes nine times in ten, by the approximation of Wilson
// and Hilferty. In a long ledger that leaves no room for an error of the estimates, so the share has a limit too.
double bearable_mistakes(int64_t settled, int64_t matches) {
    const auto too_many =
        static_cast<double>(settled / tuning::kSettledPerMistake + 1);  // NOLINT(bugprone-integer-division)
    const double mean = too_many * std::pow(1 - 1 / (9 * too_many) - 1.28 / (3 * std::sqrt(too_many)), 3);
    if (too_many > 1) return std::min(mean, tuning::kMostFalseShare * static_cast<double>(settled));
    // One mistake would be too many. That risk is worth less, the less of the review it spares.
    return mean * std::min(2 * static_cast<double>(settled) / static_cast<double>(matches), 1.0);
}

}  // namespace kss::reconciling::evidence
