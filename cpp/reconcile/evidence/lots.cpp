#include "reconcile/evidence/lots.hpp"

#include <algorithm>
#include <numeric>

#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {
namespace {

constexpr int32_t kAnyKey = kNoKey - 1;  // every lot is also filed here, for the anchors that have no key

class LotSource : public Source {
public:
    LotSource(const Scene& scene, Lot kind, int side)
        : book_(scene.book), fit_(scene.fit), kind_(kind), side_(side), counter_(scene.counter) {
        anchors = book_.lines_of(side, scene.free);
        has_only_pairs = kind == Lot::pair || kind == Lot::reversal;
        has_batches = !has_only_pairs;
        Lines others = book_.lines_of(kind == Lot::reversal ? side : 1 - side, scene.free);
        if (kind == Lot::reversal) {
            std::erase_if(anchors, [&](int32_t line) { return book_[line].amount <= 0; });
            std::erase_if(others, [&](int32_t line) { return book_[line].amount >= 0; });
            if (others.size() < anchors.size())
                std::swap(anchors, others);  // Those of the rarer sign are the reversals.
        } else if (kind != Lot::pair) {
            std::erase_if(anchors, [&](int32_t line) { return book_[line].amount == 0; });
        }
        if (!anchors.empty()) has_only_pairs ? add_lines(others) : add_batches(others);
        if (lots_.empty()) anchors.clear();
        if (!anchors.empty()) index_lots();
        is_ever_noise = kind != Lot::pair || fit_ != Fit::exact;
        // The reaches all have one length, so the oldest line is the first to go out of reach. That argument fails
        // where some lines of a side have a key and others have none.
        is_greedy_best = has_only_pairs && fit_ == Fit::exact && !has_mixed_keys(anchors) && !has_mixed_keys(others);
    }

    Step find(int32_t anchor, const Flags& open, WorkCounter& counter, const Visit& visit) override {
        const int64_t amount = book_[anchor].amount;
        const Query query{anchor, reach_of(anchor),
                          kind_ == Lot::reversal
                              ? Window{-amount, -amount}
                              : book_.partner_sums(side_, amount, side_ == kLeft ? sizes_ : Window{1, 1}, fit_)};
        for (const int32_t key : files_of(anchor)) {
            for (int64_t block = block_of(query.days.low); block <= block_of(query.days.high); ++block) {
                const Step step = scan(query, {key, block}, open, counter, visit);
                if (step != Step::exhausted) return step;
            }
        }
        return Step::exhausted;
    }

    void restart() override { std::iota(next_.begin(), next_.end(), 0); }

    [[nodiscard]] double tries(int32_t anchor) const override {
        const Window days = reach_of(anchor);
        int64_t count = 0;
        for (const int32_t key : files_of(anchor)) {
            count += std::ranges::upper_bound(starts_, std::pair(key, days.high)) -
                     std::ranges::lower_bound(starts_, std::pair(key, days.low));
        }
        return static_cast<double>(count);
    }

    [[nodiscard]] std::vector<Sample> samples() const override {
        std::vector<Sample> all(lots_.size());
        std::ranges::transform(lots_, all.begin(), [&](const Batch& lot) {
            return Sample{lot.sum, lot.key, hashes_[lot.end] - hashes_[lot.begin]};
        });
        return all;
    }

    [[nodiscard]] std::string reason(LineSpan lines) const override {
        if (kind_ == Lot::reversal) return "a line and its reversal";
        if (kind_ == Lot::pair && fit_ != Fit::exact) return "a pair";
        if (kind_ == Lot::pair) return book_.records().ledger.two_sided ? "equal amounts" : "opposite amounts";
        const LineSpan lot = side_ == kLeft ? lines.subspan(1) : lines.first(lines.size() - 1);
        const int64_t days = book_[lot.back()].day - book_[lot.front()].day + 1;
        std::string owner = book_[lot.front()].key == kNoKey ? "all open lines" : "all lines of its key";
        if (!book_.has_dates() || (kind_ == Lot::reach && book_[lot.front()].key != kNoKey)) return owner;
        return owner + (days == 1 ? " on one day" : " over " + std::to_string(days) + " days");
    }

private:
    struct Batch {
        int64_t sum;
        Window days;
        Window vacant;  // the days between the line before it and the line after it
        int32_t key;
        int32_t begin;  // in `members_`
        int32_t end;
    };
    using File = std::pair<int32_t, int64_t>;  // a key and a block
    struct Entry {
        File file;
        int64_t sum;
        int64_t day;  // the first
        int32_t lot;

        auto operator<=>(const Entry&) const = default;
    };
    struct Query {
        int32_t anchor;
        Window days;
        Window sums;
    };

    [[nodiscard]] bool has_mixed_keys(const Lines& lines) const {
        const auto count = std::ranges::count_if(lines, [&](int32_t line) { return book_[line].key == kNoKey; });
        return count > 0 && count < std::ssize(lines);
    }

