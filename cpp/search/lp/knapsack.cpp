#include "search/lp/knapsack.hpp"

#include <algorithm>

#include "core/window_arithmetic.hpp"

namespace kss {
namespace {

constexpr int32_t kUnreachable = -(1 << 30);

int64_t layers_for(const Instance& instance, const Group& envelope) {
    return instance.sized() ? envelope.size.high + 1 : 1;
}

}  // namespace

template <class Visit>
void Knapsack::for_each_piece(const Instance& instance, std::span<const int32_t> counts, const Group& envelope,
                              Visit visit) {
    for (int32_t run = 0; run < instance.runs(); ++run) {
        const int64_t value = instance.run_value(run);
        int64_t left = std::min<int64_t>(counts[run], envelope.size.high);
        if (value > 0) left = std::min(left, envelope.sum.high / value);
        for (int64_t copies = 1; left > 0; copies = std::min(2 * copies, left)) {
            visit(run, static_cast<int32_t>(copies));
            left -= copies;
        }
    }
}

int64_t Knapsack::cells(const Instance& instance, std::span<const int32_t> counts, const Group& envelope) {
    if (envelope.sum.empty()) return 0;
    int64_t rows = 1;
    for_each_piece(instance, counts, envelope, [&](int32_t, int32_t) { ++rows; });
    return saturating_mul(rows * layers_for(instance, envelope), envelope.sum.high + 1);
}

void Knapsack::fill(const Instance& instance, std::span<const int32_t> counts, std::span<const int64_t> weights,
                    const Group& envelope, WorkCounter& counter) {
    pieces_.clear();
    for_each_piece(instance, counts, envelope, [&](int32_t run, int32_t copies) {
        const auto weight = static_cast<int32_t>(std::max(weights[run] * copies, kLightest));
        KSS_ASSERT(weights[run] * copies <= -kLightest / 2);
        pieces_.push_back({run, copies, instance.run_value(run) * copies, weight});
    });
    layers_ = layers_for(instance, envelope);
    width_ = envelope.sum.high + 1;
    if (std::ssize(table_) < row(pieces() + 1, 0)) {
        table_ = BigVector<int32_t>();
        table_.resize(row(pieces() + 1, 0));
    }
    std::fill_n(&table_[row(pieces(), 0)], layers_ * width_, kUnreachable);
    table_[row(pieces(), 0)] = 0;
    for (int64_t index = pieces() - 1; index >= 0; --index) {
        const Piece piece = pieces_[index];
        for (int64_t size = 0; size < layers_; ++size) {
            int32_t* target = &table_[row(index, size)];
            const int32_t* without = &table_[row(index + 1, size)];
            const int32_t* with = &table_[row(index + 1, std::max<int64_t>(size - size_of(piece), 0))];
            const int64_t first = size < size_of(piece) ? width_ : piece.sum;
            std::copy_n(without, first, target);
            for (int64_t sum = first, end = width_; sum < end; ++sum) {
                target[sum] = std::max(without[sum], with[sum - first] + piece.weight);
            }
            counter.spend(20 + width_ / 2);
        }
    }
}

Knapsack::Pick Knapsack::best_from(int64_t piece, const Group& group) const {
    const Window sizes = layers_ > 1 ? intersect(group.size, {0, layers_ - 1}) : Window{0, 0};
    const Window sums = intersect(group.sum, {0, width_ - 1});
    Pick best;
    for (int64_t size = sizes.low; size <= sizes.high; ++size) {
        for (int64_t sum = sums.high; sum >= sums.low; --sum) {
            const int32_t weight = table_[row(piece, size) + sum];
            if (weight > best.weight) best = {weight, piece, size, sum};
        }
    }
    return best;
}

Knapsack::Pick Knapsack::best_led_by(int64_t piece, const Group& group) const {
    const Piece& leader = pieces_[piece];
    Pick pick = best_from(piece + 1, {minus(group.sum, leader.sum), minus(group.size, leader.copies)});
    pick.weight += leader.weight;
    return pick;
}

void Knapsack::read(Pick pick, bool led, Pattern& pattern) const {
    pattern.clear();
    if (led) pattern.assign(pieces_[pick.piece - 1].copies, pieces_[pick.piece - 1].run);
    for (int64_t index = pick.piece; index < pieces(); ++index) {
        if (table_[row(index, pick.size) + pick.sum] == table_[row(index + 1, pick.size) + pick.sum]) continue;
        const Piece& piece = pieces_[index];
        pattern.insert(pattern.end(), piece.copies, piece.run);
        pick.size -= size_of(piece);
        pick.sum -= piece.sum;
    }
}

}  // namespace kss
