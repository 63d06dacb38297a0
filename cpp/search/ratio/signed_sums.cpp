#include "search/ratio/signed_sums.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "join/halves_scan.hpp"
#include "search/ratio/signed_half.hpp"
#include "search/state/known_answer.hpp"

namespace kss {
namespace {

// Working out both groups of a pair.
constexpr int64_t kWorkPerSignedPair = 20;

class SignedSums final : public Engine {
public:
    SignedSums(const EngineContext& context, int64_t longest_plain)
        : context_(context),
          instance_(context.instance),
          halves_{SignedHalf(longest_plain), SignedHalf(longest_plain)} {}

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        // Two empty groups are the one assignment that has no largest item.
        if (!windows_) state.offer(Assignment(instance_.items(), kUnused), Source::search);
        while (!counter.turn_over() && !state.settled() && !given_up_) {
            if (!windows_ || state.beats(state.best(), windows_->goal)) {
                adopt_goal(state, counter);
            } else if (scanning_) {
                scan(state, counter);
            } else if (side_ < instance_.kinds() && joined_ < instance_.items()) {
                scan_.begin(halves_[0].half(), halves_[1].half(), wanted(), most_items() - 1, scan_bytes(), counter);
                scanning_ = true;
            } else if (joined_ + 1 >= instance_.items()) {
                state.refute(windows_->goal, Source::search);
            } else {
                KSS_ASSERT(!known_answer_uses_only(instance_, windows_->goal, largest_item()));
                given_up_ = !add_largest_item(counter);
            }
        }
    }

    [[nodiscard]] int subsearches() const override { return given_up_ ? 0 : 1; }
    [[nodiscard]] std::vector<Count> counts() const override { return {{"items", joined_}}; }

private:
    void adopt_goal(SearchState& state, WorkCounter& counter) {
        windows_ = context_.bounds.windows_for(state.best(), state);
        counter.spend(context_.bounds.windows_work());
        if (!windows_) return;
        // The difference that the goal allows grows with the smaller sum.
        const int64_t smaller = windows_->smallest_at_most;
        widest_ = std::min(windows_->sums_beside({smaller, smaller}).high - smaller, instance_.values.total());
    }

    [[nodiscard]] const Group& group(int side) const { return windows_->kinds[std::min(side, instance_.kinds() - 1)]; }
    [[nodiscard]] int64_t most_items() const { return group(0).size.high + group(1).size.high; }
    [[nodiscard]] int64_t item_of(int half, int bit) const { return instance_.items() - 1 - (2 * bit + half); }
    // The one whose turn it is.
    [[nodiscard]] int64_t largest_item() const { return instance_.items() - 1 - joined_; }
    [[nodiscard]] int64_t scan_bytes() const { return context_.memory_bytes - halves_[0].bytes() - halves_[1].bytes(); }

    // The difference that the two halves must make.
    [[nodiscard]] Window wanted() const {
        const int64_t value = instance_.values[largest_item()];
        return minus({-widest_, widest_}, side_ == 0 ? value : -value);
    }

    bool add_largest_item(WorkCounter& counter) {
        scan_.release();
        SignedHalf& half = halves_[joined_ % 2];
        const std::array caps{group(0).sum.high, group(1).sum.high};
        if (!half.add(instance_.values[largest_item()], caps, scan_bytes() + half.bytes(), counter)) return false;
        ++joined_;
        side_ = 0;
        return true;
    }

    // Goes on until a pair is an answer.
    void scan(SearchState& state, WorkCounter& counter) {
        const auto accept = [&](const SumEntry& left, const SumEntry& right) {
            counter.spend(kWorkPerSignedPair);
            return meets_goal(left, right);
        };
        const Step step = scan_.next(halves_[0].half(), halves_[1].half(), wanted(), accept, scan_bytes(), counter);
        if (step == Step::exhausted) {
            scanning_ = false;
            ++side_;
        } else if (step == Step::found) {
            const bool improved = state.offer_exact(found_assignment(), Source::search);
            KSS_CHECK(improved);
        }
    }

    [[nodiscard]] bool meets_goal(const SumEntry& left, const SumEntry& right) const {
        const int64_t first = halves_[0].first_sum(left) + halves_[1].first_sum(right);
        std::array<int64_t, 2> sums{first, first - (left.sum + right.sum)};
        sums[side_] += instance_.values[largest_item()];
        if (!windows_->allows_sums(std::min(sums[0], sums[1]), std::max(sums[0], sums[1]))) return false;
        for (int side = 0; side < 2; ++side) {
            const int size = std::popcount(SignedHalf::items_of(left, side)) +
                             std::popcount(SignedHalf::items_of(right, side)) + (side == side_ ? 1 : 0);
            if (!group(side).accepts(sums[side], size)) return false;
        }
        return true;
    }

    [[nodiscard]] Assignment found_assignment() const {
        Assignment assignment(instance_.items(), kUnused);
        assignment[largest_item()] = side_;
        for (int side = 0; side < 2; ++side) {
            for (int half = 0; half < 2; ++half) {
                for (uint32_t bits = SignedHalf::items_of(scan_.found()[half], side); bits != 0; bits &= bits - 1) {
                    assignment[item_of(half, std::countr_zero(bits))] = side;
                }
            }
        }
        return assignment;
    }

    const EngineContext context_;
    const Instance& instance_;
    std::optional<GoalWindows> windows_;
    int64_t widest_ = 0;  // the greatest difference that can meet the goal
    std::array<SignedHalf, 2> halves_;
    int64_t joined_ = 0;  // the items in the two halves
    int side_ = 0;        // the group that the largest item is in
    HalvesScan scan_;
    bool scanning_ = false;
    bool given_up_ = false;
};

}  // namespace

bool signed_sums_applies(const EngineContext& context) {
    return context.instance.is_ratio_like() && context.instance.groups() == 2;
}

std::unique_ptr<Engine> make_signed_sums_splitting(const EngineContext& context, int64_t longest_plain) {
    return std::make_unique<SignedSums>(context, longest_plain);
}

std::unique_ptr<Engine> make_signed_sums(const EngineContext& context) {
    return make_signed_sums_splitting(context, join::kLongestPlainList);
}

}  // namespace kss