    [[nodiscard]] Window reach_of(int32_t anchor) const {
        return kind_ == Lot::reversal ? book_.reach_of_reversal(anchor) : book_.reach(anchor, 1 - side_);
    }

    [[nodiscard]] int64_t block_of(int64_t day) const { return floor_div(day, block_days_); }

    [[nodiscard]] std::vector<int32_t> files_of(int32_t anchor) const {
        if (book_[anchor].key == kNoKey) return {kAnyKey};
        if (!has_keyless_lots_) return {book_[anchor].key};
        return {book_[anchor].key, kNoKey};
    }

    void add_member(int32_t line) {
        members_.push_back(line);
        sums_.push_back(sums_.back() + book_[line].amount);
        hashes_.push_back(hashes_.back() + hash_of(line));
    }

    void add_lot(int32_t begin, int32_t end, Window vacant) {
        const Line& first = book_[members_[begin]];
        const Window days{first.day, book_[members_[end - 1]].day};
        lots_.push_back({static_cast<int64_t>(sums_[end] - sums_[begin]), days, vacant, first.key, begin, end});
        sizes_ = {std::min<int64_t>(sizes_.low, end - begin), std::max<int64_t>(sizes_.high, end - begin)};
    }

    void add_lines(const Lines& lines) {
        for (const int32_t line : lines) {
            add_member(line);
            add_lot(std::ssize(members_) - 1, std::ssize(members_), {});
        }
    }

    void add_batches(Lines& lines) {
        const auto key_of = [&](int32_t line) { return book_[line].key; };
        int64_t days = 1;  // of all keys together
        for (size_t at = 1; at < lines.size(); ++at) {
            days += book_[lines[at]].day != book_[lines[at - 1]].day || key_of(lines[at]) != key_of(lines[at - 1]);
        }
        longest_run_ = std::clamp(tuning::kMostRuns / days, tuning::kShortestRunLimit, tuning::kLongestRunLimit);
        std::ranges::sort(lines, {}, [&](int32_t line) { return std::pair(key_of(line), line); });
        for (auto first = lines.begin(), last = first; first != lines.end(); first = last) {
            last = std::ranges::upper_bound(first, lines.end(), key_of(*first), {}, key_of);
            for (const int sign : {1, -1, 0}) {
                add_runs({first, last}, sign);
            }
        }
    }

    // Of the lines of one key that have this sign. For 0, it is the runs with both signs.
    void add_runs(LineSpan lines, int sign) {
        const auto is_negative = [&](int32_t line) { return book_[line].amount < 0; };
        if (sign == 0 && std::ranges::none_of(lines, is_negative)) return;
        struct Day {
            int64_t day;
            int32_t begin;
            std::array<int32_t, 2> signs;  // the positive and the negative lines before it
        };
        std::vector<Day> days{{-kHuge / 2, 0, {}}};
        std::array<int32_t, 2> signs{};
        for (const int32_t line : lines) {
            if (sign != 0 && is_negative(line) != (sign < 0)) continue;
            if (book_[line].day != days.back().day)
                days.push_back({book_[line].day, static_cast<int32_t>(members_.size()), signs});
            signs[is_negative(line) ? 1 : 0] += book_[line].amount == 0 ? 0 : 1;
            add_member(line);
        }
        days.push_back({kHuge / 2, static_cast<int32_t>(members_.size()), signs});
        const Window reach = reach_of(anchors.front());
        const int64_t count = std::ssize(days) - 1;
        for (int64_t first = 1; first < count; ++first) {
            const auto add_up_to = [&](int64_t end) {
                const bool is_mixed =
                    days[end].signs[0] > days[first].signs[0] && days[end].signs[1] > days[first].signs[1];
                if (days[end].begin - days[first].begin < 2 || (sign == 0 && !is_mixed)) return;
                add_lot(days[first].begin, days[end].begin, {days[first - 1].day + 1, days[end].day - 1});
            };
            if (kind_ == Lot::day) {
                add_up_to(first + 1);
                continue;
            }
            const auto first_past = [&](int64_t day) {
                return first_where(first + 1, count, [&](int64_t at) { return days[at].day > day; });
            };
            // From this end on, some line's reach could hold the run and neither of its neighbours.
            const int64_t whole = std::max(first + 2, first_past(days[first - 1].day + 1 + reach.high - reach.low));
            const int64_t last = first_past(days[first].day + book_.spread());
            for (int64_t end = kind_ == Lot::run ? first + 2 : whole; end <= last; ++end) {
                if (end > first + longest_run_) end = std::max(end, whole);
                if (end <= last) add_up_to(end);
            }
        }
    }

