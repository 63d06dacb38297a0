// How good a set of matches is. Costs are compared field by field, and less is better.
#pragma once

#include <compare>

#include "core/arithmetic.hpp"

namespace kss::reconciling {

struct Cost {
    int64_t minus_matches = 0;  // the objective, negated; the other fields are the preferences
    int64_t lines = 0;
    int64_t difference = 0;  // the sum over the matches of how far each is from balancing
    int64_t days = 0;        // the sum over the matches of the days from its first line to its last
    int64_t positions = 0;   // the sum over the matched lines

    [[nodiscard]] int64_t matches() const { return -minus_matches; }
    Cost operator+(const Cost& other) const {
        return {minus_matches + other.minus_matches, lines + other.lines, difference + other.difference,
                days + other.days, positions + other.positions};
    }
    Cost operator*(int64_t times) const {
        return {minus_matches * times, lines * times, difference * times, days * times, positions * times};
    }
    Cost operator-(const Cost& other) const { return *this + other * -1; }
    auto operator<=>(const Cost&) const = default;
};

}  // namespace kss::reconciling
