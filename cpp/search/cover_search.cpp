#include "search/cover_search.hpp"

#include <algorithm>
#include <utility>

#include "search/dominance.hpp"
#include "search/item_mask.hpp"
#include "search/repricing.hpp"

namespace kss {
namespace {

constexpr int kMostWords = 8;
constexpr int32_t kNoKind = -1;
// Dominance is dropped once it has been tried this many times more than it has paid for.
constexpr int64_t kDominancePatience = 256;
// Transposing a list costs as much as filtering it several times.
constexpr int64_t kFewestChoicesToTranspose = 12;
constexpr int32_t kFewestEntriesToTranspose = 128;

// One bit beyond the items is never free. It marks a pattern that has been tried.
int words_for(const Instance& instance) {
    return static_cast<int>(std::bit_ceil(static_cast<uint64_t>(instance.items() / 64 + 1)));
}

template <int kWords>
class CoverSearch final : public Prover {
public:
    CoverSearch(const Frame& frame, const PatternList& patterns, Pruning pruning, const Losses* losses);

    Step run(int64_t room, Meter& meter) override;
    [[nodiscard]] Assignment answer() const override;
    void harden(const Frame& frame) override { frame_ = frame; }
    [[nodiscard]] bool tied_to_goal() const override { return priced_ || dominance_.tied_to_goal(); }
    std::unique_ptr<Prover> split(int64_t room) override;

private:
    using Mask = ItemMask<kWords>;
    static constexpr int kTried = Mask::kBits - 1;

    struct Entry {
        Mask items;
        int64_t sum;
    };
    // The entries of one kind in a node's list, by descending sum.
    struct Segment {
        int32_t begin = 0;
        int32_t end = 0;
    };
    struct Choice {
        int32_t entry;
        int32_t kind;
    };
    struct Node {
        Tally tally;
        BigVector<Entry> list;      // the patterns that can still be used
        BigVector<int64_t> losses;  // of each, if priced
        int64_t margin = 0;
        std::vector<int64_t> prices;  // per run
        Repricing repricing;
        int64_t entered_at = 0;  // on the clock of work
        std::vector<Segment> segments;
        // For a long list with many choices: per bit of a mask, which entries have it, `column_words` words each.
        BigVector<uint64_t> columns;
        size_t column_words = 0;
        std::vector<Choice> choices;
        size_t next = 0;
        int32_t missable = kNoKind;  // the last choice is to leave the groups of this kind empty
        // The step to the child: a pattern, or else `groups` misses.
        int32_t kind = kNoKind;
        int32_t groups = 0;
        Pattern pattern;
    };

    void list_kind(int32_t kind, const PatternList& patterns, const Losses* losses);
    void decode(const Mask& items, Pattern& pattern) const;
    void take(std::span<const int32_t> pattern);
    void put_back(std::span<const int32_t> pattern);
    static void mark_tried(Node& node, int32_t entry);
    void undo(Node& node);
    void transpose(Node& node, Meter& meter) const;
    int32_t gather(const Node& parent, Segment segment, Node& node, int32_t count);
    int64_t narrow(const Node& source, const Tally& tally);
    [[nodiscard]] Segment within(const Node& node, int32_t kind) const;
    bool inherit(const Node& parent, Node& node, Meter& meter);
    [[nodiscard]] bool must_place(const Node& node, const Mask& usable, Mask& needed) const;
    [[nodiscard]] bool can_afford(const Node& node, const Mask& usable, bool may_miss, Mask& needed) const;
    bool reprice(Node& node, Meter& meter);
    void branch(Node& node, Meter& meter);
    void list_choices(Node& node, Meter& meter);
    void add_choices(Node& node, int32_t kind, int item, Meter& meter);
    bool step(Meter& meter);

