#include "reconcile/evidence/groups.hpp"

#include <algorithm>

#include "reconcile/evidence/pools.hpp"
#include "reconcile/evidence/tuning.hpp"
#include "reconcile/two_pointers.hpp"

namespace kss::reconciling::evidence {
namespace {

class GroupSource : public Source {
public:
    GroupSource(const Scene& scene, std::shared_ptr<const Supply> supply, Shape shape)
        : book_(scene.book),
          fit_(scene.fit),
          shape_(shape),
          supply_(std::move(supply)),
          pools_(book_, *supply_, shape) {
        const Supply::Entries own = supply_->of(shape.side);
        if (std::ssize(own) < shape.own || std::ssize(supply_->of(1 - shape.side)) < shape.other) return;
        scene.counter.spend(2 * std::ssize(own));
        anchors.resize(own.size());
        std::ranges::transform(own, anchors.begin(), &Supply::Entry::line);
        tries_.assign(own.size(), kUnknown);
        if (scene.judges_chance) survey(scene.counter);
    }

    Step find(int32_t anchor, const Flags& open, WorkCounter& counter, const Visit& visit) override {
        if (!pools_.gather(anchor, counter)) return Step::paused;
        double& tries = tries_[place_of(anchor)];
        const bool is_new = tries == kUnknown;
        if (is_new) tries = pools_.ways();
        if (is_new && density_ && expected_of(anchor, tries, *density_, counter) > tuning::kHopeless) {
            tries = 0;
            ++hopeless;
        }
        if (tries == 0) return Step::exhausted;
        Search search{open, counter, visit};
        Step step = Step::exhausted;
        for (auto pool = pools_.all().begin(); pool != pools_.all().end() && step == Step::exhausted; ++pool) {
            if (counter.turn_over()) return Step::paused;
            pools_.sort(*pool, counter);
            search.pool = &*pool;
            path_.assign(1, anchor);
            const Supply::Entries own = pools_.entries(pool->own);
            step = add_own(search, {std::ranges::upper_bound(own, anchor, {}, &Supply::Entry::line), own.end()},
                           book_[anchor].amount);
        }
        // The survey may have missed this key.
        if (is_new && search.has_found && book_.has_keys()) draw(anchor, tuning::kDrawsPerAnchor, counter);
        return step;
    }

    [[nodiscard]] double tries(int32_t anchor) const override { return std::max(tries_[place_of(anchor)], 0.0); }
    [[nodiscard]] std::vector<Sample> samples() const override { return samples_; }
    [[nodiscard]] std::string reason(LineSpan lines) const override {
        return std::to_string(lines.size()) + " lines that add up";
    }

private:
    static constexpr double kUnknown = -1;

    struct Search {
        const Flags& open;
        WorkCounter& counter;
        const Visit& visit;
        const Pools::Pool* pool = nullptr;
        bool has_found = false;
    };

    [[nodiscard]] int64_t place_of(int32_t anchor) const {
        return std::ranges::lower_bound(anchors, anchor) - anchors.begin();
    }

    // Draws groups for some of the anchors. If chance would give all of them few groups, none counts as hopeless.
    void survey(WorkCounter& counter) {
        const int64_t count = std::min<int64_t>(std::ssize(anchors), tuning::kSampledAnchors);
        std::vector<std::pair<int32_t, double>> tried;
        const int64_t most = counter.spent() + counter.turn_left() / tuning::kSurveyShare;
        for (int64_t at = 0; at < count && counter.spent() <= most; ++at) {
            const int32_t anchor = anchors[at * std::ssize(anchors) / count];
            pools_.gather(anchor, counter);
            tried.emplace_back(anchor, pools_.ways());
            // A few groups need few draws.
            const double wanted =
                std::min(static_cast<double>(std::max(tuning::kFewestDraws / count, tuning::kDrawsPerAnchor)),
                         4 * pools_.ways());
            draw(anchor, static_cast<int64_t>(wanted), counter);
        }
        counter.spend(60 * std::ssize(samples_));
        Density density(samples_, false, counter.budget());
        double in_all = 0;
        for (const auto& [anchor, tries] : tried) {
            const double expected = expected_of(anchor, tries, density, counter);
            in_all += expected > tuning::kHopeless ? expected : 0;
        }
        if (in_all * static_cast<double>(anchors.size()) >=
            tuning::kFewestHopeless * static_cast<double>(tried.size())) {
            density_ = std::move(density);
        }
    }

    void draw(int32_t anchor, int64_t count, WorkCounter& counter) {
        counter.spend(count * 20 * (shape_.own + shape_.other));
        for (int64_t each = 0; each < count; ++each) {
            path_.assign(1, anchor);
            const Pools::Pool& pool = pools_.draw(random_, path_);
            const LineSpan others = LineSpan(path_).subspan(1);
            const Sums sums = book_.sums_of(others);
            const bool is_group = std::ranges::count(others, anchor) == 0 && belongs_to(pool);
            const int32_t key = std::max(book_[anchor].key, book_.key_of(others));
            samples_.push_back({sums.of[1 - shape_.side] - sums.of[shape_.side], key, hash_of(others), is_group});
        }
    }

    [[nodiscard]] double expected_of(int32_t anchor, double tries, const Density& density, WorkCounter& counter) const {
        if (tries <= tuning::kHopeless) return 0;
        counter.spend(250);
        const int64_t amount = book_[anchor].amount;
        return density.expected(amount, kNoKey, tries,
                                book_.breadth({{0, amount}, shape_.side == kLeft ? shape_.other : 1}, fit_));
    }

