// One thread's part of a FourListJoin: the classes of an interval of left sums, from the lowest up.
#pragma once

#include <array>
#include <vector>

#include "core/window_arithmetic.hpp"
#include "join/join_half.hpp"
#include "join/sieve.hpp"

namespace kss::join {

// What all lanes read.
struct JoinTask {
    std::array<JoinHalf, 2> halves;
    Window sums;        // of a left and a right choice together
    KeyScale scale;     // for that window, or one around it
    int64_t block = 0;  // the most choices of a half that are sifted together
};

// Two lists in ascending order of sum, neither of them empty.
struct Candidates {
    std::span<const SumEntry> lefts;
    std::span<const SumEntry> rights;
};

class JoinLane {
public:
    // It never takes more than these three together.
    static constexpr int64_t kFixedBytes = 4096;
    static constexpr int64_t kBytesPerRun = Runs::kBytesPerRun;
    static constexpr int64_t kBytesPerBlockEntry = Sieve::kBytesPerKey + 4 * sizeof(SumEntry);

    // Takes up the classes of these left sums. `width` is a guess at that of the first.
    void start(Window left_sums, int64_t width);
    // Drops the left sums outside this window.
    void narrow(Window left_sums) { range_ = intersect(range_, left_sums); }
    [[nodiscard]] bool idle() const { return range_.empty() && !within_class_; }

    // About how many classes are left.
    [[nodiscard]] int64_t classes() const;
    // Hands the later ones to an idle lane.
    void hand_over(JoinLane& other);

    // Drops its candidates, and sifts blocks until the turn is over or it holds many new ones.
    void step(const JoinTask& task, WorkCounter& counter);
    // One for each block that had any.
    [[nodiscard]] int64_t findings() const { return std::ssize(findings_); }
    [[nodiscard]] Candidates finding(int64_t index) const;

    [[nodiscard]] int64_t bytes() const;

private:
    // Where the two lists of one block lie in candidates_.
    struct Finding {
        int32_t lefts;
        int32_t rights;
        int32_t end;
    };

    void open_class(const JoinTask& task, WorkCounter& counter);
    [[nodiscard]] int64_t fitting_width(const JoinTask& task, Window left_sums, int64_t count) const;
    void sift_block(const JoinTask& task, WorkCounter& counter);
    void append_sorted(std::span<const SumEntry> entries);

    Window range_ = kNoSum;  // the left sums that are in no class yet
    int64_t width_ = 1;      // of the next class
    bool within_class_ = false;
    std::array<Runs, 2> runs_;              // of the open class
    std::array<int64_t, 2> block_start_{};  // the places at which the next block starts
    Sieve sieve_;
    BigVector<SumEntry> candidates_;
    std::vector<Finding> findings_;
    BigVector<SumEntry> unsorted_;  // both are scratch
    BigVector<int32_t> buckets_;
};

}  // namespace kss::join
