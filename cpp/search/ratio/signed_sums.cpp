#include "search/ratio/signed_sums.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "core/big_vector.hpp"
#include "search/state/known_answer.hpp"
#include "search/subsets/pair_scan.hpp"

namespace kss {
namespace {

// Each half names its items in 32 bits.
constexpr int64_t kMostSignedItems = 64;
constexpr ScanWork kSignedScanWork{.per_skip = 6, .per_pair = 6};

class SignedSums final : public Engine {
public:
    explicit SignedSums(const EngineContext& context) : context_(context), instance_(context.instance) {
        for (BigVector<SignedSum>& half : halves_) {
            half.push_back({});
        }
        scan_.begin(list(0), list(1), {0, 0});  // Two empty groups may be an answer.
    }

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        while (!counter.turn_over() && !state.settled() && !given_up_) {
            if (!windows_ || state.beats(state.best(), windows_->goal)) {
                adopt_goal(state, counter);
            } else if (scanning_) {
                scan(state, counter);
            } else if (joined_ == instance_.items()) {
                state.refute(windows_->goal, Source::search);
            } else {
                KSS_ASSERT(!known_answer_uses_only(instance_, windows_->goal, instance_.items() - joined_));
                given_up_ = !add_next_item(counter);
            }
        }
    }

    [[nodiscard]] int subsearches() const override { return given_up_ ? 0 : 1; }
    [[nodiscard]] std::vector<Count> counts() const override { return {{"items", joined_}}; }

private:
    // One way to give some items of a half to the two groups.
    struct SignedSum {
        int64_t sum;  // the first group's sum less the second's
        int64_t first_sum;
        std::array<uint32_t, 2> items;  // per group; item number j of the half has bit j
    };

    void adopt_goal(SearchState& state, WorkCounter& counter) {
        windows_ = context_.bounds.windows_for(state.best(), state);
        counter.spend(context_.bounds.windows_work());
        if (!windows_) return;
        // The difference that the goal allows grows with the smaller sum.
        const int64_t smaller = windows_->smallest_at_most;
        widest_ = std::min(windows_->sums_beside({smaller, smaller}).high - smaller, instance_.values.total());
    }

    [[nodiscard]] const Group& group(int side) const { return windows_->kinds[std::min(side, instance_.kinds() - 1)]; }
    [[nodiscard]] std::span<const SignedSum> list(int half) const { return halves_[half]; }
    [[nodiscard]] int64_t item_of(int half, int bit) const { return instance_.items() - 1 - (2 * bit + half); }

    bool add_next_item(WorkCounter& counter) {
        BigVector<SignedSum>& half = halves_[joined_ % 2];
        const int64_t bytes =
            bytes_of(halves_[0]) + bytes_of(halves_[1]) + 3 * std::ssize(half) * int64_t{sizeof(SignedSum)};
        if (joined_ == kMostSignedItems || bytes > context_.memory_bytes) return false;
        const int64_t value = instance_.values[instance_.items() - 1 - joined_];
        const uint32_t bit = uint32_t{1} << joined_ / 2;
        // A three-way merge of the list with itself: the item left out, in the first group, and in the second.
        const std::array<int64_t, 3> shift{0, value, -value};
        std::array<size_t, 3> next{};
        const auto head = [&](int way) { return next[way] < half.size() ? half[next[way]].sum + shift[way] : kHuge; };
        BigVector<SignedSum> merged;
        merged.reserve(3 * half.size());
        for (size_t step = 0; step < 3 * half.size(); ++step) {
            int way = head(1) < head(0) ? 1 : 0;
            way = head(2) < head(way) ? 2 : way;
            SignedSum entry = half[next[way]++];
            entry.sum += shift[way];
            entry.first_sum += way == 1 ? value : 0;
            entry.items[0] |= way == 1 ? bit : 0;
            entry.items[1] |= way == 2 ? bit : 0;
            if (entry.first_sum <= group(0).sum.high && entry.first_sum - entry.sum <= group(1).sum.high) {
                merged.push_back(entry);
            }
            counter.spend(12);
        }
        half.swap(merged);
        ++joined_;
        scan_.begin(list(0), list(1), {-widest_, widest_});
        scanning_ = true;
        return true;
    }

    // Goes on until a pair is an answer.
    void scan(SearchState& state, WorkCounter& counter) {
        const auto accept = [&](const SignedSum& left, const SignedSum& right) { return meets_goal(left, right); };
        const Step step = scan_.next(list(0), list(1), {-widest_, widest_}, accept, kSignedScanWork, counter);
        scanning_ = step != Step::exhausted;
        if (step != Step::found) return;
        const bool improved = state.offer(assignment_of(list(0)[scan_.left()], list(1)[scan_.right()]), Source::search);
        KSS_ASSERT(improved);
    }

    [[nodiscard]] bool meets_goal(const SignedSum& left, const SignedSum& right) const {
        const int64_t first = left.first_sum + right.first_sum;
        const std::array<int64_t, 2> sums{first, first - (left.sum + right.sum)};
        if (!windows_->allows_sums(std::min(sums[0], sums[1]), std::max(sums[0], sums[1]))) return false;
        for (int side = 0; side < 2; ++side) {
            const int size = std::popcount(left.items[side]) + std::popcount(right.items[side]);
            if (!group(side).accepts(sums[side], size)) return false;
        }
        return true;
    }

    [[nodiscard]] Assignment assignment_of(const SignedSum& left, const SignedSum& right) const {
        Assignment assignment(instance_.items(), kUnused);
        for (int side = 0; side < 2; ++side) {
            for (int half = 0; half < 2; ++half) {
                for (uint32_t bits = (half == 0 ? left : right).items[side]; bits != 0; bits &= bits - 1) {
                    assignment[item_of(half, std::countr_zero(bits))] = side;
                }
            }
        }
        return assignment;
    }

    const EngineContext context_;
    const Instance& instance_;
    std::optional<GoalWindows> windows_;
    int64_t widest_ = 0;                          // the greatest difference that can meet the goal
    std::array<BigVector<SignedSum>, 2> halves_;  // each in ascending order
    int64_t joined_ = 0;                          // the items in the two halves
    PairScan scan_;
    bool scanning_ = true;
    bool given_up_ = false;
};

}  // namespace

bool signed_sums_applies(const EngineContext& context) {
    return context.instance.is_ratio_like() && context.instance.groups() == 2;
}

std::unique_ptr<Engine> make_signed_sums(const EngineContext& context) {
    KSS_ASSERT(signed_sums_applies(context));
    return std::make_unique<SignedSums>(context);
}

}  // namespace kss
