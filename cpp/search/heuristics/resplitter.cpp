#include "search/heuristics/resplitter.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>

#include "core/window_arithmetic.hpp"
#include "search/tuning.hpp"

namespace kss {

// A whole sample has two lists of 2^(sample / 2) entries. The birthday method's two inner lists are half as long, and
// each outer one is 2^5 times shorter again.
Resplitter::Effort Resplitter::effort_for(const Bin& first, const Bin& second, const Request& request) {
    const int64_t items = first.size() + second.size();
    if (request.sample <= tuning::kLargestFullSample || items <= request.sample) return {request.sample, false};
    const double mean = std::abs(static_cast<double>(first.sum + second.sum)) / static_cast<double>(items);
    if (static_cast<double>(distance(request.aim, first.sum)) > std::ldexp(mean, 6 - tuning::kSampleBeforeBirthday))
        return {tuning::kSampleBeforeBirthday, false};
    return {2 * request.sample - 14, true};
}

// How far from the aim the birthday method looks. Each of the 2^(sample / 2) left sums that it scans can meet any sum
// of the right half, and the sums of m bundles spread over about 1 / sqrt(m) of their total.
int64_t Resplitter::birthday_reach(const Request& request) const {
    int64_t total = 0;
    for (const Bundle& bundle : bundles_) {
        total += std::abs(bundle.value);
    }
    const double spread = static_cast<double>(total) / std::sqrt(static_cast<double>(bundles_.size() + 1));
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
    left_.reset(kHuge, kHuge);
    right_.reset(kHuge, kHuge);
    for (int32_t index = 0; index < std::ssize(bundles_); ++index) {
        (index % 2 == 0 ? left_ : right_).add_run(bundles_[index].value, index, 1, kHuge, counter);
    }
    const auto within = [&](int64_t reach) {
        const Window nearby{saturating_add(request.aim.low, -reach), saturating_add(request.aim.high, reach)};
        return Group{minus(intersect(nearby, allowed.sum), base_), allowed.size};
    };
    Group want = within(std::min(distance(request.aim, present), birthday ? birthday_reach(request) : kHuge));
    const int64_t scan_bytes = bytes_for(request.sample) - left_.bytes() - right_.bytes();
    scan_.begin(left_, right_, want, scan_bytes, counter);
    // Equal values can make the matches countless, so the scan has a quota of its own.
    const int64_t scanned = birthday ? int64_t{1} << request.sample / 2 : 4 * (left_.size() + right_.size());
    WorkCounter quota = counter.for_step(500 + 2 * SumListScan::kWork.per_skip * scanned);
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
    const auto [bundles, birthday] = effort_for(first, second, request);
    const bool bundling = request.differenced > bundles;
    const int64_t wanted = bundling ? request.differenced : bundles;
    int64_t from_first = std::min(first.size(), std::max(wanted / 2, wanted - second.size()));
    int64_t from_second = std::min(second.size(), wanted - from_first);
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
