#include "search/cover_search.hpp"

#include <algorithm>
#include <utility>

#include "search/cover_list.hpp"
#include "search/dominance.hpp"
#include "search/repricing.hpp"

namespace kss {
namespace {

constexpr int kMostWords = 8;
constexpr int32_t kNoKind = -1;
constexpr int kAnyItem = -1;

// With a bit to spare beyond the items.
int words_for(const Instance& instance) {
    return static_cast<int>(std::bit_ceil(static_cast<uint64_t>(instance.items() / 64 + 1)));
}

template <int kWords>
class CoverSearch final : public Prover {
public:
    CoverSearch(const Frame& frame, const PatternList& patterns, Pruning pruning, const Losses* losses)
        : instance_(frame.instance),
          frame_(frame),
          dominance_(*instance_),
          dominance_credit_(pruning == Pruning::on ? tuning::kDominancePatience : 0),
          priced_(losses != nullptr),
          free_(*instance_),
          left_(instance_->kind_counts()),
          sums_(instance_->kinds()),
          nodes_(instance_->groups() + 1) {
        if (priced_) adopt_prices(nodes_[0], *losses);
        for (int32_t kind = 0; kind < instance_->kinds(); ++kind) {
            list_at_root(kind, patterns, losses);
        }
    }

    Step run(int64_t /*room*/, Meter& meter) override {
        if (!std::exchange(started_, true)) {
            meter.spend(int64_t{15} * nodes_[0].list.end());
            branch(nodes_[0], meter);
        }
        clock_ -= meter.spent();
        bool found = false;
        while (depth_ > 0 && !found && !meter.turn_over()) {
            found = step(meter);
        }
        clock_ += meter.spent();
        if (found) return Step::found;
        return depth_ > 0 ? Step::paused : Step::exhausted;
    }

    [[nodiscard]] Assignment answer() const override {
        AssignmentBuilder builder(*instance_);
        for (int64_t depth = 0; depth < depth_; ++depth) {
            builder.add(nodes_[depth].kind, nodes_[depth].pattern);
        }
        return builder.finish();
    }

    void harden(const Frame& frame) override { frame_ = frame; }
    // Losses stay true under a harder goal, but fresh ones prune far more.
    [[nodiscard]] bool tied_to_goal() const override { return priced_ || dominance_.tied_to_goal(); }

    // Gives away the later half of the untried choices of the highest node that has any.
    std::unique_ptr<Prover> split(int64_t room) override {
        int64_t depth = floor_;
        while (depth + 1 < depth_ && nodes_[depth].next >= nodes_[depth].choices.size()) {
            ++depth;
        }
        if (depth + 1 >= depth_ || nodes_[depth].list.end() > most_cover_patterns(*instance_, room / 2)) return nullptr;
        // Only that node's list is of use to the other lane.
        std::vector<List> lists(nodes_.size());
        const auto swap_lists = [&] {
            for (int64_t other = 0; other < std::ssize(nodes_); ++other) {
                if (other != depth) std::swap(nodes_[other].list, lists[other]);
            }
        };
        swap_lists();
        auto other = std::make_unique<CoverSearch>(*this);
        swap_lists();
        Node& ours = nodes_[depth];
        const size_t halfway = ours.next + (ours.choices.size() - ours.next) / 2;
        other->take_over(depth, halfway);
        ours.choices.resize(halfway);
        ours.missable = kNoKind;
        return other;
    }

private:
    using Mask = ItemMask<kWords>;
    using List = CoverList<kWords>;

    struct Choice {
        int32_t entry;
        int32_t kind;
    };
    struct Node {
        Tally tally;
        List list;
        std::vector<Choice> choices;
        size_t next = 0;
        int32_t missable = kNoKind;  // the last choice is to leave the groups of this kind empty
        // The step to the child: a pattern, or else `groups` misses.
        int32_t kind = kNoKind;
        int32_t groups = 0;
        Pattern pattern;
        // If priced.
        int64_t margin = 0;
        std::vector<int64_t> prices;
        Repricing repricing;
        int64_t entered_at = 0;  // on the clock of work
    };

