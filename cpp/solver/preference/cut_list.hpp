// The packing of one part, and the two ways to improve it.
#pragma once

#include "solver/preference/repacker.hpp"

namespace kss::cutting {

class CutList {
public:
    // `kinds` are those that it may use, in ascending order.
    CutList(const Order& order, std::vector<Cut> cuts, std::span<const int32_t> kinds, Prefer prefer, uint64_t seed);

    // Repacks all its bins. Another part has an offcut of `offcut` already. The repacker remembers the earlier turns.
    void search_whole(Repacker& repacker, int64_t offcut, WorkCounter& counter);
    // Repacks random sets of a few bins until the turn is over.
    void search_sets(Repacker& repacker, WorkCounter& counter);

    [[nodiscard]] bool is_settled() const { return is_settled_; }
    [[nodiscard]] bool is_large() const;
    [[nodiscard]] int64_t gains() const { return gains_; }
    // The longest so far, under Prefer::long_offcut.
    [[nodiscard]] int64_t offcut() const { return best_.offcut; }
    // As they were after the last gain, since the moves that gain nothing only add patterns.
    [[nodiscard]] const std::vector<Cut>& best_cuts() const { return best_cuts_.empty() ? cuts_ : best_cuts_; }

private:
    struct Set {
        std::vector<size_t> places;  // in cuts_
        std::vector<Cut> cuts;
    };

    Set draw_set(WorkCounter& counter);
    size_t draw_cut(std::span<const Cut> among, bool is_first, WorkCounter& counter);
    std::vector<Bar> bars_for(std::span<const Cut> cuts, int64_t others);
    void replace(const Set& set, std::vector<Cut> found, WorkCounter& counter);
    [[nodiscard]] SetLimits set_limits() const {
        return best_.prefer == Prefer::few_patterns ? kSetOfPatterns : kSetOfBins;
    }
    [[nodiscard]] size_t place_of(int32_t kind) const;

    const Order* order_;
    std::vector<Bar> bars_;       // by kind, with the stock that is not in use
    std::vector<Cut> cuts_;       // by key, as the pieces are
    std::vector<Cut> best_cuts_;  // empty while they are cuts_
    Wish best_;                   // that they just meet
    Random random_;
    uint64_t task_;
    bool is_settled_ = false;
    int64_t gains_ = 0;
};

}  // namespace kss::cutting
