#include "table/lines.hpp"

#include <algorithm>

#include "table/tuning.hpp"

namespace kss {
namespace {

// The first write to a long line can fault in a huge page, however little is written. So an update counts as one word
// of work for every this many words in the line.
constexpr int64_t kLineWordsPerFaultWord = 64;

// Runs the kernel on the words from `begin` to `end` of a larger call.
void or_part(const Kernels& loops, Word* target, Sources sources, int64_t begin, int64_t end) {
    std::vector<const Word*> plain(sources.plain, sources.plain + sources.plain_count);
    for (const Word*& source : plain) {
        source += begin;
    }
    sources.plain = plain.data();
    if (sources.shifted != nullptr) sources.shifted += begin;
    sources.phase += begin;
    loops.or_sources(target + begin, sources, end - begin);
}

}  // namespace

void Lines::Range::cover(Range other) {
    *this = size() == 0 ? other : Range{std::min(begin, other.begin), std::max(end, other.end)};
}

Lines::Lines(BitTable& table, Ceiling ceiling, Budget& budget)
    : words_(table.words().data()),
      ceiling_(ceiling),
      row_words_(table.row_words()),
      last_word_mask_(table.last_word_mask()),
      planes_(outer_axes(table.bounds()) == table.axes() - 2),
      unit_words_(planes_ ? row_words_ : kWidestVector),
      states_(count_in(table.bounds()), budget),
      line_words_(std::ssize(table.words()) / count()) {
    states_[0].live = {0, 1};
    if (planes_) shift_mask_.resize(ceil_div(kWidestVector, row_words_) * row_words_ + kWidestVector);
}

int Lines::outer_axes(std::span<const int64_t> bounds) {
    const bool planes = bounds.size() >= 2 && bounds.back() / kWordBits + 1 < kLongRowWords;
    return static_cast<int>(bounds.size()) - (planes ? 2 : 1);
}

int64_t Lines::count_in(std::span<const int64_t> bounds) {
    int64_t count = 1;
    for (const int64_t bound : bounds.first(outer_axes(bounds))) {
        count = saturating_mul(count, saturating_add(bound, 1));
    }
    return count;
}

int64_t Lines::bytes_needed(std::span<const int64_t> bounds) {
    return saturating_mul(count_in(bounds), sizeof(State));
}

void Lines::prepare_shift(int64_t columns) {
    if (!planes_) return;
    std::fill_n(shift_mask_.begin(), row_words_, ~Word{0});
    std::fill_n(shift_mask_.begin(), columns / kWordBits, 0);
    shift_mask_[columns / kWordBits] <<= columns % kWordBits;
    shift_mask_[row_words_ - 1] &= last_word_mask_;
    for (int64_t index = row_words_; index < std::ssize(shift_mask_); ++index) {
        shift_mask_[index] = shift_mask_[index - row_words_];
    }
}

void Lines::update(int64_t line, Worker& worker) {
    Range reach;
    size_t kept = 0;
    for (const Feed& feed : worker.feeds) {
        const Range live = states_[line - feed.back].live;
        const Range moved{live.begin + feed.bits, std::min(live.end + feed.bits, line_words_ * kWordBits)};
        if (moved.size() <= 0) continue;
        reach.cover(moved);
        worker.feeds[kept++] = feed;
    }
    if (kept == 0) return;
    worker.feeds.resize(kept);
    worker.counter.spend(std::min(line_words_ / kLineWordsPerFaultWord, kTaskWords));

    State& state = states_[line];
    Word* words = words_ + line * line_words_;
    const Range touched{reach.begin / kWordBits, ceil_div(reach.end, kWordBits)};
    or_feeds(words, {std::max(touched.begin, state.settled.end), touched.end}, worker);
    or_feeds(words, {touched.begin, std::min(touched.end, state.settled.begin)}, worker);
    if (touched.end == line_words_) words[line_words_ - 1] &= last_word_mask_;
    state.live.cover(reach);
    widen_settled(words, state, worker.counter);
}

// A feed that is moved up by s words gives nothing to the lowest s words of the line. So the range is updated from the
// top down in stretches, within each of which the same feeds apply.
void Lines::or_feeds(Word* line, Range words, Worker& worker) const {
    while (words.size() > 0) {
        int64_t floor = words.begin;
        int64_t wave = line_words_;
        Sources sources;
        Word lowest_shifted = 0;
        worker.plain.clear();
        for (const Feed& feed : worker.feeds) {
            const int64_t skip = feed.bits / kWordBits;
            const int64_t first = feed.shifts_columns && skip + 1 < words.end ? skip + 1 : skip;
            if (first < words.end) floor = std::max(floor, first);
        }
        for (const Feed& feed : worker.feeds) {
            const int64_t skip = feed.bits / kWordBits;
            if (skip > floor) continue;
            if (feed.back == 0) wave = std::min(wave, skip);
            const Word* source = line - feed.back * line_words_ + (floor - skip);
            if (!feed.shifts_columns) {
                worker.plain.push_back(source);
            } else if (skip == floor) {
                // No word of the source line lies below this one to carry from.
                lowest_shifted = *source << feed.bits % kWordBits;
                if (planes_) lowest_shifted &= shift_mask_[floor % row_words_];
                worker.plain.push_back(&lowest_shifted);
            } else {
                sources.shifted = source;
                sources.shift = static_cast<int>(feed.bits % kWordBits);
            }
        }
        sources.plain = worker.plain.data();
        sources.plain_count = static_cast<int>(worker.plain.size());
        if (planes_) {
            sources.mask = shift_mask_.data();
            sources.period = std::ssize(shift_mask_) - kWidestVector;
            sources.phase = floor;
        }
        or_in_waves(line + floor, sources, words.end - floor, wave, worker.counter);
        words.end = floor;
    }
}

// A feed from the line itself reads at least `wave` words below the word that it writes. The words are therefore
// updated from the top down in blocks of at most `wave` words that threads share, or in small blocks on one thread.
void Lines::or_in_waves(Word* target, const Sources& sources, int64_t count, int64_t wave, WorkCounter& counter) const {
    while (count > kTaskWords) {
        const int64_t length = std::min(wave, count) >= 2 * kTaskWords ? std::min(wave, count) : kTaskWords;
        const int64_t tasks = ceil_div(length, kTaskWords);
        count -= length;
        counter.budget().parallel_for(tasks, [&](int64_t task, int) {
            counter.budget().check();
            const int64_t end = count + length - task * kTaskWords;
            or_part(kernels_, target, sources, std::max(end - kTaskWords, count), end);
        });
        counter.spend(length);
    }
    kernels_.or_sources(target, sources, count);
    counter.spend(count);
}

// Extends the settled range in both directions. A range near an edge may be stuck between cells that are never set, so
// the run of settled words around the middle of the live range replaces it if that is longer.
void Lines::widen_settled(const Word* line, State& state, WorkCounter& counter) const {
    if (state.settled.size() > 0) state.settled = settled_around(line, state.settled, counter);
    int64_t middle = (state.live.begin + state.live.end) / (2 * kWordBits);
    if (middle >= state.settled.begin && middle < state.settled.end) return;
    middle -= planes_ ? middle % row_words_ : middle % kWidestVector;
    if (!unit_at_ceiling(line, middle)) return;
    const Range run = settled_around(line, {middle, middle}, counter);
    if (run.size() > state.settled.size()) state.settled = run;
}

Lines::Range Lines::settled_around(const Word* line, Range words, WorkCounter& counter) const {
    while (words.begin > 0 && unit_at_ceiling(line, words.begin - unit_words_)) {
        words.begin -= unit_words_;
        counter.spend(unit_words_);
    }
    while (words.end < line_words_ && unit_at_ceiling(line, words.end)) {
        words.end = std::min(words.end + unit_words_, line_words_);
        counter.spend(unit_words_);
    }
    return words;
}

// Whether the unit that starts at word `first` holds every cell that the ceiling allows.
bool Lines::unit_at_ceiling(const Word* line, int64_t first) const {
    const Word* words = line + first;
    const int64_t column = planes_ ? 0 : first;
    const int64_t last = std::min(unit_words_, row_words_ - column) - 1;
    const bool all_possible = ceiling_.columns.empty();
    const auto missing_from = [&](int64_t index) {
        return (all_possible ? ~Word{0} : ceiling_.columns[column + index]) & ~words[index];
    };
    Word missing = missing_from(last) & (column + last + 1 == row_words_ ? last_word_mask_ : ~Word{0});
    if (missing == 0) {
        for (int64_t index = 0; index < last; ++index) {
            missing |= missing_from(index);
        }
    }
    return missing == 0 || (planes_ && !ceiling_.rows.empty() && !test_bit(ceiling_.rows, first / row_words_));
}

}  // namespace kss