    static void adopt_prices(Node& node, const Losses& losses) {
        node.margin = losses.margin;
        node.prices = losses.prices;
    }

    void list_at_root(int32_t kind, const PatternList& patterns, const Losses* losses) {
        List& list = nodes_[0].list;
        const Group& group = frame_.kinds[kind];
        const auto entries = patterns.entries();
        auto listed = std::ranges::partition_point(entries, [&](const PatternList::Entry& entry) {
            return entry.kind < kind || (entry.kind == kind && entry.sum > group.sum.high);
        });
        for (list.open(); listed != entries.end() && listed->kind == kind && listed->sum >= group.sum.low; ++listed) {
            if (!group.size.contains(listed->size)) continue;
            if (losses != nullptr) {
                const int64_t loss = losses->of(kind, patterns.pattern(*listed));
                if (loss > losses->margin) continue;
                list.append_loss(loss);
            }
            list.append({free_.encode(patterns.pattern(*listed)), listed->sum});
        }
    }

    // Goes on from the node at `depth`, with its choices from `first` on, and with nothing above it.
    void take_over(int64_t depth, size_t first) {
        while (depth_ > depth) {
            undo(nodes_[--depth_]);
        }
        ++depth_;
        Node& node = nodes_[depth];
        for (--node.next; node.next < first; ++node.next) {
            node.list.mark_tried(node.choices[node.next].entry);
        }
        floor_ = depth;
    }

    void undo(Node& node) {
        if (node.kind == kNoKind) return;
        free_.put_back(node.pattern);
        left_[std::exchange(node.kind, kNoKind)] += node.groups;
    }

    // Sets sums_ from the extremes of a list; see Frame::narrow_open.
    int64_t narrow(const List& list, const Tally& tally) {
        for (int32_t kind = 0; kind < std::ssize(sums_); ++kind) {
            sums_[kind] = list.sums(kind);
        }
        return frame_.narrow_open(tally, left_, sums_);
    }

    // Finds the runs that cannot be left over. False if too much is in no pattern.
    [[nodiscard]] bool must_place(const Node& node, const Mask& usable, Mask& needed) const {
        const Mask heads = free_.heads();
        needed = instance_->problem.place_all ? heads : Mask{};
        if (instance_->problem.place_all) return !(heads & ~usable).any();
        if (instance_->values.negatives() > 0) return true;
        int64_t spare = instance_->values.total() - std::max(frame_.total.low, node.tally.sum);
        (heads & ~usable).for_each([&](int item) {
            spare -= instance_->values[item] * free_.counts()[free_.run_of(item)];
        });
        for (int item = 0; item < instance_->items() && instance_->values[item] > spare; ++item) {
            needed.flip(item);
        }
        needed = needed & heads & usable;
        return spare >= 0;
    }

    // The same by losses: each open group has at least the least of its kind, and an item left over has its price.
    [[nodiscard]] bool can_afford(const Node& node, const Mask& usable, bool may_miss, Mask& needed) const {
        int64_t margin = node.margin;
        for (int32_t kind = 0; kind < std::ssize(left_) && !may_miss; ++kind) {
            margin -= left_[kind] * node.list.least_loss(kind);
        }
        (free_.heads() & ~usable).for_each([&](int item) {
            margin -= node.prices[free_.run_of(item)] * free_.counts()[free_.run_of(item)];
        });
        (free_.heads() & usable & ~needed).for_each([&](int item) {
            if (node.prices[free_.run_of(item)] > margin) needed.flip(item);
        });
        return margin >= 0;
    }

