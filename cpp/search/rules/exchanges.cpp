#include "search/rules/exchanges.hpp"

#include <algorithm>

#include "core/window_arithmetic.hpp"

namespace kss {
namespace {

constexpr int64_t kLongestExchange = 12;
// It looks at this many items for each exchange that it wants.
constexpr int64_t kItemsPerExchange = 8;

}  // namespace

Exchanges::Exchanges(const Instance& instance, RuledSplit& split, int64_t most)
    : instance_(instance),
      split_(split),
      values_(std::min(most, instance.items())),
      resplitter_(values_),
      flows_(split.size_tally() + 1),
      drawn_in_(instance.items()) {}

bool Exchanges::can_join(int32_t item) const {
    return drawn_in_[item] != round_ && split_.may_hold(sides_[split_.bin_of(item) == sides_[0] ? 1 : 0], item);
}

void Exchanges::join(int32_t item) {
    drawn_in_[item] = round_;
    exchanges_.entries.push_back(item);
    split_.for_each_amount(item, [&](Term term) {
        Flow& flow = flows_[term.index];
        if (flow.round != round_) {
            // A total that is outside its window may stay so, but gets no worse.
            const Window lost = minus({0, 0}, hull(split_.leeway(term.index, sides_[1]), 0));
            flow = {round_, intersect(hull(split_.leeway(term.index, sides_[0]), 0), lost)};
        }
        flow.chain += split_.bin_of(item) == sides_[0] ? -term.amount : term.amount;
        touched_.push_back(term.index);
    });
}

// Starts with this item, and adds others for as long as some tally would flow too far. The size comes last, since
// mending another tally often mends it too.
void Exchanges::draw_from(int32_t item, Random& random, WorkCounter& counter) {
    std::vector<int32_t>& items = exchanges_.entries;
    const size_t start = items.size();
    touched_.clear();
    int32_t broken = -1;
    for (; item >= 0 && std::ssize(items) - static_cast<int64_t>(start) < kLongestExchange;) {
        join(item);
        counter.spend(30 + 8 * std::ssize(touched_));
        broken = -1;
        for (const int32_t tally : touched_) {
            if (!flows_[tally].free.contains(flows_[tally].chain) && (broken < 0 || broken == split_.size_tally())) {
                broken = tally;
            }
        }
        if (broken < 0) break;
        item = split_.find_in(sides_[flows_[broken].chain > 0 ? 0 : 1], broken, random, counter,
                              [&](int32_t other) { return can_join(other); });
    }
    for (const int32_t tally : touched_) {
        Flow& flow = flows_[tally];
        if (broken < 0) (flow.chain > 0 ? flow.free.high : flow.free.low) -= flow.chain;
        flow.chain = 0;
    }
    if (broken >= 0) {
        std::ranges::for_each(std::span(items).subspan(start), [&](int32_t member) { drawn_in_[member] = 0; });
        items.resize(start);
        return;
    }
    int64_t gain = 0;
    for (const int32_t member : std::span(items).subspan(start)) {
        gain += (split_.bin_of(member) == sides_[0] ? -1 : 1) * instance_.problem.values[member];
    }
    values_[exchanges_.size()] = std::abs(gain);
    bins_[gain < 0 ? 0 : 1].items.push_back(exchanges_.size());
    was_first_.push_back(gain < 0 ? 1 : 0);
    exchanges_.ends.push_back(std::ssize(items));
}

void Exchanges::resplit(int32_t first, int32_t second, Resplitter::Request request, Random& random,
                        WorkCounter& counter) {
    ++round_;
    sides_ = {first, second};
    exchanges_.entries.clear();
    exchanges_.ends.clear();
    was_first_.clear();
    std::array<int64_t, 2> next{};
    std::array<int64_t, 2> left{};
    for (const int side : {0, 1}) {
        bins_[side].items.clear();
        bins_[side].sum = split_.bin(sides_[side]).sum;
        left[side] = split_.bin(sides_[side]).size();
        next[side] = random.below(left[side]);
    }
    const int64_t sample = request.sample > tuning::kLargestFullSample ? 2 * request.sample : request.sample;
    const int64_t wanted = std::min<int64_t>(std::max(sample, request.differenced), std::ssize(values_));
    for (int64_t tries = 0; exchanges_.size() < wanted && tries < kItemsPerExchange * wanted && left[0] + left[1] > 0;
         ++tries) {
        const int side = left[0] == 0 || (left[1] > 0 && random.below(2) == 0) ? 1 : 0;
        const std::vector<int32_t>& items = split_.bin(sides_[side]).items;
        const int32_t item = items[(next[side] + --left[side]) % std::ssize(items)];
        counter.spend(15);
        if (can_join(item)) draw_from(item, random, counter);
    }
    if (exchanges_.size() == 0) return;
    request.allowed.size = {};
    request.keep_sizes = false;
    resplitter_.resplit(bins_[0], bins_[1], request, random, counter);
    for (const int side : {0, 1}) {
        for (const int32_t exchange : bins_[side].items) {
            if ((was_first_[exchange] != 0) == (side == 0)) continue;
            for (const int32_t item : exchanges_[exchange]) {
                split_.move(item, split_.bin_of(item) == first ? second : first);
                counter.spend(30 + 15 * std::ssize(instance_.problem.rules.of(item).amounts));
            }
        }
    }
}

}  // namespace kss