    const Instance* instance_;
    Frame frame_;
    Dominance dominance_;
    int64_t dominance_credit_;
    bool priced_;
    std::vector<int32_t> run_of_;
    Mask run_heads_{};
    Mask free_{};
    std::vector<int32_t> free_counts_;
    std::vector<int32_t> left_;  // the open groups of each kind
    std::vector<Window> sums_;   // scratch, per kind
    Pattern scratch_;
    std::vector<const uint64_t*> clashes_;
    std::vector<Node> nodes_;
    int64_t depth_ = 1;
    int64_t clock_ = 0;  // all the work so far, less that on the meter of the current run
    bool started_ = false;
};

template <int kWords>
CoverSearch<kWords>::CoverSearch(const Frame& frame, const PatternList& patterns, Pruning pruning, const Losses* losses)
    : instance_(frame.instance),
      frame_(frame),
      dominance_(*instance_),
      dominance_credit_(pruning == Pruning::on ? kDominancePatience : 0),
      priced_(losses != nullptr),
      free_counts_(instance_->run_lengths()),
      left_(instance_->kind_counts()),
      sums_(instance_->kinds()),
      nodes_(instance_->groups() + 1) {
    for (int32_t run = 0; run < instance_->runs(); ++run) {
        run_heads_.flip(instance_->run_start[run]);
        run_of_.insert(run_of_.end(), free_counts_[run], run);
    }
    for (int item = 0; item < instance_->items(); ++item) {
        free_.flip(item);
    }
    Node& root = nodes_[0];
    root.segments.resize(instance_->kinds());

    if (losses != nullptr) {
        root.prices = losses->prices;
        root.margin = losses->margin;
    }
    for (int32_t kind = 0; kind < instance_->kinds(); ++kind) {
        root.segments[kind].begin = static_cast<int32_t>(root.list.size());
        list_kind(kind, patterns, losses);
        root.segments[kind].end = static_cast<int32_t>(root.list.size());
    }
}

template <int kWords>
void CoverSearch<kWords>::list_kind(int32_t kind, const PatternList& patterns, const Losses* losses) {
    Node& root = nodes_[0];
    const Group& group = frame_.kinds[kind];
    const auto entries = patterns.entries();
    auto listed = std::ranges::partition_point(entries, [&](const PatternList::Entry& entry) {
        return entry.kind < kind || (entry.kind == kind && entry.sum > group.sum.high);
    });
    for (; listed != entries.end() && listed->kind == kind && listed->sum >= group.sum.low; ++listed) {
        if (!group.size.contains(listed->size)) continue;
        if (priced_) {
            const int64_t loss = losses->of(kind, patterns.pattern(*listed));
            if (loss > root.margin) continue;
            root.losses.push_back(loss);
        }
        Entry entry{{}, listed->sum};
        int item = -1;
        for (const int32_t run : patterns.pattern(*listed)) {
            item = std::max(item + 1, instance_->run_start[run]);
            entry.items.flip(item);
        }
        root.list.push_back(entry);
    }
}

template <int kWords>
void CoverSearch<kWords>::decode(const Mask& items, Pattern& pattern) const {
    pattern.clear();
    items.for_each([&](int item) { pattern.push_back(run_of_[item]); });
}

template <int kWords>
void CoverSearch<kWords>::take(std::span<const int32_t> pattern) {
    for (const int32_t run : pattern) {
        free_.flip(instance_->run_start[run] + --free_counts_[run]);
    }
}

template <int kWords>
void CoverSearch<kWords>::put_back(std::span<const int32_t> pattern) {
    for (const int32_t run : pattern) {
        free_.flip(instance_->run_start[run] + free_counts_[run]++);
    }
}

template <int kWords>
void CoverSearch<kWords>::mark_tried(Node& node, int32_t entry) {
    node.list[entry].items.flip(kTried);
    if (node.column_words > 0) node.columns[kTried * node.column_words + entry / 64] |= uint64_t{1} << entry % 64;
}

template <int kWords>
void CoverSearch<kWords>::transpose(Node& node, Meter& meter) const {
    int32_t end = 0;
    for (const Segment segment : node.segments) {
        end = std::max(end, segment.end);
    }
    if (std::ssize(node.choices) < kFewestChoicesToTranspose || end < kFewestEntriesToTranspose) return;
    const size_t words = end / 64 + 1;
    node.column_words = words;
    node.columns.assign(Mask::kBits * words, 0);
    for (int32_t entry = 0; entry < end; ++entry) {
        node.list[entry].items.for_each(
            [&](int item) { node.columns[item * words + entry / 64] |= uint64_t{1} << entry % 64; });
    }
    meter.spend(int64_t{8} * end);
}

// Appends to the node's list, from `count` on, the entries of a segment that the parent's step leaves usable.
template <int kWords>
int32_t CoverSearch<kWords>::gather(const Node& parent, Segment segment, Node& node, int32_t count) {
    const Mask taken = ~free_;
    const Entry* source = parent.list.data();
    Entry* target = node.list.data();
    const bool by_loss = priced_;
    const auto copy = [&](int32_t index) {
        target[count] = source[index];
        if (by_loss) node.losses[count] = parent.losses[index];
        return static_cast<int32_t>(!by_loss || parent.losses[index] <= node.margin);
    };
    if (parent.column_words == 0) {
        for (int32_t index = segment.begin; index < segment.end; ++index) {
            count += copy(index) & static_cast<int32_t>(!(source[index].items & taken).any());
        }
        return count;
    }
    // Of each run that the step drew on, the first copy that is gone.
    clashes_.assign(1, &parent.columns[kTried * parent.column_words]);
    for (const int32_t run : parent.pattern) {
        clashes_.push_back(&parent.columns[(instance_->run_start[run] + free_counts_[run]) * parent.column_words]);
    }
    for (int32_t word = segment.begin / 64; word * 64 < segment.end; ++word) {
        uint64_t clash = 0;
        for (const uint64_t* column : clashes_) {
            clash |= column[word];
        }
        for (uint64_t left = ~clash; left != 0; left &= left - 1) {
            const int32_t index = word * 64 + std::countr_zero(left);
            if (index >= segment.begin && index < segment.end) count += copy(index);
        }
    }
    return count;
}

// Every answer with the pattern just tried has been seen, so the later choices do without it.
template <int kWords>
void CoverSearch<kWords>::undo(Node& node) {
    if (node.kind == kNoKind) return;
    put_back(node.pattern);
    left_[std::exchange(node.kind, kNoKind)] += node.groups;
    if (node.next > 0 && node.next <= node.choices.size()) {
        mark_tried(node, node.choices[node.next - 1].entry);
    }
}

// Sets sums_ from the extremes of the source's list; see Frame::narrow_open.
template <int kWords>
int64_t CoverSearch<kWords>::narrow(const Node& source, const Tally& tally) {
    for (size_t kind = 0; kind < sums_.size(); ++kind) {
        const auto [begin, end] = source.segments[kind];
        sums_[kind] = begin == end ? kNoSum : Window{source.list[end - 1].sum, source.list[begin].sum};
    }
    return frame_.narrow_open(tally, left_, sums_);
}

template <int kWords>
auto CoverSearch<kWords>::within(const Node& node, int32_t kind) const -> Segment {
    const Window sum = sums_[kind];
    if (sum.empty()) return {};
    int64_t begin = node.segments[kind].begin;
    int64_t end = node.segments[kind].end;
    if (node.list[begin].sum > sum.high) {
        begin = first_where(begin, end, [&](int64_t at) { return node.list[at].sum <= sum.high; });
    }
    if (node.list[end - 1].sum < sum.low) {
        end = first_where(begin, end, [&](int64_t at) { return node.list[at].sum < sum.low; });
    }
    return {static_cast<int32_t>(begin), static_cast<int32_t>(end)};
}

// False for a dead end.
template <int kWords>
bool CoverSearch<kWords>::inherit(const Node& parent, Node& node, Meter& meter) {
    if (node.list.size() < parent.list.size()) {
        node.list = BigVector<Entry>(parent.list.size());
        node.losses = BigVector<int64_t>(parent.losses.size());
    }
    node.segments.resize(sums_.size());
    int32_t count = 0;
    for (int32_t kind = 0; kind < std::ssize(sums_); ++kind) {
        const Segment segment = within(parent, kind);
        const int32_t begin = count;
        if (segment.begin < segment.end) count = gather(parent, segment, node, count);
        node.segments[kind] = {begin, count};
        const int64_t scanned = segment.end - segment.begin;
        meter.spend(
            10 + (parent.column_words > 0 ? scanned / 16 + int64_t{3} * (count - begin) : scanned * (kWords + 1) / 2));
    }
    // Most nodes end here, with an item that no pattern holds.
    Mask usable{};
    for (int32_t index = 0; index < count; ++index) {
        usable = usable | node.list[index].items;
    }
    return !instance_->problem.place_all || !(free_ & run_heads_ & ~usable).any();
}

// Finds the runs that cannot be left over. False if too much is in no pattern.
template <int kWords>
bool CoverSearch<kWords>::must_place(const Node& node, const Mask& usable, Mask& needed) const {
    const Mask heads = free_ & run_heads_;
    needed = {};
    if (instance_->problem.place_all) {
        needed = heads;
        return !(heads & ~usable).any();
    }
    if (instance_->values.negatives() > 0) return true;
    int64_t spare = instance_->values.total() - std::max(frame_.total.low, node.tally.sum);
    (heads & ~usable).for_each([&](int item) { spare -= instance_->values[item] * free_counts_[run_of_[item]]; });
    for (int item = 0; item < instance_->items() && instance_->values[item] > spare; ++item) {
        needed.flip(item);
    }
    needed = needed & heads & usable;
    return spare >= 0;
}

// The same by losses: each open group has at least the least of its kind, and an item left over has its price.
template <int kWords>
bool CoverSearch<kWords>::can_afford(const Node& node, const Mask& usable, bool may_miss, Mask& needed) const {
    int64_t margin = node.margin;
    for (size_t kind = 0; kind < left_.size() && !may_miss; ++kind) {
        const auto [begin, end] = node.segments[kind];
        if (begin < end)
            margin -= left_[kind] * *std::min_element(node.losses.begin() + begin, node.losses.begin() + end);
    }
    const Mask heads = free_ & run_heads_;
    (heads & ~usable).for_each([&](int item) { margin -= node.prices[run_of_[item]] * free_counts_[run_of_[item]]; });
    (heads & usable & ~needed).for_each([&](int item) {
        if (node.prices[run_of_[item]] > margin) needed.flip(item);
    });
    return margin >= 0;
}

// False for a dead end.
template <int kWords>
bool CoverSearch<kWords>::reprice(Node& node, Meter& meter) {
    if (!node.repricing.pays(*instance_) || node.segments.back().end > tuning::kMostRepricedPatterns) return true;
    PatternList patterns;
    for (int32_t kind = 0; kind < std::ssize(left_); ++kind) {
        for (int32_t index = node.segments[kind].begin; index < node.segments[kind].end; ++index) {
            decode(node.list[index].items, scratch_);
            patterns.add(node.list[index].sum, kind, scratch_, kHuge);
        }
    }
    const std::optional<Losses> losses =
        node.repricing.solve(frame_, {node.tally, free_counts_, left_}, patterns, meter);
    if (!losses) return false;
    node.margin = losses->margin;
    node.prices = losses->prices;
    int32_t count = 0;
    for (int32_t kind = 0; kind < std::ssize(left_); ++kind) {
        const auto [begin, end] = std::exchange(node.segments[kind], {count, count});
        for (int32_t index = begin; index < end; ++index) {
            const int64_t loss = losses->of(kind, patterns.pattern(patterns.entries()[index]));
            node.list[count] = node.list[index];
            node.losses[count] = loss;
            // A negative loss marks a pattern that the program saw to be outside the windows.
            count += loss >= 0 && loss <= node.margin ? 1 : 0;
        }
        node.segments[kind].end = count;
    }
    return true;
}

template <int kWords>
void CoverSearch<kWords>::branch(Node& node, Meter& meter) {
    list_choices(node, meter);
    transpose(node, meter);
    if (!priced_) return;
    std::ranges::sort(node.choices, {},
                      [&](Choice choice) { return std::pair(node.losses[choice.entry], choice.entry); });
}

template <int kWords>
void CoverSearch<kWords>::list_choices(Node& node, Meter& meter) {
    const auto kinds = static_cast<int32_t>(sums_.size());
    int64_t spare_misses = 0;
    int64_t size = kHuge;
    // Trimming one kind's sums can trim the others' in turn.
    for (int64_t trimmed = 1; trimmed > 0;) {
        spare_misses = narrow(node, node.tally);
        meter.spend(30 + 20 * kinds);
        if (spare_misses < 0) return;
        trimmed = 0;
        size = 0;
        for (int32_t kind = 0; kind < kinds; ++kind) {
            const Segment old = std::exchange(node.segments[kind], within(node, kind));
            size += node.segments[kind].end - node.segments[kind].begin;
            trimmed += old.end - old.begin;
        }
        trimmed -= size;
    }
    BitCounts<kWords> counts(size);
    int32_t scarcest = kNoKind;
    int64_t fewest = kHuge;
    for (int32_t kind = 0; kind < kinds; ++kind) {
        if (left_[kind] == 0) continue;
        auto [index, end] = node.segments[kind];
        if (end - index < fewest) {
            fewest = end - index;
            scarcest = kind;
        }
        for (const Entry* entry = node.list.data(); index + 4 <= end; index += 4) {
            counts.add(entry[index].items, entry[index + 1].items, entry[index + 2].items, entry[index + 3].items);
        }
        for (; index < end; ++index) {
            counts.add(node.list[index].items);
        }
    }
    meter.spend(60 + 2 * size * kWords);
    Mask needed{};
    if (!must_place(node, counts.nonzero(), needed)) return;
    if (priced_ && !can_afford(node, counts.nonzero(), spare_misses > 0, needed)) return;
    if (needed.any() && counts.keep_rarest(needed) <= fewest) {
        for (int32_t kind = 0; kind < kinds; ++kind) {
            add_choices(node, kind, needed.first(), meter);
        }
        return;
    }
    add_choices(node, scarcest, kTried, meter);
    if (fewest == 0 || left_[scarcest] <= spare_misses) node.missable = scarcest;
}

// The patterns of a kind that hold `item`, or all of them for kTried.
template <int kWords>
void CoverSearch<kWords>::add_choices(Node& node, int32_t kind, int item, Meter& meter) {
    const auto [begin, end] = node.segments[kind];
    meter.spend(end - begin);
    for (int32_t index = begin; index < end; ++index) {
        const Entry& entry = node.list[index];
        if (item != kTried && !entry.items.test(item)) continue;
        if (dominance_credit_ > 0 && node.tally.filled + node.tally.missed + 1 < instance_->groups()) {
            decode(entry.items, scratch_);
            take(scratch_);
            const int32_t kept = item == kTried ? Dominance::kNoRun : run_of_[item];
            const bool discarded = dominance_.discards(scratch_, free_counts_, kept, frame_.kinds[kind].sum);
            put_back(scratch_);
            meter.spend(40 * std::ssize(scratch_));
            dominance_credit_ += discarded ? kDominancePatience / 4 : -1;
            if (discarded) continue;
        }
        node.choices.push_back({index, kind});
    }
}

// Tries the next choice of the deepest node. True if that completes an answer.
template <int kWords>
bool CoverSearch<kWords>::step(Meter& meter) {
    Node& node = nodes_[depth_ - 1];
    undo(node);
    meter.spend(50 + 15 * std::ssize(sums_));
    Tally tally;
    int64_t margin = node.margin;
    if (node.next < node.choices.size()) {
        const Choice choice = node.choices[node.next++];
        decode(node.list[choice.entry].items, node.pattern);
        take(node.pattern);
        node.kind = choice.kind;
        node.groups = 1;
        margin -= priced_ ? node.losses[choice.entry] : 0;
        tally = node.tally.with(node.list[choice.entry].sum, std::ssize(node.pattern));
    } else if (node.missable != kNoKind) {
        node.next = node.choices.size() + 1;
        node.pattern.clear();
        node.kind = std::exchange(node.missable, kNoKind);
        node.groups = left_[node.kind];
        tally = node.tally.without(node.groups);
    } else {
        node.repricing.note_search(clock_ + meter.spent() - node.entered_at);
        --depth_;
        return false;
    }
    left_[node.kind] -= node.groups;
    if (tally.filled + tally.missed == instance_->groups()) return frame_.met_by(tally);
    if (narrow(node, tally) < 0) return false;
    Node& child = nodes_[depth_];
    child.tally = tally;
    child.margin = margin;
    child.choices.clear();
    child.next = 0;
    child.missable = kNoKind;
    child.column_words = 0;
    if (!inherit(node, child, meter)) return false;
    child.prices = node.prices;
    if (priced_ && !reprice(child, meter)) return false;
    child.entered_at = clock_ + meter.spent();
    ++depth_;
    branch(child, meter);
    return false;
}

template <int kWords>
Step CoverSearch<kWords>::run(int64_t /*room*/, Meter& meter) {
    if (!std::exchange(started_, true)) {
        meter.spend(15 * std::ssize(nodes_[0].list));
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

template <int kWords>
Assignment CoverSearch<kWords>::answer() const {
    AssignmentBuilder builder(*instance_);
    for (int64_t depth = 0; depth < depth_; ++depth) {
        builder.add(nodes_[depth].kind, nodes_[depth].pattern);
    }
    return builder.finish();
}

// Gives away the later half of the untried choices of the highest node that has any.
template <int kWords>
std::unique_ptr<Prover> CoverSearch<kWords>::split(int64_t room) {
    int64_t depth = 0;
    while (depth + 1 < depth_ && nodes_[depth].next >= nodes_[depth].choices.size()) {
        ++depth;
    }
    if (depth + 1 >= depth_ || std::ssize(nodes_[0].list) > most_cover_patterns(*instance_, room / 2)) return nullptr;
    Node& ours = nodes_[depth];
    const size_t halfway = ours.next + (ours.choices.size() - ours.next) / 2;
    auto other = std::make_unique<CoverSearch>(*this);
    while (other->depth_ > depth + 1) {
        other->undo(other->nodes_[--other->depth_]);
    }
    Node& theirs = other->nodes_[depth];
    other->undo(theirs);
    for (; theirs.next < halfway; ++theirs.next) {
        mark_tried(theirs, theirs.choices[theirs.next].entry);
    }
    for (int64_t above = 0; above < depth; ++above) {
        other->nodes_[above].missable = kNoKind;
    }
    ours.choices.resize(halfway);
    ours.missable = kNoKind;
    return other;
}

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
