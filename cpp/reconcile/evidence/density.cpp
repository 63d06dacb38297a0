#include "reconcile/evidence/density.hpp"

#include <algorithm>
#include <cmath>

#include "core/order.hpp"
#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {
namespace {

// The part of a count that is unlikely to be an accident of the sample: all but a standard deviation.
double sure_share(int64_t count) {
    return count == 0 ? 0 : 1 - 1 / std::sqrt(static_cast<double>(count));
}

}  // namespace

Density::Density(std::span<const Sample> samples, bool are_lines, Budget& budget) : are_lines_(are_lines) {
    std::vector<int64_t> sums(samples.size());
    std::ranges::transform(samples, sums.begin(), &Sample::sum);
    std::vector<int32_t> order = ascending_order(sums, budget);
    for (auto first = order.begin(), last = first; first != order.end(); first = last) {
        last = std::find_if(first, order.end(), [&](int32_t at) { return sums[at] != sums[*first]; });
        // A set may have been drawn twice.
        std::ranges::sort(first, last, {}, [&](int32_t at) { return samples[at].hash; });
        for (auto at = first; at != last; ++at) {
            const Sample& sample = samples[*at];
            const bool is_new = at == first || samples[at[-1]].hash != sample.hash;
            all_.add(sample, is_new);
            if (sample.key >= std::ssize(by_key_)) by_key_.resize(sample.key + 1);
            if (sample.key != kNoKey) by_key_[sample.key].add(sample, is_new);
        }
    }
    double keys = tuning::kKeysWithoutRepeats;
    for (const Scope& scope : by_key_) {
        keys += scope.samples > 1 ? 1 : 0;
        repeat_rate_ += scope.samples > 1 ? scope.repeats / scope.pairs() : 0;
    }
    repeat_rate_ /= keys;
}

void Density::Scope::add(const Sample& sample, bool is_new) {
    ++samples;
    if (latest.sum != sample.sum) latest = {sample.sum, 0};
    if (is_new) repeats += static_cast<double>(latest.count++);
    if (!sample.is_usable) return;
    ++usable;
    if (tallies.empty() || tallies.back().sum != sample.sum) tallies.push_back({sample.sum, 0});
    ++tallies.back().count;
}

double Density::expected(int64_t sum, int32_t key, double tries, double breadth) const {
    const bool is_known = key != kNoKey && key < std::ssize(by_key_);
    return std::max(all_.expected(sum, tries, breadth, true, are_lines_),
                    is_known ? expected_of_key(sum, by_key_[key], tries, breadth) : 0);
}

double Density::expected_within(int64_t sum, int32_t key, double tries, double breadth) const {
    if (key == kNoKey || key >= std::ssize(by_key_)) return 0;
    const double share = static_cast<double>(by_key_[key].samples) / static_cast<double>(all_.samples);
    return expected_of_key(sum, by_key_[key], tries * share, breadth);
}

// A customer with a price list repeats its sums, and a few samples cannot say which. So any of them is taken to repeat
// at the key's usual rate. For a key with few samples, that and its share of usable ones lean on those of the others.
double Density::expected_of_key(int64_t sum, const Scope& scope, double tries, double breadth) const {
    constexpr double kLean = 2;
    const double rate = (scope.repeats + kLean * repeat_rate_) / (scope.pairs() + kLean);
    const double usual = static_cast<double>(all_.usable) / static_cast<double>(all_.samples);
    const double usable =
        (static_cast<double>(scope.usable) + kLean * usual) / (static_cast<double>(scope.samples) + kLean);
    return std::max(tries * usable * rate, scope.expected(sum, tries, breadth, false, are_lines_));
}

double Density::Scope::expected(int64_t sum, double tries, double breadth, bool is_whole, bool are_lines) const {
    if (usable == 0) return 0;
    const double weight = tries / static_cast<double>(samples);  // the tries that one sample stands for
    const int64_t size = std::ssize(tallies);
    const int64_t middle = std::ranges::lower_bound(tallies, sum, {}, &Tally::sum) - tallies.begin();
    const auto distance_to = [&](int64_t at) { return std::abs(saturating_add(tallies[at].sum, -sum)); };

    int64_t radius = std::max({std::abs(sum) / 4, static_cast<int64_t>(std::min(breadth, 0x1p62)), int64_t{2}});
    for (const int64_t end : {middle - tuning::kNeighbours, middle + tuning::kNeighbours}) {
        if (end >= 0 && end < size) radius = std::min(radius, distance_to(end));
    }
    // Entry n is of the neighbours whose last n digits are those of the sum.
    std::array<double, 19> fits{};
    std::array<int64_t, 19> counts{};
    double most = 0;
    const int64_t last = std::min(middle + tuning::kNeighbours, size - 1);
    for (int64_t at = std::max<int64_t>(middle - tuning::kNeighbours, 0); at <= last; ++at) {
        const int64_t count = tallies[at].count;
        int64_t distance = distance_to(at);
        if (distance == 0) most = weight * static_cast<double>(count) * sure_share(count);
        if (distance == 0 || distance > radius) continue;
        // A common price nearby is one more sum that could be hit, however often it occurs.
        // And a pair that has no rival is not like one that hits several equal lines.
        double share = std::min(weight * static_cast<double>(count), std::max(1.0, 2 * weight));
        if (are_lines && count > 1)
            share = weight * static_cast<double>(count) * std::pow(std::max(1 - weight, 0.0), count - 1);
        for (size_t digits = 0;; ++digits, distance /= 10) {
            fits[digits] += share;
            counts[digits] += count;
            if (distance % 10 != 0) break;
        }
    }
    // A short sample may have no neighbour by luck, so one is added, or a part of one.
    if (is_whole) fits[0] += weight * std::min(static_cast<double>(usable) / 10, 1.0);
    most = std::max(most, breadth * fits[0] / (2 * static_cast<double>(radius)));
    for (size_t digits = 1; (radius /= 10) > 0; ++digits) {
        most = std::max(most, fits[digits] * sure_share(counts[digits]) / (2 * static_cast<double>(radius)));
    }
    return most;
}

}  // namespace kss::reconciling::evidence
