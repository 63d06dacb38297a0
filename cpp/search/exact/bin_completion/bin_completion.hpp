// Bin completion: fills one group after another, each from a walk over the items still free.
#pragma once

#include <vector>

#include "search/exact/bin_completion/nogood_cache.hpp"
#include "search/exact/dominance.hpp"
#include "search/exact/exact_search.hpp"
#include "search/subsets/subset_enumerator.hpp"

namespace kss {

// It takes any instance and needs no memory beyond its path, which is on the heap. Groups of one kind get their
// patterns in descending lexicographic order.
class BinCompletion final : public ExactSearch {
public:
    BinCompletion(const GoalWindows& windows, Pruning pruning);

    Step run(int64_t memory_bytes, WorkCounter& counter) override;
    [[nodiscard]] Assignment answer() const override;
    void tighten_goal(const GoalWindows& windows) override;
    [[nodiscard]] bool depends_on_goal() const override { return dominance_.depends_on_goal(); }
    std::unique_ptr<ExactSearch> split(int64_t memory_bytes) override;

private:
    enum class Stage : std::uint8_t { entering, enumerating, missing, spent };

    struct Level {
        int32_t kind = 0;
        int64_t group = 0;
        PathTotals path;  // of the levels before
        Stage stage = Stage::entering;
        int32_t first_run = 0;               // no earlier run may be used
        int32_t forced = Dominance::kNoRun;  // the group must take one item of this run
        bool ordered = false;                // whether the previous pattern limits this one
        int64_t version = 0;                 // of the frame that `want` comes from
        Group want;
        Pattern pattern;
        SubsetEnumerator enumerator;
    };

    // What the kinds from some kind on ask for together.
    struct Demand {
        WindowSum sums;
        WindowSum sizes;
        int64_t impossible = 0;
        int64_t highest = -kHuge;
    };

    [[nodiscard]] int64_t spare_misses(const Level& level) const;
    [[nodiscard]] Group wanted(const Level& level) const;
    [[nodiscard]] Group beyond_forced(const Level& level) const;
    const AvailableItems& available_items(int64_t memory_bytes, WorkCounter& counter);
    void descend(int64_t group, PathTotals path);
    void enter(Level& level, int64_t memory_bytes, WorkCounter& counter);
    Step next_pattern(Level& level, int64_t memory_bytes, WorkCounter& counter);
    bool admits(const Level& level);
    void take(std::span<const int32_t> runs, int32_t change);
    void leave(int64_t memory_bytes);
    void put_back(Level& level);
    [[nodiscard]] bool has_nogoods(const Level& level) const;

    const Instance* instance_;
    GoalWindows windows_;
    int64_t version_ = 0;
    Pruning pruning_;
    Dominance dominance_;
    NogoodCache nogoods_;
    bool uses_nogoods_ = false;
    std::vector<Demand> demands_;
    std::vector<int32_t> free_;  // per run

    std::vector<Level> levels_;
    int64_t depth_ = 0;  // the levels in use
    int64_t enumerator_bytes_ = 0;
    // A ring: when memory is short, a level restocks its shelf on the way back.
    std::vector<AvailableItems> item_lists_;
    std::vector<int64_t> item_list_depths_;

    // Lanes share out the paths of this length by hash.
    int64_t split_depth_;
    uint64_t subsearch_ = 0;
    uint64_t subsearches_ = 1;
    int64_t work_ = 0;
    int64_t shared_work_ = 0;  // the part that every lane repeats
};

}  // namespace kss
