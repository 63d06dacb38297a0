#include <algorithm>
#include <array>
#include <bit>

#include "search/floating.hpp"

namespace kss {
namespace {

constexpr int64_t kMostSignedItems = 64;

// It takes in the items from the smallest up and scans after each, so an answer among few items comes early.
class SignedSums final : public Engine {
public:
    explicit SignedSums(const Workshop& workshop) : workshop_(workshop), instance_(workshop.instance) {
        for (BigVector<Deal>& half : halves_) {
            half.push_back({});
        }
    }

    void advance(int /*lane*/, Standing& standing, Meter& meter) override {
        while (!meter.turn_over() && !standing.settled() && !given_up_) {
            if (!frame_ || standing.beats(standing.best(), frame_->goal)) {
                adopt(standing, meter);
            } else if (left_ < std::ssize(halves_[0])) {
                scan(standing, meter);
            } else if (dealt_ == instance_.items()) {
                standing.refute(frame_->goal, kBySearch);
            } else {
                given_up_ = !deal_next_item(meter);
            }
        }
    }

    [[nodiscard]] int lanes() const override { return given_up_ ? 0 : 1; }
    [[nodiscard]] double share() const override { return instance_.items() <= 34 ? 4 : 1; }

private:
    // Some items of one half, dealt to the two groups. Item number j of the half has bit j.
    struct Deal {
        int64_t difference;  // first group less second
        int64_t first_sum;
        std::array<uint32_t, 2> items;
    };

    void adopt(Standing& standing, Meter& meter) {
        frame_ = workshop_.bounds.frame(standing.best(), standing);
        meter.spend(workshop_.bounds.frame_work());
        if (!frame_) return;
        const int64_t smaller = frame_->smallest_at_most;
        widest_ = std::min(frame_->beside({smaller, smaller}).high - smaller, instance_.values.total());
    }

    [[nodiscard]] const Group& group(int side) const { return frame_->kinds[std::min(side, instance_.kinds() - 1)]; }
    [[nodiscard]] int64_t item_of(int half, int bit) const { return instance_.items() - 1 - (2 * bit + half); }

    bool deal_next_item(Meter& meter) {
        BigVector<Deal>& half = halves_[dealt_ % 2];
        const int64_t bytes =
            bytes_of(halves_[0]) + bytes_of(halves_[1]) + 3 * std::ssize(half) * int64_t{sizeof(Deal)};
        if (dealt_ == kMostSignedItems || bytes > workshop_.room) return false;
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
            meter.spend(12);
        }
        half.swap(merged);
        ++dealt_;
        left_ = 0;
        top_ = std::ssize(halves_[1]) - 1;
        right_ = top_;
        return true;
    }

    // Visits the pairs whose differences cancel to within widest_, until one is an answer.
    void scan(Standing& standing, Meter& meter) {
        const BigVector<Deal>& rights = halves_[1];
        while (left_ < std::ssize(halves_[0]) && !meter.turn_over()) {
            const Deal& left = halves_[0][left_];
            meter.spend(6);
            if (top_ >= 0 && left.difference + rights[top_].difference > widest_) {
                right_ = std::min(right_, --top_);
            } else if (right_ < 0 || left.difference + rights[right_].difference < -widest_) {
                ++left_;
                right_ = top_;
            } else if (try_pair(left, rights[right_--], standing)) {
                return;
            }
        }
    }

    bool try_pair(const Deal& left, const Deal& right, Standing& standing) const {
        const int64_t first = left.first_sum + right.first_sum;
        const std::array<int64_t, 2> sums{first, first - (left.difference + right.difference)};
        if (!frame_->close(std::min(sums[0], sums[1]), std::max(sums[0], sums[1]))) return false;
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
        return standing.offer(std::move(assignment), kBySearch);
    }

    const Workshop workshop_;
    const Instance& instance_;
    std::optional<Frame> frame_;
    int64_t widest_ = 0;                     // the greatest difference that can meet the goal
    std::array<BigVector<Deal>, 2> halves_;  // by ascending difference
    int64_t dealt_ = 0;
    int64_t left_ = 0;
    int64_t top_ = 0;
    int64_t right_ = 0;
    bool given_up_ = false;
};

}  // namespace

std::unique_ptr<Engine> make_signed_sums(const Workshop& workshop) {
    const bool applies = workshop.instance.floats() && workshop.instance.groups() == 2;
    return applies ? std::make_unique<SignedSums>(workshop) : nullptr;
}

}  // namespace kss
