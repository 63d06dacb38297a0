#include "reconcile/evidence/choice.hpp"

#include "reconcile/evidence/tuning.hpp"
#include "reconcile/set_packing/set_packer.hpp"

namespace kss::reconciling::evidence {

Packed choose_most(const Scene& scene, std::span<const Option> options, const Techniques& techniques) {
    const Book& book = scene.book;
    Lines lines;  // of the rows, which must be in the order of time
    for (const Option& option : options) {
        lines.insert(lines.end(), option.lines.begin(), option.lines.end());
    }
    const int64_t entries = std::ssize(lines);
    scene.counter.spend(80 * entries);
    std::ranges::sort(lines, {}, [&](int32_t line) { return std::pair(book[line].day, line); });
    lines.erase(std::ranges::unique(lines).begin(), lines.end());

    SetSystem sets(std::ssize(lines), std::ssize(options), entries, scene.counter.budget());
    Lines row_of(book.size());
    const bool are_reversals =
        std::ranges::all_of(options, [&](const Option& each) { return book.is_one_sided(each.lines); });
    for (const int32_t line : lines) {
        row_of[line] = sets.height();
        sets.rows.push_back({1, nullptr, are_reversals ? book[line].amount > 0 : book.side(line) == kLeft});
    }
    std::vector<SetSystem::Entry> rows;
    for (const Option& option : options) {
        rows.clear();
        std::ranges::for_each(option.lines, [&](int32_t line) { rows.push_back({row_of[line], 1}); });
        std::ranges::sort(rows, {}, &SetSystem::Entry::row);
        const Sums sums = book.sums_of(option.lines);
        const int64_t unexplained = book.fits(sums, Fit::full_fee) ? 0 : std::abs(sums.of[kLeft] - sums.of[kRight]);
        const int64_t span = book[lines[rows.back().row]].day - book[lines[rows.front().row]].day;
        const int64_t days = book.key_of(option.lines) == kNoKey ? std::min(span, kMaxDay) : 0;
        sets.add_column({.id = sets.width(),
                         .lines = static_cast<int32_t>(rows.size()),
                         .difference = std::min(unexplained, kMaxMagnitude / 16 / entries),
                         .days = static_cast<int32_t>(2 * days + (option.is_greedy_choice ? 0 : 1)),
                         .amount = option.is_greedy_choice ? 1.0 : 0.0},
                        rows);
    }
    SetPacker packer(sets, techniques, Random(0), scene.counter.budget());
    packer.advance(tuning::kPackingTurn + tuning::kPackingTurnPerEntry * entries);
    return packer.result();
}

}  // namespace kss::reconciling::evidence
