#include "search/patterns/pricing_rules.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "lp/simplex.hpp"
#include "search/patterns/tuning.hpp"

namespace kss {

// Visits the items of the problem that make up the piece.
void PricingRules::for_each_entry(const Piece& piece, auto visit) const {
    if (piece.row < items_) {
        visit(Copies{piece.row, piece.copies});
    } else {
        std::ranges::for_each(unmerged_[piece.row - items_].contents, visit);
    }
}

// A merged row may visit a tally several times.
void PricingRules::for_each_amount(const Piece& piece, auto visit) const {
    for_each_entry(piece, [&](Copies entry) {
        for (const auto [tally, amount] : rules_->amounts(entry.item)) {
            visit(tally, amount * entry.copies);
        }
    });
}

PricingRules::PricingRules(const Subproblem& subproblem, std::vector<Piece>& pieces, WorkCounter& counter)
    : rules_(subproblem.rules.get()),
      items_(static_cast<int32_t>(rules_->tallied().profiles.size())),
      pieces_(static_cast<int32_t>(pieces.size())),
      extents_(rules_->tallied().tallies.size()),
      bin_(*rules_) {
    for (Copies row{items_, 1}; row.item < std::ssize(subproblem.rows); ++row.item) {
        unmerged_.push_back(subproblem.unmerged({&row, 1}));
    }
    arrange(pieces, counter);
    for (int32_t index = 0; index < pieces_; ++index) {
        for_each_amount(pieces[index], [&](int32_t tally, int64_t amount) {
            Extent& extent = extents_[tally];
            if (extent.pieces == 0) extent.begin = index;
            if (extent.end <= index) ++extent.pieces;
            extent.end = index + 1;
            extent.total += amount;
        });
    }
    counter.spend(200 + 50 * std::ssize(unmerged_) + 10 * std::ssize(extents_));
}

void PricingRules::arrange(std::vector<Piece>& pieces, WorkCounter& counter) const {
    std::ranges::stable_sort(pieces, {}, [&](const Piece& piece) {
        int32_t rank = INT32_MAX;
        for_each_entry(piece, [&](Copies entry) { rank = std::min(rank, rules_->rank(entry.item)); });
        return rank;
    });
    const auto conflict = [&](const Piece& first, const Piece& second) {
        bool found = false;
        for_each_entry(first, [&](Copies ours) {
            for_each_entry(second, [&](Copies theirs) { found = found || rules_->conflict(ours.item, theirs.item); });
        });
        return found;
    };
    for (auto piece = pieces.begin(); piece != pieces.end(); ++piece) {
        if (piece != pieces.begin()) piece->least_so_far = std::min(piece->value, (piece - 1)->least_so_far);
        const auto next =
            std::find_if(piece + 1, pieces.end(), [&](const Piece& later) { return !conflict(*piece, later); });
        piece->barred = static_cast<int32_t>(next - piece - 1);
        counter.spend(40 + int64_t{2} * piece->barred);
    }
}

bool PricingRules::open(int32_t row) {
    const FilledBins& start = unmerged_[row - items_];
    kind_ = start.kind;
    bin_.take_back(bin_.contents().size());
    return bin_.try_to_add(kind_, start.contents);
}

void PricingRules::add(const Piece& piece) {
    for_each_entry(piece, [&](Copies entry) { bin_.add(entry); });
}

void PricingRules::take_back(const Piece& piece) {
    bin_.take_back(piece.row < items_ ? 1 : unmerged_[piece.row - items_].contents.size());
}

// What the pieces may still add to the tally. Neither end is above their total.
Window PricingRules::left_of(int32_t tally) const {
    const auto [low, high] = rules_->tallied().tallies[tally].window(kind_);
    const auto left = [&](int64_t end) {
        return std::clamp<int64_t>(end - bin_.total(tally), 0, extents_[tally].total);
    };
    return {left(low), left(high)};
}

int32_t PricingRules::end_of_choices() const {
    int32_t end = pieces_;
    for (const int32_t tally : rules_->floored()) {
        if (bin_.total(tally) < rules_->tallied().tallies[tally].window(kind_).low)
            end = std::min(end, extents_[tally].end);
    }
    return end;
}

int64_t PricingRules::refund(int32_t from) const {
    int64_t total = 0;
    for (const auto [tally, price] : tolls_) {
        if (from < extents_[tally].end) total += price * (price > 0 ? left_of(tally).high : left_of(tally).low);
    }
    return total;
}

// Those with a floor first, and then those of which the bin can take the least part.
std::vector<int32_t> PricingRules::tightest_tallies() const {
    std::vector<std::pair<double, int32_t>> parts;
    for (int32_t tally = 0; tally < std::ssize(extents_); ++tally) {
        const auto [low, high] = left_of(tally);
        if (high == 0 || (low == 0 && high == extents_[tally].total)) continue;
        parts.emplace_back(low > 0 ? 0 : static_cast<double>(high) / static_cast<double>(extents_[tally].total), tally);
    }
    std::ranges::sort(parts);
    std::vector<int32_t> tallies(std::min(parts.size(), tuning::kMostTolls));
    std::ranges::transform(parts.begin(), parts.begin() + std::ssize(tallies), tallies.begin(),
                           &std::pair<double, int32_t>::second);
    return tallies;
}

// What a unit of each tally is worth in the linear program that takes the heaviest fractions of the pieces.
std::vector<double> PricingRules::dual_prices(std::span<const Piece> pieces, const Group& limits,
                                              std::span<const int32_t> tallies, WorkCounter& counter) const {
    // The rows are the tallies, the room, the size and each piece. All are scaled to a limit of 1.
    const auto room_row = static_cast<int32_t>(tallies.size());
    std::vector<Simplex::Row> rows(tallies.size() + 2 + pieces.size(), {.limit = 1, .basic = true});
    std::vector<double> units;
    std::vector<int32_t> row_of(extents_.size(), -1);
    for (int32_t row = 0; row < room_row; ++row) {
        const auto [low, high] = left_of(tallies[row]);
        units.push_back(static_cast<double>(high));
        if (low > 0) rows[row].range = static_cast<double>(std::max<int64_t>(high - low, 0)) / units[row];
        row_of[tallies[row]] = row;
    }
    units.push_back(static_cast<double>(std::max<int64_t>(limits.sum.high, 1)));
    units.push_back(static_cast<double>(std::max<int64_t>(limits.size.high, 1)));
    double heaviest = 1;
    for (const Piece& piece : pieces) {
        if (!piece.is_left_out) heaviest = std::max(heaviest, std::abs(static_cast<double>(piece.weight)));
    }
    Simplex program;
    program.reset(rows);
    for (int32_t row = 0; row < room_row; ++row) {
        const Simplex::Entry shortfall{row, 1};
        if (left_of(tallies[row]).low > 0)
            program.add_column(tuning::kMissedFloorWeight * units[row] / static_cast<double>(left_of(tallies[row]).low),
                               {&shortfall, 1});
    }
    std::vector<Term> terms;
    std::vector<Simplex::Entry> entries;
    for (int32_t index = 0; index < std::ssize(pieces); ++index) {
        const Piece& piece = pieces[index];
        if (piece.is_left_out) continue;
        terms.assign({{room_row, piece.value}, {room_row + 1, piece.size}});
        for_each_amount(piece, [&](int32_t tally, int64_t amount) {
            if (row_of[tally] >= 0) terms.push_back({row_of[tally], amount});
        });
        combine_terms(terms);
        entries.clear();
        for (const auto [row, amount] : terms) {
            const auto part = static_cast<float>(static_cast<double>(amount) / units[row]);
            if (part > kLeastPivot) entries.push_back({row, part});
        }
        entries.push_back({room_row + 2 + index, 1});
        program.add_column(-static_cast<double>(piece.weight) / heaviest, entries);
    }
    WorkCounter whole = counter.for_step(kHuge);
    program.optimise(whole);
    counter.spend(2'000 + 100 * std::ssize(pieces) + whole.spent());
    std::vector<double> prices(tallies.size());
    for (int32_t row = 0; row < room_row; ++row) {
        prices[row] = -program.prices()[row] * heaviest / units[row];
    }
    return prices;
}

void PricingRules::blur(std::vector<Piece>& pieces) {
    tolls_.clear();
    for (Piece& piece : pieces) {
        piece.toll = 0;
        piece.is_left_out = false;
    }
}

void PricingRules::focus(std::vector<Piece>& pieces, const Group& limits, WorkCounter& counter) {
    blur(pieces);
    for (Piece& piece : pieces) {
        piece.is_left_out = piece.value > limits.sum.high || !may_join(piece);
    }
    counter.spend(10 * std::ssize(pieces) + 10 * std::ssize(extents_));
    const std::vector<int32_t> tallies = tightest_tallies();
    // The table already takes at most one piece of such a tally.
    const auto is_in_table = [&](int32_t tally) {
        const auto [begin, end, count, total] = extents_[tally];
        const auto bars_rest = [&](const Piece& piece) { return &piece + piece.barred >= &pieces[end - 1]; };
        return left_of(tally).low == 0 && end - begin == count &&
               std::all_of(&pieces[begin], &pieces[end - 1], bars_rest);
    };
    if (std::ranges::all_of(tallies, is_in_table)) return;
    const std::vector<double> prices = dual_prices(pieces, limits, tallies, counter);
    // The pieces pay at most a quarter of kMostWeight in all, and so does the refund.
    double allowance = static_cast<double>(kMostWeight) / 4;
    std::vector<int64_t> price_of(extents_.size());
    for (size_t row = 0; row < tallies.size(); ++row) {
        const double most_paid = std::abs(prices[row]) * static_cast<double>(extents_[tallies[row]].total);
        if (!(most_paid < allowance) || std::abs(prices[row]) < 1 || is_in_table(tallies[row])) continue;
        allowance -= most_paid;
        price_of[tallies[row]] = static_cast<int64_t>(prices[row]);
        tolls_.push_back({tallies[row], price_of[tallies[row]]});
    }
    for (Piece& piece : pieces) {
        for_each_amount(piece, [&](int32_t tally, int64_t amount) { piece.toll += price_of[tally] * amount; });
    }
}

}  // namespace kss
