#include "search/heuristics/resplitter.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <functional>

#include "core/window_arithmetic.hpp"
#include "search/tuning.hpp"

namespace kss {

namespace {

// A whole sample has two lists of 2^(sample / 2) entries. For about the same work, each half of the birthday method has
// an inner list half as long, and an outer list that is 2^5 times shorter again.
int birthday_half_bits(int sample) {
    return sample - 7;
}

}  // namespace

// Plain lists keep storage for up to eight times their length. Split ones do not, but their join copies them.
int64_t Resplitter::bytes_for(int sample) {
    return std::max(int64_t{320} << std::min(sample, tuning::kLargestFullSample) / 2, int64_t{128} << sample / 2);
}

Resplitter::Effort Resplitter::effort_for(const Bin& first, const Bin& second, const Request& request) {
    const int64_t items = first.size() + second.size();
    if (request.sample <= tuning::kLargestFullSample || items <= request.sample) return {request.sample, false};
    const double mean = std::abs(static_cast<double>(first.sum + second.sum)) / static_cast<double>(items);
    if (static_cast<double>(distance(request.aim, first.sum)) > mean * tuning::kMissBeforeBirthday)
        return {tuning::kSampleBeforeBirthday, false};
    return {2 * birthday_half_bits(request.sample), true};
}

// Lists as many bundles as it can afford; the others go to the second bin. Each of the four lists needs to make only a
// part of the aim, so with a low aim they stay short and take more bundles. Returns how far from the aim to look.
int64_t Resplitter::list_for_birthday(const Request& request, WorkCounter& counter) {
    const bool any_negative = std::ranges::any_of(bundles_, [](const Bundle& bundle) { return bundle.value < 0; });
    const int64_t highest = any_negative ? kHuge : std::max<int64_t>(saturating_add(request.aim.high, -base_) / 2, 0);
    const int64_t most_pairs = int64_t{3} << (birthday_half_bits(request.sample) - 2);
    std::array<int32_t, 2> ends{0, 1};  // of the even bundles that are listed, and of the odd ones
    counter.share(2, kHuge, [&](int64_t side, WorkCounter& own) {
        SumList& list = side == 0 ? left_ : right_;
        list.reset(highest, kHuge);
        for (int32_t& next = ends[side]; next < std::ssize(bundles_); next += 2) {
            const auto [inner, outer] = list.half();
            if (std::ssize(inner) * std::ssize(outer) > most_pairs) break;
            if (!list.add_run(bundles_[next].value, next, 1, kHuge, own)) break;
        }
    });
    const auto listed = static_cast<int32_t>(std::min<int64_t>(std::max(ends[0], ends[1]), std::ssize(bundles_)));
    int64_t total = 0;
    for (const Bundle& bundle : std::span(bundles_).first(listed)) {
        total += std::abs(bundle.value);
    }
    // Several times 2^(sample / 2) left sums are scanned, and each can meet any sum of the right half. The sums of m
    // bundles spread over about 1 / sqrt(m) of their total.
    const double spread = std::min(static_cast<double>(total) / std::sqrt(listed + 1), static_cast<double>(highest));
    const double spacing = spread / static_cast<double>(right_.size());
    return static_cast<int64_t>(std::ldexp(spacing, tuning::kBirthdayMatchBits - request.sample / 2)) + 1;
}

// Moves a random sample to the end of the bin, and notes it.
void Resplitter::draw(Bin& bin, int64_t count, Random& random) {
    for (int64_t end = bin.size(); end > bin.size() - count; --end) {
        std::swap(bin.items[random.below(end)], bin.items[end - 1]);
        drawn_.push_back(bin.items[end - 1]);
    }
}

Resplitter::Bundle Resplitter::oppose(Bundle larger, Bundle smaller) {
    opposed_.emplace_back(smaller.leader, larger.leader);
    base_ += smaller.value;
    return {larger.value - smaller.value, larger.leader};
}

// Reduces the bundles to this many.
void Resplitter::difference(const Request& request, int64_t bundles) {
    if (request.keep_sizes) {
        // Each two neighbours go to opposite bins, so the sizes stay as they are whatever happens next.
        std::ranges::sort(bundles_, std::less());
        for (size_t pair = 0; pair < bundles_.size() / 2; ++pair) {
            bundles_[pair] = oppose(bundles_[2 * pair + 1], bundles_[2 * pair]);
        }
        bundles_.resize(bundles_.size() / 2);
    }
    int64_t open = 0;
    for (const Bundle& bundle : bundles_) {
        open += bundle.value;
    }
    std::ranges::make_heap(bundles_, std::less());
    const auto pop = [&] {
        std::ranges::pop_heap(bundles_, std::less());
        const Bundle largest = bundles_.back();
        bundles_.pop_back();
        return largest;
    };
    while (std::ssize(bundles_) > bundles) {
        const Bundle largest = pop();
        const int64_t lean = saturating_add(middle(request.aim), -base_ - open / 2);
        if (std::abs(lean) > bundles_.front().value / 2) {
            // The aim lies far from an even split: the largest bundle goes to the side that lacks.
            to_first_[largest.leader] = static_cast<char>(lean > 0);
            base_ += lean > 0 ? largest.value : 0;
            open -= largest.value;
        } else {
            const Bundle second = pop();
            open -= second.value + second.value;
            bundles_.push_back(oppose(largest, second));
            std::ranges::push_heap(bundles_, std::less());
        }
    }
}

// Finds the bundles for the first bin that bring it nearest the aim, and leaves them in chosen_. False if it finds none
// as near as the `present` sum.
bool Resplitter::choose(const Request& request, bool birthday, int64_t present, const Group& allowed,
                        WorkCounter& counter) {
    int64_t farthest = distance(request.aim, present);
    if (birthday) {
        farthest = std::min(farthest, list_for_birthday(request, counter));
    } else {
        left_.reset(kHuge, kHuge);
        right_.reset(kHuge, kHuge);
        for (int32_t index = 0; index < std::ssize(bundles_); ++index) {
            (index % 2 == 0 ? left_ : right_).add_run(bundles_[index].value, index, 1, kHuge, counter);
        }
    }
    const auto within = [&](int64_t reach) {
        const Window nearby{saturating_add(request.aim.low, -reach), saturating_add(request.aim.high, reach)};
        return Group{minus(intersect(nearby, allowed.sum), base_), allowed.size};
    };
    Group want = within(farthest);
    const int64_t scan_bytes = bytes_for(request.sample) - left_.bytes() - right_.bytes();
    scan_.begin(left_, right_, want, scan_bytes, counter);
    const int64_t scanned = birthday ? int64_t{2} << request.sample / 2 : left_.size() + right_.size();
    if (birthday) scan_.end_after(2 * SumListScan::kWork.per_skip * scanned);
    // Equal values can make the matches countless, so the scan has a quota of its own.
    WorkCounter quota = counter.for_step(500 + 8 * SumListScan::kWork.per_skip * scanned);
    bool found = false;
    while (scan_.next(left_, right_, want, scan_bytes, quota) == Step::found) {
        const int64_t sum = base_ + scan_.sum();
        chosen_.clear();
        scan_.append_items(left_, right_, chosen_);
        quota.spend(30);
        found = true;
        if (sum == present) continue;
        if (request.aim.contains(sum)) break;
        want = within(distance(request.aim, sum) - 1);
    }
    counter.spend(quota.spent());
    return found;
}

void Resplitter::resplit(Bin& first, Bin& second, const Request& request, Random& random, WorkCounter& counter) {
    const Effort effort = effort_for(first, second, request);
    if (!effort.birthday || first.size() <= second.size())
        return resplit(first, second, request, effort, random, counter);
    // The birthday method chooses the items of the smaller bin.
    const Window sum{first.sum + second.sum, first.sum + second.sum};
    const Window size{first.size() + second.size(), first.size() + second.size()};
    Request mirrored = request;
    mirrored.aim = minus(sum, request.aim);
    mirrored.allowed = {minus(sum, request.allowed.sum), minus(size, request.allowed.size)};
    resplit(second, first, mirrored, effort, random, counter);
}

void Resplitter::resplit(Bin& first, Bin& second, const Request& request, Effort effort, Random& random,
                         WorkCounter& counter) {
    const auto [bundles, birthday] = effort;
    const bool bundling = request.differenced > bundles;
    const int64_t wanted = bundling ? request.differenced : bundles;
    int64_t from_first = std::min(first.size(), std::max(wanted / 2, wanted - second.size()));
    const bool lopsided = birthday && !bundling && from_first < wanted / 2;
    int64_t from_second = std::min(second.size(), (lopsided ? 2 * SumList::kCountBits : wanted) - from_first);
    if (bundling && request.keep_sizes) from_first = from_second = std::min(from_first, from_second);
    drawn_.clear();
    draw(first, from_first, random);
    draw(second, from_second, random);
    base_ = first.sum;
    for (int64_t index = 0; index < from_first; ++index) {
        base_ -= values_[drawn_[index]];
    }
    random.shuffle(std::span(drawn_));
    bundles_.clear();
    opposed_.clear();
    to_first_.assign(drawn_.size(), 0);
    for (int32_t index = 0; index < std::ssize(drawn_); ++index) {
        bundles_.push_back({values_[drawn_[index]], index});
    }
    counter.spend(200 + std::ssize(drawn_) * (bundling ? 120 : 25));
    if (bundling) difference(request, bundles);
    const Window sizes = bundling ? Window{} : minus(request.allowed.size, first.size() - from_first);
    if (!choose(request, birthday, first.sum, {request.allowed.sum, sizes}, counter)) return;

    for (const int32_t bundle : chosen_) {
        to_first_[bundles_[bundle].leader] = 1;
    }
    for (auto pair = opposed_.rbegin(); pair != opposed_.rend(); ++pair) {
        to_first_[pair->first] = static_cast<char>(to_first_[pair->second] == 0);
    }
    for (const auto& [bin, count] : {std::pair(&first, from_first), std::pair(&second, from_second)}) {
        for (int64_t left = count; left > 0; --left) {
            bin->sum -= values_[bin->items.back()];
            bin->items.pop_back();
        }
    }
    for (size_t index = 0; index < drawn_.size(); ++index) {
        Bin& bin = to_first_[index] != 0 ? first : second;
        bin.items.push_back(drawn_[index]);
        bin.sum += values_[drawn_[index]];
    }
}

}  // namespace kss
