#include <algorithm>
#include <array>
#include <bit>

#include "search/ratio/sweep.hpp"

namespace kss {
namespace {

constexpr int64_t kMostSignedItems = 64;

// It takes in the items from the smallest up and scans after each, so an answer among few items comes early.
class SignedSums final : public Engine {
public:
    explicit SignedSums(const EngineContext& context) : context_(context), instance_(context.instance) {
        for (BigVector<Deal>& half : halves_) {
            half.push_back({});
        }
    }

    void advance(int /*subsearch*/, SearchState& state, WorkCounter& counter) override {
        while (!counter.turn_over() && !state.settled() && !given_up_) {
            if (!windows_ || state.beats(state.best(), windows_->goal)) {
                adopt(state, counter);
            } else if (left_ < std::ssize(halves_[0])) {
                scan(state, counter);
            } else if (dealt_ == instance_.items()) {
                state.refute(windows_->goal, kBySearch);
            } else {
                given_up_ = !deal_next_item(counter);
            }
        }
    }

    [[nodiscard]] int subsearches() const override { return given_up_ ? 0 : 1; }
    [[nodiscard]] double share() const override { return instance_.items() <= 34 ? 4 : 1; }

private:
    // Some items of one half, dealt to the two groups. Item number j of the half has bit j.
    struct Deal {
        int64_t difference;  // first group less second
        int64_t first_sum;
        std::array<uint32_t, 2> items;
    };

    void adopt(SearchState& state, WorkCounter& counter) {
        windows_ = context_.bounds.windows_for(state.best(), state);
        counter.spend(context_.bounds.windows_work());
        if (!windows_) return;
        const int64_t smaller = windows_->smallest_at_most;
        widest_ = std::min(windows_->sums_beside({smaller, smaller}).high - smaller, instance_.values.total());
    }

    [[nodiscard]] const Group& group(int side) const { return windows_->kinds[std::min(side, instance_.kinds() - 1)]; }
    [[nodiscard]] int64_t item_of(int half, int bit) const { return instance_.items() - 1 - (2 * bit + half); }

    bool deal_next_item(WorkCounter& counter) {
        BigVector<Deal>& half = halves_[dealt_ % 2];
        const int64_t bytes =
            bytes_of(halves_[0]) + bytes_of(halves_[1]) + 3 * std::ssize(half) * int64_t{sizeof(Deal)};
        if (dealt_ == kMostSignedItems || bytes > context_.memory_bytes) return false;
        const int64_t value = instance_.values[instance_.items() - 1 - dealt_];
        const uint32_t bit = uint32_t{1} << dealt_ / 2;
        // A three-way merge of the list with itself: the item left out, in the first group, and in the second.
        const std::array<int64_t, 3> shift{0, value, -value};
        std::array<size_t, 3> next{};
        const auto head = [&](int way) {
            return next[way] < half.size() ? half[next[way]].difference + shift[way] : kHuge;
        };
        BigVector<Deal> merged;
        merged.reserve(3 * half.size());
        for (size_t step = 0; step < 3 * half.size(); ++step) {
            int way = head(1) < head(0) ? 1 : 0;
            way = head(2) < head(way) ? 2 : way;
            Deal deal = half[next[way]++];
            deal.difference += shift[way];
            deal.first_sum += way == 1 ? value : 0;
            deal.items[0] |= way == 1 ? bit : 0;
            deal.items[1] |= way == 2 ? bit : 0;
            if (deal.first_sum <= group(0).sum.high && deal.first_sum - deal.difference <= group(1).sum.high) {
                merged.push_back(deal);
            }
            counter.spend(12);
        }
        half.swap(merged);
        ++dealt_;
        left_ = 0;
        top_ = std::ssize(halves_[1]) - 1;
        right_ = top_;
        return true;
    }

    // Visits the pairs whose differences cancel to within widest_, until one is an answer.
    void scan(SearchState& state, WorkCounter& counter) {
        const BigVector<Deal>& rights = halves_[1];
        while (left_ < std::ssize(halves_[0]) && !counter.turn_over()) {
            const Deal& left = halves_[0][left_];
            counter.spend(6);
            if (top_ >= 0 && left.difference + rights[top_].difference > widest_) {
                right_ = std::min(right_, --top_);
            } else if (right_ < 0 || left.difference + rights[right_].difference < -widest_) {
                ++left_;
                right_ = top_;
            } else if (try_pair(left, rights[right_--], state)) {
                return;
            }
        }
    }

    bool try_pair(const Deal& left, const Deal& right, SearchState& state) const {
        const int64_t first = left.first_sum + right.first_sum;
        const std::array<int64_t, 2> sums{first, first - (left.difference + right.difference)};
        if (!windows_->allows_sums(std::min(sums[0], sums[1]), std::max(sums[0], sums[1]))) return false;
        for (int side = 0; side < 2; ++side) {
            const int size = std::popcount(left.items[side]) + std::popcount(right.items[side]);
            if (!group(side).accepts(sums[side], size)) return false;
        }
        Assignment assignment(instance_.items(), kUnused);
        for (int side = 0; side < 2; ++side) {
            for (int half = 0; half < 2; ++half) {
                for (uint32_t bits = (half == 0 ? left : right).items[side]; bits != 0; bits &= bits - 1) {
                    assignment[item_of(half, std::countr_zero(bits))] = side;
                }
            }
        }
        return state.offer(std::move(assignment), kBySearch);
    }

    const EngineContext context_;
    const Instance& instance_;
    std::optional<GoalWindows> windows_;
    int64_t widest_ = 0;                     // the greatest difference that can meet the goal
    std::array<BigVector<Deal>, 2> halves_;  // by ascending difference
    int64_t dealt_ = 0;
    int64_t left_ = 0;
    int64_t top_ = 0;
    int64_t right_ = 0;
    bool given_up_ = false;
};

}  // namespace

std::unique_ptr<Engine> make_signed_sums(const EngineContext& context) {
    const bool applies = context.instance.is_ratio_like() && context.instance.groups() == 2;
    return applies ? std::make_unique<SignedSums>(context) : nullptr;
}

}  // namespace kss