    void index_lots() {
        const Window reach = reach_of(anchors.front());
        block_days_ = reach.high - reach.low + 1;
        const auto keyless = std::ranges::count_if(anchors, [&](int32_t line) { return book_[line].key == kNoKey; });
        for (int32_t at = 0; at < std::ssize(lots_); ++at) {
            const Batch& lot = lots_[at];
            has_keyless_lots_ |= lot.key == kNoKey;
            for (const int32_t key : {lot.key, kAnyKey}) {
                if (key == kAnyKey ? keyless == 0 : keyless == std::ssize(anchors)) continue;
                counter_.spend(150);
                index_.push_back({{key, block_of(lot.days.low)}, lot.sum, lot.days.low, at});
                starts_.emplace_back(key, lot.days.low);
            }
        }
        std::ranges::sort(index_);
        std::ranges::sort(starts_);
        next_.resize(index_.size() + 1);
    }

    // The first entry from here on that is not known to hold a closed line.
    int64_t first_open(int64_t at) {
        while (next_[at] != at) {
            at = next_[at] = next_[next_[at]];
        }
        return at;
    }

    Step scan(const Query& query, File file, const Flags& open, WorkCounter& counter, const Visit& visit) {
        const auto seek = [&](int64_t from, int64_t sum) {
            counter.spend(60);
            const Entry least{file, sum, query.days.low, 0};
            return std::lower_bound(index_.begin() + from, index_.end(), least) - index_.begin();
        };
        for (int64_t at = seek(0, query.sums.low); (at = first_open(at)) < std::ssize(index_);) {
            const Entry& entry = index_[at];
            if (entry.file != file || entry.sum > query.sums.high) break;
            if (counter.turn_over()) return Step::paused;
            counter.spend(fit_ == Fit::exact ? 10 : 25);
            if (!query.days.contains(entry.day)) {
                const bool has_copies = at + 1 < std::ssize(index_) && index_[at + 1].sum == entry.sum;
                at = has_copies ? seek(at, entry.sum + (entry.day < query.days.low ? 0 : 1)) : at + 1;
                continue;
            }
            const Batch& lot = lots_[entry.lot];
            if (suits(lot, query)) {
                const LineSpan lines = LineSpan(members_).subspan(lot.begin, lot.end - lot.begin);
                counter.spend(std::ssize(lines));
                if (std::ranges::all_of(lines, [&](int32_t line) { return open[line]; })) {
                    found_.assign(lines.begin(), lines.end());
                    if (has_batches) counter.spend(10 * std::ssize(lines));
                    const bool is_lot = has_only_pairs || tidy_batch(lot.key != kNoKey && fit_ == Fit::exact);
                    found_.insert(std::ranges::lower_bound(found_, query.anchor), query.anchor);
                    if (is_lot && !visit(found_)) return Step::found;
                } else {
                    next_[at] = static_cast<int32_t>(at + 1);
                }
            }
            ++at;
        }
        return Step::exhausted;
    }

    // An invoice that was cancelled is no part of what a customer pays, and may be left to the pass for reversals.
    // Returns false if, without those and without zeros, the batch is just one line.
    bool tidy_batch(bool drops_reversals) {
        if (std::ranges::all_of(found_, [&](int32_t line) { return book_[line].amount > 0; })) return true;
        Lines by_size = found_;
        std::ranges::sort(by_size, {}, [&](int32_t line) { return std::pair(std::abs(book_[line].amount), line); });
        Lines kept;
        for (const int32_t line : by_size) {
            const bool cancels = !kept.empty() && book_[line].amount != 0 &&
                                 book_[kept.back()].amount == -book_[line].amount &&
                                 book_.reach_of_reversal(kept.back()).contains(book_[line].day);
            cancels ? kept.pop_back() : kept.push_back(line);
        }
        if (drops_reversals) std::ranges::sort(found_ = kept);
        return std::ranges::count_if(kept, [&](int32_t line) { return book_[line].amount != 0; }) > 1;
    }

    [[nodiscard]] bool suits(const Batch& lot, const Query& query) const {
        if (lot.days.high > query.days.high) return false;
        if (kind_ == Lot::reach && (lot.vacant.low > query.days.low || lot.vacant.high < query.days.high)) return false;
        const int64_t amount = book_[query.anchor].amount;
        return fit_ == Fit::exact ||
               book_.fits(side_ == kLeft ? Sums{{amount, lot.sum}, lot.end - lot.begin} : Sums{{lot.sum, amount}, 1},
                          fit_);
    }

    const Book& book_;
    Fit fit_;
    Lot kind_;
    int side_;
    WorkCounter& counter_;

    Lines members_;
    std::vector<uint64_t> sums_{0};  // of the members before each. They may wrap.
    std::vector<uint64_t> hashes_{0};
    std::vector<Batch> lots_;
    Window sizes_{kHuge, 0};
    int64_t longest_run_ = 0;
    bool has_keyless_lots_ = false;

    int64_t block_days_ = 1;
    std::vector<Entry> index_;
    std::vector<int32_t> next_;
    std::vector<std::pair<int32_t, int64_t>> starts_;  // the key and the first day of each entry, ascending
    Lines found_;
};

}  // namespace

std::unique_ptr<Source> make_lots(const Scene& scene, Lot kind, int side) {
    return std::make_unique<LotSource>(scene, kind, side);
}

}  // namespace kss::reconciling::evidence
