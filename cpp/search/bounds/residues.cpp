#include "search/bounds/residues.hpp"

#include <algorithm>
#include <numeric>

namespace kss {
namespace {

// Placing them takes exponential time, and many odd items reach every residue anyway.
constexpr int64_t kMostOddItems = 12;
// This many values are unlikely to have a common divisor by chance.
constexpr int64_t kSmallestSample = 4;

int64_t residue(int64_t value, int64_t modulus) {
    return value - floor_div(value, modulus) * modulus;
}

}  // namespace

// Splits the values into disjoint samples, and tries the greatest common divisor of each. If there are fewer odd items
// than samples, one sample has none.
std::optional<Residues> Residues::find(const Instance& instance) {
    const std::vector<int64_t>& values = instance.problem.values;
    const int64_t samples = std::min(kMostOddItems + 1, instance.items() / kSmallestSample);
    Residues best;
    for (int64_t sample = 0; sample < samples; ++sample) {
        Residues trial;
        trial.modulus_ = 0;
        for (int64_t item = sample; item < instance.items() && trial.modulus_ != 1; item += samples) {
            trial.modulus_ = std::gcd(trial.modulus_, values[item]);
        }
        if (trial.modulus_ <= best.modulus_) continue;
        for (int64_t item = 0; item < instance.items() && std::ssize(trial.odd_) <= kMostOddItems; ++item) {
            if (values[item] % trial.modulus_ != 0) trial.odd_.push_back(values[item] % trial.modulus_);
        }
        if (std::ssize(trial.odd_) <= kMostOddItems) best = trial;
    }
    if (best.modulus_ == 1) return std::nullopt;
    best.work_ = 60 * instance.groups();
    for (int64_t placed = 0; placed < std::ssize(best.odd_); ++placed) {
        const int64_t places = std::min(instance.groups(), instance.kinds() + placed * 2 / 3);
        best.work_ = saturating_mul(best.work_, places + (instance.problem.place_all ? 0 : 1));
    }
    return best;
}

// A depth-first search over the group, or none, that each odd item goes to.
class Residues::Placement {
public:
    Placement(const Residues& residues, const GoalWindows& windows)
        : odd_(residues.odd_),
          modulus_(residues.modulus_),
          windows_(windows),
          instance_(*windows.instance),
          residues_(instance_.groups()),
          opened_(instance_.kinds()) {}

    // Groups of one kind that have no odd item yet are alike, so only the first of them is tried.
    bool succeeds(size_t item) {
        if (item == odd_.size()) return windows_hold() && spread_holds();
        for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
            const int32_t opened = opened_[kind];
            for (int32_t member = 0; member < std::min(opened + 1, instance_.kind_count(kind)); ++member) {
                int64_t& held = residues_[instance_.kind_start[kind] + member];
                const int64_t before = held;
                held = (held + odd_[item]) % modulus_;
                opened_[kind] = std::max(opened, member + 1);
                if (succeeds(item + 1)) return true;
                held = before;
            }
            opened_[kind] = opened;
        }
        return !instance_.problem.place_all && succeeds(item + 1);
    }

private:
    // The greatest number up to `sum` that has the residue `held`.
    [[nodiscard]] int64_t at_most(int64_t sum, int64_t held) const { return sum - residue(sum - held, modulus_); }

    // From its target, of a group whose sum has the residue of the window's ends.
    [[nodiscard]] int64_t least_distance(int32_t kind, Window snapped) const {
        if (!instance_.traits().adds_distances) return 0;
        const int64_t below =
            at_most(std::clamp(instance_.kind_targets[kind].whole, snapped.low, snapped.high), snapped.low);
        const int64_t above = below < snapped.high ? below + modulus_ : below;
        const int32_t group = instance_.kind_start[kind];
        return std::min(distance_of(instance_.problem, group, below), distance_of(instance_.problem, group, above));
    }

    [[nodiscard]] bool windows_hold() const {
        WindowSum together;
        int64_t distance = 0;
        for (int32_t kind = 0; kind < instance_.kinds(); ++kind) {
            const Window sum = windows_.kinds[kind].sum;
            for (int32_t group = instance_.kind_start[kind]; group < instance_.kind_start[kind + 1]; ++group) {
                const int64_t held = residues_[group];
                const Window snapped{at_most(sum.low - 1, held) + modulus_, at_most(sum.high, held)};
                if (snapped.empty()) return false;
                together.add(snapped, 1);
                distance = saturating_add(distance, least_distance(kind, snapped));
            }
        }
        return !intersect(together.window(), windows_.total).empty() && distance <= windows_.distance.high;
    }

    // Shares the total out as evenly as these residues allow. No other sums with them have a smaller largest or a
    // larger smallest, so if the goal does not allow these, it allows none.
    [[nodiscard]] bool spread_holds() const {
        if (!instance_.traits().compares_groups || !instance_.problem.place_all || instance_.weighted()) return true;
        const int64_t total = instance_.values.total();
        if (modulus_ > total / instance_.groups()) return true;
        std::vector<int64_t> sums;
        int64_t lack = total;
        for (const int64_t held : residues_) {
            lack -= sums.emplace_back(at_most(total / instance_.groups(), held));
        }
        std::ranges::sort(sums);
        for (int64_t group = 0; group < lack / modulus_; ++group) {
            sums[group] += modulus_;
        }
        const auto [smallest, largest] = std::ranges::minmax(sums);
        return windows_.allows_sums(smallest, largest);
    }

    const std::vector<int64_t>& odd_;
    int64_t modulus_;
    const GoalWindows& windows_;
    const Instance& instance_;
    std::vector<int64_t> residues_;  // per group
    std::vector<int32_t> opened_;    // per kind: the groups with an odd item
};

bool Residues::allow(const GoalWindows& windows) const {
    return Placement(*this, windows).succeeds(0);
}

}  // namespace kss
