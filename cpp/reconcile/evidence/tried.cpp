#include "reconcile/evidence/tried.hpp"

#include <algorithm>

namespace kss::reconciling::evidence {

bool TriedSource::try_with(int32_t anchor, Lines others, bool is_counted) {
    const Book& book = scene_.book;
    scene_.counter.spend(60 + 10 * std::ssize(others));
    count_tries(anchor, is_counted ? 1 : 0);
    if (is_counted) add_sample(anchor, others);
    Lines lines = std::move(others);
    lines.insert(std::ranges::lower_bound(lines, anchor), anchor);
    if (!book.fits(book.sums_of(lines), scene_.fit) || !book.may_join(lines) || book.is_rejected(lines)) return false;
    std::vector<Lines>& found = attempts_.back().found;
    scene_.counter.spend(2 * std::ssize(found));
    if (std::ranges::count(found, lines) == 0) found.push_back(std::move(lines));
    return true;
}

void TriedSource::count_tries(int32_t anchor, double count) {
    if (anchors.empty() || anchors.back() != anchor) {
        anchors.push_back(anchor);
        attempts_.emplace_back();
    }
    attempts_.back().tries += count;
}

void TriedSource::add_sample(int32_t anchor, LineSpan others) {
    const int side = scene_.book.side(anchor);
    const Sums sums = scene_.book.sums_of(others);
    samples_.push_back({sums.of[1 - side] - sums.of[side], scene_.book[anchor].key, hash_of(others)});
}

void TriedSource::try_wholes(std::vector<Lines> sets) {
    std::ranges::sort(sets);
    for (const Lines& lines : sets) {
        const int64_t right_lines = scene_.book.sums_of(lines).right_lines;
        if (right_lines >= 2 && right_lines <= std::ssize(lines) - 2)
            try_with(lines.front(), {lines.begin() + 1, lines.end()});
    }
}

Step TriedSource::find(int32_t anchor, const Flags& open, WorkCounter& counter, const Visit& visit) {
    for (const Lines& lines : attempt_of(anchor).found) {
        counter.spend(std::ssize(lines));
        const auto is_open = [&](int32_t line) { return line == anchor || open[line]; };
        if (std::ranges::all_of(lines, is_open) && !visit(lines)) return Step::found;
    }
    return Step::exhausted;
}

const TriedSource::Attempt& TriedSource::attempt_of(int32_t anchor) const {
    return attempts_[std::ranges::lower_bound(anchors, anchor) - anchors.begin()];
}

Sources make_whole_keys(const Scene& scene) {
    const Book& book = scene.book;
    // Where the lines of a match lie closest together.
    const auto place_of = [&](int32_t line) {
        const bool is_shifted = book.records().lag && book.side(line) == kRight;
        return std::pair(book[line].key, is_shifted ? book.reach(line, kLeft).low : book[line].day);
    };
    Lines lines;
    for (int32_t line = 0; line < book.size(); ++line) {
        if (scene.free[line] && book[line].key != kNoKey) lines.push_back(line);
    }
    scene.counter.spend(100 * std::ssize(lines));
    std::ranges::sort(lines, {}, place_of);
    std::vector<Lines> sets;
    for (const int32_t line : lines) {
        const auto [key, day] = place_of(line);
        if (sets.empty() || place_of(sets.back().back()) < std::pair(key, day - book.spread())) sets.emplace_back();
        sets.back().push_back(line);
    }
    std::ranges::for_each(sets, std::ranges::sort);
    auto source = std::make_unique<TriedSource>(scene, [](LineSpan) { return "all open lines of a key"; });
    source->try_wholes(std::move(sets));
    Sources sources;
    sources.push_back(std::move(source));
    return sources;
}

}  // namespace kss::reconciling::evidence