    // False for a dead end.
    bool reprice(Node& node, Meter& meter) {
        if (!node.repricing.pays(*instance_) || node.list.end() > tuning::kMostRepricedPatterns) return true;
        PatternList patterns;
        for (int32_t kind = 0; kind < std::ssize(left_); ++kind) {
            for (auto [index, end] = node.list.segment(kind); index < end; ++index) {
                free_.decode(node.list[index].items, scratch_);
                patterns.add(node.list[index].sum, kind, scratch_, kHuge);
            }
        }
        const auto losses = node.repricing.solve(frame_, {node.tally, free_.counts(), left_}, patterns, meter);
        if (!losses) return false;
        adopt_prices(node, *losses);
        // A negative loss marks a pattern that the program saw to be outside the windows.
        node.list.reprice(
            [&](int32_t kind, int32_t index) { return losses->of(kind, patterns.pattern(patterns.entries()[index])); },
            node.margin);
        return true;
    }

    void branch(Node& node, Meter& meter) {
        list_choices(node, meter);
        if (std::ssize(node.choices) >= tuning::kFewestChoicesToTranspose &&
            node.list.end() >= tuning::kFewestEntriesToTranspose) {
            node.list.transpose(meter);
        }
        if (!priced_) return;
        std::ranges::sort(node.choices, {},
                          [&](Choice choice) { return std::pair(node.list.loss(choice.entry), choice.entry); });
    }

    // The patterns of the scarcest kind, or those with the scarcest item that must be placed.
    void list_choices(Node& node, Meter& meter) {
        const auto kinds = static_cast<int32_t>(sums_.size());
        int64_t spare_misses = 0;
        // Trimming one kind's sums can trim the others' in turn.
        for (bool trimmed = true; trimmed; trimmed = node.list.trim(sums_)) {
            spare_misses = narrow(node.list, node.tally);
            meter.spend(60 + 20 * kinds);
            if (spare_misses < 0) return;
        }
        int32_t scarcest = kNoKind;
        int64_t fewest = kHuge;
        for (int32_t kind = 0; kind < kinds; ++kind) {
            const auto [begin, end] = node.list.segment(kind);
            if (left_[kind] == 0 || end - begin >= fewest) continue;
            fewest = end - begin;
            scarcest = kind;
        }
        const BitCounts<kWords> counts = node.list.count_items(meter);
        Mask needed{};
        if (!must_place(node, counts.nonzero(), needed)) return;
        if (priced_ && !can_afford(node, counts.nonzero(), spare_misses > 0, needed)) return;
        if (needed.any() && counts.keep_rarest(needed) <= fewest) {
            for (int32_t kind = 0; kind < kinds; ++kind) {
                add_choices(node, kind, needed.first(), meter);
            }
            return;
        }
        add_choices(node, scarcest, kAnyItem, meter);
        if (fewest == 0 || left_[scarcest] <= spare_misses) node.missable = scarcest;
    }

    void add_choices(Node& node, int32_t kind, int item, Meter& meter) {
        const auto [begin, end] = node.list.segment(kind);
        const bool others_open = node.tally.filled + node.tally.missed + 1 < instance_->groups();
        meter.spend(end - begin);
        for (int32_t index = begin; index < end; ++index) {
            const Mask& items = node.list[index].items;
            if (item != kAnyItem && !items.test(item)) continue;
            if (dominance_credit_ > 0 && others_open && dominated(items, kind, item, meter)) continue;
            node.choices.push_back({index, kind});
        }
    }

    bool dominated(const Mask& items, int32_t kind, int item, Meter& meter) {
        free_.decode(items, scratch_);
        free_.take(scratch_);
        const int32_t kept = item == kAnyItem ? Dominance::kNoRun : free_.run_of(item);
        const bool discarded = dominance_.discards(scratch_, free_.counts(), kept, frame_.kinds[kind].sum);
        free_.put_back(scratch_);
        meter.spend(40 * std::ssize(scratch_));
        dominance_credit_ += discarded ? tuning::kDominancePatience / 4 : -1;
        return discarded;
    }

