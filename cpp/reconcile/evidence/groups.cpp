#include "reconcile/evidence/groups.hpp"

#include <algorithm>

#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {
namespace {

// The ways to choose `count` of `total`, or a number that stands for far too many.
double ways_to_choose(int64_t total, int64_t count) {
    double ways = count <= total ? 1 : 0;
    for (int64_t at = 0; at < std::min(count, total - count) && ways < 1e60; ++at) {
        ways *= static_cast<double>(total - at) / static_cast<double>(at + 1);
    }
    return ways;
}

class GroupSource : public Source {
public:
    GroupSource(const Scene& scene, Shape shape) : book_(scene.book), fit_(scene.fit), shape_(shape) {
        for (const int side : {kLeft, kRight}) {
            by_day_[side] = book_.lines_of(side, scene.free);
            std::erase_if(by_day_[side], [&](int32_t line) { return book_[line].amount == 0; });
            scene.counter.spend(2 * book_.size() + (book_.has_keys() ? 60 * std::ssize(by_day_[side]) : 0));
            if (book_.has_keys()) std::ranges::stable_sort(by_key_[side] = by_day_[side], {}, key_of());
        }
        survey(scene.counter);
        if (scene.judges_chance) drop_hopeless(scene.counter);
    }

    Step find(int32_t anchor, const Flags& open, WorkCounter& counter, const Visit& visit) override {
        gather(anchor, counter);
        Search search{open, counter, visit};
        for (Pool& pool : pools_) {
            if (pool.sums.empty()) sort(pool, counter);
            path_.assign(1, anchor);
            const auto from = std::ranges::upper_bound(pool.own, anchor) - pool.own.begin();
            const Step step = add_own(search, pool, from, book_[anchor].amount);
            if (step != Step::exhausted) return step;
        }
        return Step::exhausted;
    }

    [[nodiscard]] double tries(int32_t anchor) const override {
        return tries_[std::ranges::lower_bound(anchors, anchor) - anchors.begin()];
    }

    [[nodiscard]] std::vector<Sample> samples() const override { return samples_; }

    [[nodiscard]] std::string reason(LineSpan lines) const override {
        return std::to_string(lines.size()) + " lines that add up";
    }

private:
    struct Pool {
        Lines own;       // on the anchor's side, if the shape needs more of those
        Lines other;     // by amount, once there are `sums`
        bool needs_key;  // The anchor has none, and a group in which no line has one belongs to another pool.
        double ways;     // to choose a group, summed over this pool and those before it
        std::vector<int64_t> amounts{};
        std::vector<int64_t> sums{};  // of the amounts before each
    };
    struct Search {
        const Flags& open;
        WorkCounter& counter;
        const Visit& visit;
    };

    [[nodiscard]] std::function<int32_t(int32_t)> key_of() const {
        return [this](int32_t line) { return book_[line].key; };
    }

    // Counts each anchor's tries, and draws the samples.
    void survey(WorkCounter& counter) {
        const Lines& all = by_day_[shape_.side];
        const int64_t count = std::ssize(all);
        const int64_t draws = std::clamp(tuning::kDrawsPerAnchor * count, tuning::kFewestDraws, tuning::kMostDraws);
        Random random(0);
        for (int64_t at = 0; at < count && std::ssize(by_day_[1 - shape_.side]) >= shape_.other; ++at) {
            if (counter.turn_over()) {
                unsearched = count - at;
                return;
            }
            gather(all[at], counter);
            if (pools_.empty()) continue;
            anchors.push_back(all[at]);
            tries_.push_back(pools_.back().ways);
            for (int64_t draw = draws * at / count; draw < draws * (at + 1) / count; ++draw) {
                counter.spend(30 * (shape_.own + shape_.other));
                samples_.push_back(drawn(all[at], random));
            }
        }
    }

    Sample drawn(int32_t anchor, Random& random) {
        const Pool& pool = *std::ranges::lower_bound(pools_, random.fraction() * pools_.back().ways, {}, &Pool::ways);
        path_.assign(1, anchor);
        for (const auto& [lines, count] :
             {std::pair(&pool.own, shape_.own - 1), std::pair(&pool.other, shape_.other)}) {
            // Floyd's algorithm.
            for (int64_t last = std::ssize(*lines) - count; last < std::ssize(*lines); ++last) {
                const int32_t line = (*lines)[random.between(0, last)];
                path_.push_back(std::find(path_.begin() + 1, path_.end(), line) == path_.end() ? line : (*lines)[last]);
            }
        }
        const LineSpan others = LineSpan(path_).subspan(1);
        const Sums sums = book_.sums_of(others);
        return {sums.of[1 - shape_.side] - sums.of[shape_.side], book_[anchor].key, hash_of(others),
                std::ranges::count(others, anchor) == 0 && belongs_to(pool)};
    }

