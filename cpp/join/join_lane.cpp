#include "join/join_lane.hpp"

#include <algorithm>
#include <bit>
#include <tuple>

namespace kss::join {
namespace {

// Wider classes would overflow, and one more of this width covers any half.
constexpr double kWidestClass = 0x1p62;

// The positions of the mirrored right half that can match these left sums.
Window partners_of(Window left_sums, Window sums) {
    return minus(left_sums, sums);
}

}  // namespace

void JoinLane::start(Window left_sums, int64_t width) {
    range_ = left_sums;
    width_ = width;
    within_class_ = false;
    findings_.clear();
    for (Runs& runs : runs_) {
        runs.fresh = true;
    }
}

int64_t JoinLane::classes() const {
    return range_.empty() ? 0 : static_cast<int64_t>(width_of(range_) / 2 / static_cast<uint64_t>(width_)) * 2 - 1;
}

void JoinLane::hand_over(JoinLane& other) {
    const int64_t cut = range_.low + std::min(classes() / 2, kMostClassesKept) * width_;
    other.start({cut, range_.high}, width_);
    range_.high = cut - 1;
}

// The width at which a class would fill its part of a block, if this one has `count` choices.
int64_t JoinLane::fitting_width(const JoinTask& task, Window left_sums, int64_t count) const {
    const double aim = kBlockFill * static_cast<double>(task.block);
    const double factor = std::min(aim / static_cast<double>(std::max<int64_t>(count, 1)), kFastestWidening);
    return static_cast<int64_t>(std::clamp((static_cast<double>(width_of(left_sums)) + 1) * factor, 1.0, kWidestClass));
}

// Takes the next class from the range, unless it turns out too full. It then only narrows the next try.
void JoinLane::open_class(const JoinTask& task, WorkCounter& counter) {
    auto& [lefts, rights] = runs_;
    const Window left_sums{range_.low, std::min(saturating_add(range_.low, width_ - 1), range_.high)};
    task.halves[0].select(left_sums, lefts, counter);
    if (lefts.count() == 0) {
        range_.low = task.halves[0].next_position(lefts);
        width_ = fitting_width(task, left_sums, 0);
        return;
    }
    int64_t count = lefts.count();
    if (count <= task.block || left_sums.low == left_sums.high) {
        task.halves[1].select(partners_of(left_sums, task.sums), rights, counter);
        // A class that is narrower than the window has about as many partners, however narrow it is.
        if (width_of(left_sums) > width_of(task.sums)) count = std::max(count, rights.count());
    }
    if (count > task.block && left_sums.low < left_sums.high) {
        // Sums that lie in clusters may fill only a small part of the class.
        const Window filled = task.halves[0].extent(lefts);
        range_.low = filled.low;
        width_ = fitting_width(task, filled, count);
        return;
    }
    range_.low = left_sums.high + 1;
    width_ = fitting_width(task, left_sums, count);
    within_class_ = rights.count() > 0;
    block_start_ = {0, 0};
}

// A bucket sort, as the sums are mostly spread evenly. Equal sums go by their codes, so that every standard library
// gives the same order.
void JoinLane::append_sorted(std::span<const SumEntry> entries) {
    const auto [least, greatest] = std::ranges::minmax(entries, {}, &SumEntry::sum);
    const int shift = std::bit_width(width_of({least.sum, greatest.sum}) / entries.size());
    const auto bucket_of = [&, low = least.sum](const SumEntry& entry) {
        return shift < 64 ? width_of({low, entry.sum}) >> shift : 0;
    };
    buckets_.assign(entries.size() + 1, 0);
    for (const SumEntry& entry : entries) {
        ++buckets_[bucket_of(entry) + 1];
    }
    std::partial_sum(buckets_.begin(), buckets_.end(), buckets_.begin());
    candidates_.resize(candidates_.size() + entries.size());
    const std::span sorted = std::span(candidates_).last(entries.size());
    for (const SumEntry& entry : entries) {
        sorted[buckets_[bucket_of(entry)]++] = entry;
    }
    for (int32_t bucket = 0, begin = 0; begin < std::ssize(sorted); begin = buckets_[bucket++]) {
        if (buckets_[bucket] - begin < 2) continue;
        std::sort(sorted.begin() + begin, sorted.begin() + buckets_[bucket], [](const SumEntry& a, const SumEntry& b) {
            return std::tie(a.sum, a.code) < std::tie(b.sum, b.code);
        });
    }
}

// A class is one block of each half, unless very many of its sums are equal or the window is wide. Then each block of
// the left meets each block of the right.
void JoinLane::sift_block(const JoinTask& task, WorkCounter& counter) {
    for (int side = 0; side < 2; ++side) {
        const int64_t count = std::min(runs_[side].count() - block_start_[side], task.block);
        task.halves[side].expand(runs_[side], {block_start_[side], block_start_[side] + count - 1},
                                 sieve_.keys_for(side, count, task.block));
        counter.spend(kWorkPerKey * count + task.halves[side].runs());
    }
    sieve_.sift(task.scale.varying_bits(runs_[1].positions));
    const auto lefts = static_cast<int32_t>(sieve_.candidates(0).size());
    const auto rights = static_cast<int32_t>(sieve_.candidates(1).size());
    if (lefts > 0 && rights > 0) {
        const auto begin = static_cast<int32_t>(candidates_.size());
        findings_.push_back({begin, begin + lefts, begin + lefts + rights});
        candidates_.reserve(findings_.back().end + task.block / kBlockPerCandidates - begin);
        for (int side = 0; side < 2; ++side) {
            unsorted_.reserve(sieve_.candidates(side).size());
            unsorted_.resize(sieve_.candidates(side).size());
            task.halves[side].look_up(runs_[side], block_start_[side], sieve_.candidates(side), unsorted_.data());
            append_sorted(unsorted_);
        }
        counter.spend(kWorkPerCandidate * (lefts + rights));
    }
    block_start_[1] += task.block;
    if (block_start_[1] < runs_[1].count()) return;
    block_start_ = {block_start_[0] + task.block, 0};
    within_class_ = block_start_[0] < runs_[0].count();
}

void JoinLane::step(const JoinTask& task, WorkCounter& counter) {
    candidates_.clear();
    findings_.clear();
    while (!idle() && !counter.turn_over() && std::ssize(candidates_) <= task.block / kBlockPerCandidates) {
        if (within_class_) {
            sift_block(task, counter);
        } else {
            open_class(task, counter);
        }
    }
}

Candidates JoinLane::finding(int64_t index) const {
    const auto [lefts, rights, end] = findings_[index];
    const std::span all(candidates_);
    return {all.subspan(lefts, rights - lefts), all.subspan(rights, end - rights)};
}

int64_t JoinLane::bytes() const {
    return runs_[0].bytes() + runs_[1].bytes() + sieve_.bytes() + bytes_of(candidates_) + bytes_of(findings_) +
           bytes_of(unsorted_) + bytes_of(buckets_);
}

}  // namespace kss::join
