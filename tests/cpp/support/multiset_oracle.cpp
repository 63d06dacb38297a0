#include "support/multiset_oracle.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

namespace kss::testing {

MultisetOracle::MultisetOracle(Problem problem) : problem_(std::move(problem)) {
    std::map<int64_t, uint64_t> copies;
    for (const int64_t value : problem_.values) {
        ++copies[value];
    }
    uint64_t unit = 1;
    for (const auto& [value, count] : copies) {
        const size_t without = parts_.size();
        for (size_t index = 0; index < without * count; ++index) {
            const Part fewer = parts_[index];
            parts_.push_back({fewer.sum + value, fewer.size + 1, fewer.counts + unit});
        }
        unit <<= std::bit_width(count);
        guards_ |= unit;
        unit <<= 1;
    }
}

std::optional<Score> MultisetOracle::best() const {
    std::vector<Front> fronts(parts_.size());
    fronts[0] = {{{problem_.objective == Objective::most_groups ? 0 : kHuge}, {0}}};
    std::vector<Front> next(parts_.size());
    for (size_t group = 0; group < problem_.groups.size(); ++group) {
        fill(group, fronts, next);
        fronts.swap(next);
    }
    std::optional<Score> best;
    for (size_t used = first_answer(); used < parts_.size(); ++used) {
        for (const Extremes extremes : fronts[used]) {
            const Score score = score_of(extremes, parts_[used]);
            if (!best || better(problem_.objective, score, *best)) best = score;
        }
    }
    return best;
}

double MultisetOracle::count() const {
    std::map<std::pair<Group, std::pair<Weight, int64_t>>, std::vector<size_t>> kinds;
    for (int64_t group = 0; group < std::ssize(problem_.groups); ++group) {
        kinds[{problem_.groups[group], role_of(problem_, group)}].push_back(group);
    }
    std::vector<double> ways(parts_.size());
    ways[0] = 1;
    for (const auto& [kind, members] : kinds) {
        const size_t group = members.front();
        const size_t groups = members.size();
        std::vector by_filled(groups + 1, std::vector<double>(parts_.size()));
        by_filled[0] = ways;
        for (const size_t part : accepted_by(group)) {
            for (size_t filled = 0; filled < groups; ++filled) {
                add_part(part, by_filled[filled], by_filled[filled + 1]);
            }
        }
        ways = by_filled.back();
    }
    return std::accumulate(ways.begin() + static_cast<int64_t>(first_answer()), ways.end(), 0.0);
}

std::vector<size_t> MultisetOracle::accepted_by(size_t group) const {
    std::vector<size_t> accepted;
    for (size_t part = 0; part < parts_.size(); ++part) {
        const bool valid = problem_.objective != Objective::min_ratio || height(group, parts_[part].sum).numerator > 0;
        if (valid && problem_.groups[group].accepts(parts_[part].sum, parts_[part].size)) accepted.push_back(part);
    }
    return accepted;
}

bool MultisetOracle::fits(size_t used, size_t part) const {
    const uint64_t free = parts_.back().counts - parts_[used].counts;
    return (((free | guards_) - parts_[part].counts) & guards_) == guards_;
}

void MultisetOracle::add_part(size_t part, const std::vector<double>& before, std::vector<double>& after) const {
    for (size_t used = 0; used + part < parts_.size(); ++used) {
        if (before[used] > 0 && fits(used, part)) after[used + part] += before[used];
    }
}

void MultisetOracle::fill(size_t group, const std::vector<Front>& before, std::vector<Front>& after) const {
    const std::vector<size_t> accepted = accepted_by(group);
    for (size_t used = 0; used < parts_.size(); ++used) {
        after[used].clear();
        if (problem_.objective == Objective::most_groups) after[used] = before[used];
    }
    for (size_t used = 0; used < parts_.size(); ++used) {
        if (before[used].empty()) continue;
        for (const size_t part : accepted) {
            if (used + part >= parts_.size()) break;
            if (!fits(used, part)) continue;
            for (const Extremes extremes : before[used]) {
                admit(extended(extremes, group, parts_[part].sum), after[used + part]);
            }
        }
    }
}

Score MultisetOracle::height(size_t group, int64_t sum) const {
    const Weight weight = problem_.weights.empty() ? Weight{} : problem_.weights[group];
    return {weight.load + sum * problem_.scale, weight.share};
}

MultisetOracle::Extremes MultisetOracle::extended(Extremes extremes, size_t group, int64_t sum) const {
    const Objective objective = problem_.objective;
    if (objective == Objective::none || objective == Objective::max_total || objective == Objective::fewest_items)
        return extremes;
    if (objective == Objective::most_groups) return {{extremes.low.numerator + 1}, {0}};
    if (objective == Objective::min_distance) {
        return {extremes.low, {extremes.high.numerator + std::abs(sum * problem_.scale - problem_.targets[group])}};
    }
    if (objective != Objective::min_max) extremes.low = std::min(extremes.low, height(group, sum));
    if (objective != Objective::max_min) extremes.high = std::max(extremes.high, height(group, sum));
    return extremes;
}

void MultisetOracle::admit(Extremes extremes, Front& front) const {
    if (problem_.objective == Objective::equal_sums && extremes.low != extremes.high) return;
    for (const Extremes known : front) {
        if (known.within(extremes)) return;
    }
    std::erase_if(front, [&](Extremes known) { return extremes.within(known); });
    front.push_back(extremes);
}

Score MultisetOracle::score_of(Extremes extremes, const Part& used) const {
    const auto [low, high] = extremes;
    switch (problem_.objective) {
        case Objective::min_max:
        case Objective::min_distance:
            return high;
        case Objective::max_min:
        case Objective::most_groups:
            return low;
        case Objective::min_difference:
            return {high.numerator * low.denominator - low.numerator * high.denominator,
                    high.denominator * low.denominator};
        case Objective::min_ratio:
            return {high.numerator * low.denominator, low.numerator * high.denominator};
        case Objective::max_total:
            return {used.sum};
        case Objective::fewest_items:
            return {used.size};
        default:
            return {};
    }
}

}  // namespace kss::testing