    void drop_hopeless(WorkCounter& counter) {
        if (std::ranges::none_of(tries_, [](double tries) { return tries > tuning::kHopeless; })) return;
        counter.spend(40 * std::ssize(samples_));
        const Density density(samples_, counter.budget());
        Lines kept;
        std::vector<double> tries_of_kept;
        double in_all = 0;
        for (size_t at = 0; at < anchors.size(); ++at) {
            const Line& line = book_[anchors[at]];
            const double breadth = book_.breadth({{0, line.amount}, shape_.side == kLeft ? shape_.other : 1}, fit_);
            const bool may_be = tries_[at] > tuning::kHopeless;
            counter.spend(may_be ? 250 : 1);
            const double expected = may_be ? density.expected(line.amount, line.key, tries_[at], breadth) : 0;
            in_all += expected > tuning::kHopeless ? expected : 0;
            if (expected > tuning::kHopeless) continue;
            kept.push_back(anchors[at]);
            tries_of_kept.push_back(tries_[at]);
        }
        if (in_all < tuning::kFewestHopeless) return;
        hopeless = std::ssize(anchors) - std::ssize(kept);
        anchors = std::move(kept);
        tries_ = std::move(tries_of_kept);
    }

    // The lines of a side that may be in a match with the anchor, by key and then by day.
    [[nodiscard]] Lines in_reach(int32_t anchor, int side, WorkCounter& counter) const {
        const Window days = book_.reach(anchor, side);
        Lines found;
        const auto take = [&](const Lines& lines, auto place_of, auto first, auto last) {
            found.insert(found.end(), std::ranges::lower_bound(lines, first, {}, place_of),
                         std::ranges::upper_bound(lines, last, {}, place_of));
        };
        if (book_[anchor].key == kNoKey) {
            take(by_day_[side], [&](int32_t line) { return book_[line].day; }, days.low, days.high);
        } else {
            const auto place_of = [&](int32_t line) { return std::pair(book_[line].key, book_[line].day); };
            for (const int32_t key : {kNoKey, book_[anchor].key}) {
                take(by_key_[side], place_of, std::pair(key, days.low), std::pair(key, days.high));
            }
        }
        const auto key = [&](int32_t line) { return book_[line].key; };
        const bool is_sorted = !book_.has_keys() || std::ranges::is_sorted(found, {}, key);
        if (!is_sorted) std::ranges::stable_sort(found, {}, key);
        counter.spend(100 + (is_sorted ? 2 : 50) * std::ssize(found));
        return found;
    }

    // Makes the anchor's pools, unless they are those of the last one.
    void gather(int32_t anchor, WorkCounter& counter) {
        const std::pair place(book_[anchor].day, book_[anchor].key);
        if (std::exchange(gathered_, place) == place) return;
        pools_.clear();
        const Lines other = in_reach(anchor, 1 - shape_.side, counter);
        if (std::ssize(other) < shape_.other) return;
        const Lines own = shape_.own > 1 ? in_reach(anchor, shape_.side, counter) : Lines();
        const auto key = [&](int32_t line) { return book_[line].key; };
        const auto with_key = [&](const Lines& lines, int32_t wanted) {
            const auto keyless = std::ranges::equal_range(lines, kNoKey, {}, key);
            const auto keyed =
                wanted == kNoKey ? decltype(keyless)() : std::ranges::equal_range(lines, wanted, {}, key);
            Lines both(keyless.size() + keyed.size());
            counter.spend(40 + 2 * std::ssize(both));
            std::ranges::merge(keyless, keyed, both.begin());
            return both;
        };
        std::vector<int32_t> keys{book_[anchor].key};
        for (const Lines* lines : {&other, &own}) {
            for (size_t at = 0; keys.front() == kNoKey && at < lines->size(); ++at) {
                if (key((*lines)[at]) != keys.back()) keys.push_back(key((*lines)[at]));
            }
        }
        std::ranges::sort(keys);
        keys.erase(std::ranges::unique(keys).begin(), keys.end());
        for (const int32_t each : keys) {
            const Lines lines = with_key(other, each);
            const auto day = [&](int32_t line) { return shape_.days == Shape::Days::one ? book_[line].day : 0; };
            for (auto first = lines.begin(), last = first; first != lines.end(); first = last) {
                last = std::ranges::upper_bound(first, lines.end(), day(*first), {}, day);
                if (last - first >= shape_.other)
                    add_pool({with_key(own, each), {first, last}, each != keys.front(), 0});
            }
        }
    }

    void add_pool(Pool pool) {
        const auto is_one_day = [&] { return book_[pool.other.front()].day == book_[pool.other.back()].day; };
        if (std::ssize(pool.own) < shape_.own - 1 || (shape_.days == Shape::Days::several && is_one_day())) return;
        pool.ways = ways_to_choose(std::ssize(pool.own), shape_.own - 1) *
                        ways_to_choose(std::ssize(pool.other), shape_.other) +
                    (pools_.empty() ? 0 : pools_.back().ways);
        pools_.push_back(std::move(pool));
    }

    void sort(Pool& pool, WorkCounter& counter) const {
        counter.spend(60 * std::ssize(pool.other));
        std::ranges::sort(pool.other, {}, [&](int32_t line) { return std::pair(book_[line].amount, line); });
        pool.sums.assign(1, 0);
        for (const int32_t line : pool.other) {
            pool.amounts.push_back(book_[line].amount);
            pool.sums.push_back(pool.sums.back() + book_[line].amount);
        }
    }