    // Whether the path is a group of this pool and this shape, whatever its sums.
    [[nodiscard]] bool belongs_to(const Pools::Pool& pool) const {
        const LineSpan others = LineSpan(path_).last(shape_.other);
        const auto is_of_last_day = [&](int32_t line) { return book_[line].day == book_[path_.back()].day; };
        return (!pool.needs_key || book_.key_of(others) != kNoKey) && book_.may_join(path_) &&
               (shape_.days != Shape::Days::several || !std::ranges::all_of(others, is_of_last_day));
    }

    // Takes the further lines of the anchor's side from these.
    Step add_own(Search& search, Supply::Entries own, int64_t sum) {
        const int64_t rest = shape_.own - std::ssize(path_);
        if (rest == 0) {
            const int64_t right_lines = shape_.side == kLeft ? shape_.other : shape_.own;
            search.counter.spend(fit_ == Fit::exact ? 10 : 30);
            const Window needed = book_.partner_sums(shape_.side, sum, {right_lines, right_lines}, fit_);
            return needed.empty() ? Step::exhausted : add_others(search, pools_.entries(search.pool->other), needed);
        }
        for (; std::ssize(own) >= rest; own = own.subspan(1)) {
            const Step step =
                with(search, own[0].line, [&] { return add_own(search, own.subspan(1), sum + own[0].amount); });
            if (step != Step::exhausted) return step;
        }
        return Step::exhausted;
    }

    // `needed` holds the sums that the remaining lines may have.
    Step add_others(Search& search, Supply::Entries lines, Window needed) {
        const int64_t rest = shape_.own + shape_.other - std::ssize(path_);
        const auto sum_of = [&](Supply::Entries some) {
            search.counter.spend(std::ssize(some));
            return std::transform_reduce(some.begin(), some.end(), int64_t{0}, std::plus(),
                                         [](const auto& each) { return each.amount; });
        };
        const int64_t largest_others = sum_of(lines.last(rest - 1));
        const auto reaches = [&](int64_t at) { return lines[at].amount + largest_others >= needed.low; };
        lines = lines.subspan(reaches(0) ? 0 : first_where(0, std::ssize(lines) - rest + 1, reaches));
        if (rest == 2) return add_last_two(search, lines, needed);
        for (; std::ssize(lines) >= rest && sum_of(lines.first(rest)) <= needed.high; lines = lines.subspan(1)) {
            const Window after{saturating_add(needed.low, -lines[0].amount),
                               saturating_add(needed.high, -lines[0].amount)};
            const Step step = with(search, lines[0].line, [&] { return add_others(search, lines.subspan(1), after); });
            if (step != Step::exhausted) return step;
        }
        return Step::exhausted;
    }

    Step add_last_two(Search& search, Supply::Entries lines, Window needed) {
        const auto is_too_large = [&](int64_t at) { return lines[0].amount + lines[at].amount > needed.high; };
        search.counter.spend(10);
        for (int64_t low = 0, high = first_where(1, std::ssize(lines), is_too_large) - 1; low < high; ++low) {
            search.counter.spend(4 + 3 * close_in(low, high, needed, [lines](int64_t at) { return lines[at].amount; }));
            if (low == high) break;
            const Step step = with(search, lines[low].line, [&] {
                const auto reaches = [&](int64_t at) { return lines[low].amount + lines[at].amount >= needed.low; };
                Step last = Step::exhausted;
                for (int64_t at = first_where(low + 1, high, reaches); at <= high && last == Step::exhausted; ++at) {
                    last = with(search, lines[at].line, [&] { return offer(search); });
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
        if (search.counter.turn_over() || std::ssize(path_) >= tuning::kDeepestSearch) return Step::paused;
        if (!search.open[line]) return Step::exhausted;
        path_.push_back(line);
        const Step step = next();
        path_.pop_back();
        return step;
    }

    Step offer(Search& search) {
        search.counter.spend(10 * std::ssize(path_));
        if (!belongs_to(*search.pool) || !book_.fits(book_.sums_of(path_), fit_)) return Step::exhausted;
        search.has_found = true;
        std::ranges::sort(found_ = path_);
        return search.visit(found_) ? Step::exhausted : Step::found;
    }

    const Book& book_;
    Fit fit_;
    Shape shape_;
    std::shared_ptr<const Supply> supply_;
    Pools pools_;
    std::vector<double> tries_;  // of each anchor; 0 for a hopeless one
    Random random_{0};
    std::vector<Sample> samples_;
    std::optional<Density> density_;  // only if anchors may be hopeless
    std::vector<int32_t> path_;       // the anchor, the other lines of its side, and then those of the other side
    Lines found_;
};

}  // namespace

Sources make_groups(const Scene& scene, int64_t size) {
    const auto supply = std::make_shared<const Supply>(scene.book, scene.free, scene.counter);
    Sources sources;
    const auto add = [&](Shape shape) { sources.push_back(std::make_unique<GroupSource>(scene, supply, shape)); };
    for (const int side : {kLeft, kRight}) {
        const bool tells_days_apart = scene.book.has_dates() && scene.book.spread() > 0;
        add({side, 1, size - 1, tells_days_apart ? Shape::Days::one : Shape::Days::any});
        if (tells_days_apart) add({side, 1, size - 1, Shape::Days::several});
    }
    for (int64_t own = 2; own <= size - 2; ++own) {
        add({kLeft, own, size - own});
    }
    return sources;
}

}  // namespace kss::reconciling::evidence
