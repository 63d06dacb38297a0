// One node of a cover search: its patterns, its choices among them, and how far it has got with those.
#pragma once

#include <memory>
#include <vector>

#include "search/exact/cover/node_sieve.hpp"

namespace kss {

inline constexpr int32_t kNoKind = -1;

struct CoverChoice {
    int32_t entry;
    int32_t kind;
};

template <int kWords>
struct CoverNode {
    using Mask = ItemMask<kWords>;

    PathTotals path;
    CoverList<kWords> list;
    Mask needed{};    // the first item of each run that must be placed
    int64_t gap = 0;  // the most that the open groups may cost

    std::vector<CoverChoice> choices;
    // This search has the choices next, next + stride, and so on. Other subsearches have those between.
    int64_t next = 0;
    int64_t stride = 1;
    int64_t current = 0;         // the choices before this one are marked as tried
    int32_t missable = kNoKind;  // after its choices, the node may miss the open groups of this kind
    // The step to the child: one group of this kind gets the pattern, or else `groups` of them are missed.
    int32_t kind = kNoKind;
    int32_t groups = 0;
    Pattern pattern;

    std::shared_ptr<const NodeSieve<kWords>> sieve;
    bool may_make_sieve = false;
    int64_t counted_bytes = 0;  // what bytes() was when the search last added it up
    // For assertions: whether the search must find the known answer below this node, and under which choice.
    bool leads_to_known = true;
    int64_t known_choice = 0;

    void clear_choices() {
        choices.clear();
        next = 0;
        stride = 1;
        current = 0;
        missable = kNoKind;
        sieve.reset();
    }

    // Moves on to the next choice, if there is one. Every answer with the pattern of an earlier choice lies below that
    // choice, so this one does without them all.
    bool advance() {
        for (; current < std::min<int64_t>(next, std::ssize(choices)); ++current) {
            list.mark_tried(choices[current].entry);
        }
        next += stride;
        return current < std::ssize(choices);
    }

    // These two are for the step to the child.
    [[nodiscard]] PathTotals child_path(const Instance& instance) const {
        if (current == std::ssize(choices)) return path.with_missed(groups);
        return path.with_filled(instance, kind, list[choices[current].entry].sum, std::ssize(pattern));
    }
    [[nodiscard]] int64_t child_gap() const {
        return current == std::ssize(choices) ? gap : gap - list.cost(choices[current].entry);
    }

    [[nodiscard]] int64_t choices_left() const {
        return ceil_div(std::max<int64_t>(std::ssize(choices) - next, 0), stride);
    }

    [[nodiscard]] int64_t bytes() const { return list.bytes() + bytes_of(choices) + (sieve ? sieve->bytes() : 0); }

    // An item that is not `usable`, as it is in no pattern, must stay unused. False if that puts the goal's total out
    // of reach. Otherwise `needed` gets the first item of each run that cannot stay unused as well.
    bool check_unusable_items(const GoalWindows& windows, const FreeItemMask<kWords>& free, const Mask& usable) {
        const Instance& instance = *windows.instance;
        const Mask heads = free.heads();
        needed = instance.problem.place_all ? heads : Mask{};
        if (instance.problem.place_all) return !(heads & ~usable).any();
        if (instance.values.negatives() > 0) return true;
        int64_t spare = instance.values.total() - std::max(windows.total.low, path.sum);
        (heads & ~usable).for_each([&](int item) { spare -= instance.values[item] * free.items()[free.run_of(item)]; });
        for (int item = 0; item < instance.items() && instance.values[item] > spare; ++item) {
            needed.flip(item);
        }
        needed = needed & heads & usable;
        return spare >= 0;
    }
};

}  // namespace kss