    // Whether the path is a group of this pool and this shape, whatever its sums.
    [[nodiscard]] bool belongs_to(const Pool& pool) const {
        const auto has_key = [&](int32_t line) { return book_[line].key != kNoKey; };
        const auto is_of_last_day = [&](int32_t line) { return book_[line].day == book_[path_.back()].day; };
        return (!pool.needs_key || std::ranges::any_of(path_, has_key)) && book_.may_join(path_) &&
               (shape_.days != Shape::Days::several || !std::all_of(path_.begin() + 1, path_.end(), is_of_last_day));
    }

    Step add_own(Search& search, const Pool& pool, int64_t from, int64_t sum) {
        const int64_t rest = shape_.own - std::ssize(path_);
        if (rest == 0) {
            const int64_t right_lines = shape_.side == kLeft ? shape_.other : shape_.own;
            search.counter.spend(30);
            return add_others(search, pool, 0, book_.partner_sums(shape_.side, sum, {right_lines, right_lines}, fit_));
        }
        for (int64_t at = from; at + rest <= std::ssize(pool.own); ++at) {
            const int32_t line = pool.own[at];
            const Step step =
                with(search, line, [&] { return add_own(search, pool, at + 1, sum + book_[line].amount); });
            if (step != Step::exhausted) return step;
        }
        return Step::exhausted;
    }

    // `needed` holds the sums that the remaining lines may have.
    Step add_others(Search& search, const Pool& pool, int64_t from, Window needed) {
        const int64_t rest = shape_.own + shape_.other - std::ssize(path_);
        const int64_t count = std::ssize(pool.other);
        const int64_t end = count - rest + 1;
        const int64_t largest_others = pool.sums[count] - pool.sums[end];
        search.counter.spend(20);
        int64_t at =
            first_where(from, end, [&](int64_t each) { return pool.amounts[each] + largest_others >= needed.low; });
        if (rest == 2) return add_last_two(search, pool, at, needed);
        for (; at < end && pool.sums[at + rest] - pool.sums[at] <= needed.high; ++at) {
            const Window after{saturating_add(needed.low, -pool.amounts[at]),
                               saturating_add(needed.high, -pool.amounts[at])};
            const Step step = with(search, pool.other[at], [&] { return add_others(search, pool, at + 1, after); });
            if (step != Step::exhausted) return step;
        }
        return Step::exhausted;
    }

    Step add_last_two(Search& search, const Pool& pool, int64_t low, Window needed) {
        const int64_t* const amounts = pool.amounts.data();
        const auto width = static_cast<uint64_t>(needed.high) - static_cast<uint64_t>(needed.low);
        for (int64_t high = std::ssize(pool.other) - 1; low < high && !needed.empty(); ++low) {
            const int64_t span = high - low;
            while (low < high) {
                const int64_t sum = amounts[low] + amounts[high];
                if (static_cast<uint64_t>(sum) - static_cast<uint64_t>(needed.low) <= width) break;
                // Without a branch, which the processor could not predict.
                const auto too_small = static_cast<int64_t>(sum < needed.low);
                low += too_small;
                high += too_small - 1;
            }
            search.counter.spend(4 + 2 * (span - (high - low)));
            if (low == high) break;
            const Step step = with(search, pool.other[low], [&] {
                const auto reaches = [&](int64_t at) { return amounts[low] + amounts[at] >= needed.low; };
                Step last = Step::exhausted;
                for (int64_t at = first_where(low + 1, high, reaches); at <= high && last == Step::exhausted; ++at) {
                    last = with(search, pool.other[at], [&] { return offer(search, pool); });
                }
                return last;
            });
            if (step != Step::exhausted) return step;
        }
        return Step::exhausted;
    }

    // Runs `next` with the line on the path, if it is open.
    template <class Next>
    Step with(Search& search, int32_t line, Next next) {
        search.counter.spend(4);
        if (search.counter.turn_over()) return Step::paused;
        if (!search.open[line]) return Step::exhausted;
        path_.push_back(line);
        const Step step = next();
        path_.pop_back();
        return step;
    }

    Step offer(Search& search, const Pool& pool) {
        search.counter.spend(10 * std::ssize(path_));
        if (!belongs_to(pool) || !book_.fits(book_.sums_of(path_), fit_)) return Step::exhausted;
        std::ranges::sort(found_ = path_);
        return search.visit(found_) ? Step::exhausted : Step::found;
    }

    const Book& book_;
    Fit fit_;
    Shape shape_;
    std::array<Lines, 2> by_day_;
    std::array<Lines, 2> by_key_;
    std::vector<double> tries_;  // of each anchor
    std::vector<Sample> samples_;

    std::optional<std::pair<int64_t, int32_t>> gathered_;  // the day and the key that the pools are for
    std::vector<Pool> pools_;
    std::vector<int32_t> path_;  // the anchor, the other lines of its side, and then those of the other side
    Lines found_;
};

}  // namespace

std::unique_ptr<Source> make_groups(const Scene& scene, Shape shape) {
    return std::make_unique<GroupSource>(scene, shape);
}

}  // namespace kss::reconciling::evidence