    // Tries the next choice of the deepest node. True if that completes an answer.
    bool step(Meter& meter) {
        Node& node = nodes_[depth_ - 1];
        // Every answer with the pattern just tried has been seen, so the later choices do without it.
        if (node.kind != kNoKind && node.next <= node.choices.size()) {
            node.list.mark_tried(node.choices[node.next - 1].entry);
        }
        undo(node);
        meter.spend(80 + 15 * std::ssize(sums_));
        Tally tally;
        int64_t margin = node.margin;
        if (node.next < node.choices.size()) {
            const Choice choice = node.choices[node.next++];
            free_.decode(node.list[choice.entry].items, node.pattern);
            free_.take(node.pattern);
            node.kind = choice.kind;
            node.groups = 1;
            margin -= priced_ ? node.list.loss(choice.entry) : 0;
            tally = node.tally.with(node.list[choice.entry].sum, std::ssize(node.pattern));
        } else if (node.missable != kNoKind) {
            node.next = node.choices.size() + 1;
            node.pattern.clear();
            node.kind = std::exchange(node.missable, kNoKind);
            node.groups = left_[node.kind];
            tally = node.tally.without(node.groups);
        } else {
            node.repricing.note_search(clock_ + meter.spent() - node.entered_at);
            depth_ = depth_ - 1 > floor_ ? depth_ - 1 : 0;
            return false;
        }
        left_[node.kind] -= node.groups;
        if (tally.filled + tally.missed == instance_->groups()) return frame_.met_by(tally);
        if (narrow(node.list, tally) >= 0) descend(tally, margin, meter);
        return false;
    }

    void descend(const Tally& tally, int64_t margin, Meter& meter) {
        const Node& parent = nodes_[depth_ - 1];
        Node& node = nodes_[depth_];
        const Mask usable = node.list.inherit(parent.list, {sums_, free_, parent.pattern, margin}, meter);
        // Most paths end here.
        if (instance_->problem.place_all && (free_.heads() & ~usable).any()) return;
        node.tally = tally;
        node.margin = margin;
        node.prices = parent.prices;
        node.choices.clear();
        node.next = 0;
        node.missable = kNoKind;
        if (priced_ && !reprice(node, meter)) return;
        node.entered_at = clock_ + meter.spent();
        ++depth_;
        branch(node, meter);
    }

    const Instance* instance_;
    Frame frame_;
    Dominance dominance_;
    int64_t dominance_credit_;
    bool priced_;
    FreeItems<kWords> free_;
    std::vector<int32_t> left_;  // the open groups of each kind
    std::vector<Window> sums_;   // scratch, per kind
    Pattern scratch_;
    std::vector<Node> nodes_;
    int64_t depth_ = 1;
    int64_t floor_ = 0;  // the nodes above this one are other lanes'
    int64_t clock_ = 0;  // all the work so far, less that on the meter of the current run
    bool started_ = false;
};

}  // namespace

int64_t most_cover_patterns(const Instance& instance, int64_t room) {
    if (words_for(instance) > kMostWords || instance.groups() > instance.items() + kMostWords) return 0;
    const int64_t per_pattern = (2 * words_for(instance) + 4) * int64_t{sizeof(uint64_t)};
    return std::min(room / (per_pattern * (instance.groups() + 1)), tuning::kMostPatterns);
}

std::unique_ptr<Prover> make_cover_search(const Frame& frame, const PatternList& patterns, Pruning pruning,
                                          const Losses* losses) {
    switch (words_for(*frame.instance)) {
        case 1:
            return std::make_unique<CoverSearch<1>>(frame, patterns, pruning, losses);
        case 2:
            return std::make_unique<CoverSearch<2>>(frame, patterns, pruning, losses);
        case 4:
            return std::make_unique<CoverSearch<4>>(frame, patterns, pruning, losses);
        default:
            return std::make_unique<CoverSearch<kMostWords>>(frame, patterns, pruning, losses);
    }
}

}  // namespace kss
