// A local search that makes an assignment valid at little cost, by moving and swapping items.
//
// The *strain* of a group is how far it is from its windows and rules, in units of about one item. A step looks at a
// sample of the changes to one invalid group, and makes the one that most lowers the cost plus the weighted strain. If
// none does, the group's weight rises, as in the breakout method (Morris). So cheap repairs come before dear ones.
#pragma once

#include <span>
#include <vector>

#include "core/model.hpp"
#include "core/random.hpp"
#include "core/work_counter.hpp"
#include "search/moves/tuning.hpp"

namespace kss {

// The group of greatest merit among a few that are drawn at random.
template <class Merit>
int32_t best_of_some(Random& random, int64_t groups, Merit merit) {
    auto best = static_cast<int32_t>(random.below(groups));
    auto best_merit = merit(best);
    for (int64_t draws = random.below(std::min(tuning::kMostDraws, groups)); draws > 0; --draws) {
        const auto group = static_cast<int32_t>(random.below(groups));
        if (const auto own = merit(group); own > best_merit) best = group, best_merit = own;
    }
    return best;
}

class Mender {
public:
    struct Contents {
        std::vector<int32_t> items;
        std::vector<int32_t> departed;  // the items whose home it is, and that are elsewhere
        int64_t sum = 0;
    };

    // The problem must outlive it. Each item has a home or kUnused, and starts in a group that its places allow.
    Mender(const Problem& problem, Assignment homes, const Assignment& start, uint64_t seed, WorkCounter& counter);

    [[nodiscard]] const Assignment& assignment() const { return where_; }
    [[nodiscard]] const Assignment& homes() const { return homes_; }
    [[nodiscard]] const Contents& contents(int32_t group) const { return groups_[group]; }
    [[nodiscard]] int64_t cost() const { return cost_; }
    [[nodiscard]] int64_t cost_of(int32_t item, int32_t group) const;
    [[nodiscard]] bool is_valid() const { return invalid_.empty(); }

    // The assignment must be invalid.
    void step(WorkCounter& counter);
    // The item's places must allow the group.
    void move(int32_t item, int32_t group);
    // Sends an item home and mends what that breaks. It goes back to the assignment as it is, which must be valid,
    // unless that soon gives one that costs no more.
    void try_return(int32_t item, WorkCounter& counter);

private:
    static constexpr int32_t kNoItem = -1;

    struct GroupState : Contents {
        std::vector<Term> counts;     // of its keys and its tallies, by index
        int64_t equal_key_pairs = 0;  // ordered, and each item is a pair with itself
        int32_t broken_tallies = 0;
        bool is_listed = false;         // as invalid
        std::vector<int32_t> culprits;  // as of some time ago
        int64_t looks_since_listing = 0;
        double sum_weight = 0;
        double rule_weight = 0;
    };

    // The item goes to the group, and the partner, if any, takes its place.
    struct Exchange {
        double change = 0;
        int32_t item = kNoItem;
        int32_t group = kUnused;
        int32_t partner = kNoItem;
    };

    [[nodiscard]] int32_t key_index(int32_t item) const;
    [[nodiscard]] int64_t count_of(int32_t group, int32_t index) const;
    [[nodiscard]] bool keeps_rules(int32_t group) const;
    [[nodiscard]] double rule_strain_change(int32_t group, int32_t leaving, int32_t entering) const;
    [[nodiscard]] double change_in(int32_t group, int32_t leaving, int32_t entering) const;
    void consider(Exchange exchange, Exchange& best) const;
    int32_t choose_partner(int32_t group);
    int32_t find_culprit(int32_t group, WorkCounter& counter);
    int32_t any_item(int32_t group);
    void account(int32_t item, int32_t sign);
    void list_validity(int32_t group);
    void reset_weights();

    const Problem& problem_;
    Features features_;
    Assignment homes_;
    Random random_;
    int64_t sample_;
    double per_value_;  // the strain of one unit of a sum
    double per_cost_;
    std::vector<double> per_amount_;  // of each tally

    Assignment where_;
    std::vector<int32_t> positions_;  // of each item, in the items of its group
    std::vector<GroupState> groups_;
    std::vector<int32_t> invalid_;
    std::vector<int32_t> weighted_;  // the groups whose weights have risen
    int64_t cost_ = 0;
    int32_t returned_ = kNoItem;                        // by the trial that is under way; it stays
    std::vector<std::pair<int32_t, int32_t>> journal_;  // of that trial: each item that moved, and from where
};

}  // namespace kss
