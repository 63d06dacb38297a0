#include "reconcile/evidence/links.hpp"

#include <algorithm>
#include <numeric>

#include "core/assert.hpp"
#include "core/lists.hpp"
#include "core/order.hpp"
#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {
namespace {

Lines without_repeats(Lines lines) {
    std::ranges::sort(lines);
    lines.erase(std::ranges::unique(lines).begin(), lines.end());
    return lines;
}

}  // namespace

Links::Links(const Book& book, WorkCounter& counter) : book_(book), line_starts_(book.size() + 1) {
    std::vector<Token> tokens;
    Lines owners;
    std::array<int64_t, 2> lines{};
    for (int32_t line = 0; line < book.size(); ++line) {
        const std::string& text = book.records().references[book[line].position];
        counter.spend(50 + 20 * std::ssize(text));
        add_tokens(text, tokens);
        owners.resize(tokens.size(), line);
        ++lines[book.side(line)];
    }
    std::vector<int64_t> hashes(tokens.size());
    std::ranges::transform(tokens, hashes.begin(),
                           [](const Token& each) { return static_cast<int64_t>(each.hash >> 2); });
    const std::vector<int32_t> order = ascending_order(hashes, counter.budget());
    std::vector<Mention> mentions;
    for (size_t at = 0; at < order.size(); ++at) {
        counter.spend(20);
        const Mention mention{static_cast<int32_t>(labels_.size()), owners[order[at]], tokens[order[at]]};
        if (mentions.empty() || mentions.back().line != mention.line) mentions.push_back(mention);
        if (mention.token.tier < mentions.back().token.tier) mentions.back() = mention;
        if (at + 1 < order.size() && hashes[order[at + 1]] == hashes[order[at]]) continue;
        if (mentions.size() > 1) add_label(mentions, lines);
        mentions.clear();
    }
    for (const Mention& mention : by_label_) {
        ++line_starts_[mention.line];
    }
    std::partial_sum(line_starts_.begin(), line_starts_.end(), line_starts_.begin());
    by_line_.resize(by_label_.size());
    for (const Mention& mention : by_label_) {
        by_line_[--line_starts_[mention.line]] = mention;
    }
    for (int32_t line = 0; line < book.size(); ++line) {
        counter.spend(30 * std::ssize(mentions_in(line)));
        weaken_parts(line);
    }
}

// `lines` counts those of each side.
void Links::add_label(std::span<const Mention> mentions, std::array<int64_t, 2> lines) {
    const bool is_word =
        std::ranges::all_of(mentions, [](const Mention& each) { return each.token.tier == Tier::word; });
    const int64_t on_left =
        std::ranges::count(mentions, kLeft, [&](const Mention& each) { return book_.side(each.line); });
    const std::array counts{on_left, std::ssize(mentions) - on_left};
    const auto start = static_cast<int32_t>(by_label_.size());
    Label label{{start, static_cast<int32_t>(start + on_left), static_cast<int32_t>(start + mentions.size())}, {}};
    for (const int side : {kLeft, kRight}) {
        // In a short ledger, "invoice" is on few lines, but on most. One invoice may have many instalments.
        const int64_t few = is_word                 ? std::clamp<int64_t>(lines[side] / 3, 1, tuning::kRareLines)
                            : counts[1 - side] == 1 ? tuning::kMostLinksPerToken
                                                    : tuning::kRareLines;
        label.is_rare[side] = counts[side] <= std::max(few, lines[side] / tuning::kRareShare);
    }
    const auto is_negative = [&](const Mention& each) { return book_[each.line].amount < 0; };
    const bool may_link =
        (counts[kLeft] > 0 && counts[kRight] > 0) || (!is_word && std::ranges::any_of(mentions, is_negative));
    if (!may_link || (!label.is_rare[kLeft] && !label.is_rare[kRight])) return;
    labels_.push_back(label);
    by_label_.insert(by_label_.end(), mentions.begin(), mentions.end());
}

// A payment for "A-101" says little of "B-101", once its own invoice is there.
void Links::weaken_parts(int32_t line) {
    const std::span own(by_line_.data() + line_starts_[line], by_line_.data() + line_starts_[line + 1]);
    std::ranges::sort(own, {},
                      [](const Mention& each) { return std::tuple(each.token.begin, -each.token.end, each.label); });
    Window whole{-1, -1};  // of the tokens so far that the right side has, the one that reaches furthest
    for (Mention& mention : book_.side(line) == kLeft ? own : std::span<Mention>()) {
        const Window span{mention.token.begin, mention.token.end};
        const Label& label = labels_[mention.label];
        if (span.high <= whole.high && span != whole) {
            const auto on_left = std::span(by_label_).subspan(label.starts[0], label.starts[1] - label.starts[0]);
            mention.token.tier = std::ranges::lower_bound(on_left, line, {}, &Mention::line)->token.tier = Tier::word;
        } else if (mention.token.tier != Tier::word && label.is_rare[kRight] && label.starts[2] > label.starts[1]) {
            whole = span;
        }
    }
}

std::span<const Links::Mention> Links::mentions_in(int32_t line) const {
    return {by_line_.data() + line_starts_[line], by_line_.data() + line_starts_[line + 1]};
}

std::span<const Links::Mention> Links::mentions_of(int32_t label, int side) const {
    return {by_label_.data() + labels_[label].starts[side], by_label_.data() + labels_[label].starts[side + 1]};
}

bool Links::meet(const Scene& scene, const Mention& one, const Mention& other, Tier tier) const {
    return scene.free[other.line] && std::max(one.token.tier, other.token.tier) <= tier &&
           (one.token.year == other.token.year || one.token.year == 0 || other.token.year == 0);
}

bool Links::have_one_key(int32_t line, int32_t other) const {
    return book_[line].key == book_[other].key || book_[line].key == kNoKey || book_[other].key == kNoKey;
}

// The lines of a side and these days that meet the mention. None if they are more than `most`, or are lost among many
// that do not.
Lines Links::holders(const Scene& scene, const Mention& mention, Tier tier, int side, Window days, int64_t most) const {
    const auto day_of = [&](const Mention& each) { return book_[each.line].day; };
    const auto all = mentions_of(mention.label, side);
    const auto first = std::ranges::lower_bound(all, days.low, {}, day_of);
    const auto last = std::ranges::upper_bound(first, all.end(), days.high, {}, day_of);
    scene.counter.spend(80);
    Lines lines;
    for (const Mention& other :
         last - first > saturating_mul(most, tuning::kMostPassedOver) ? all.first(0) : std::span(first, last)) {
        scene.counter.spend(4);
        if (meet(scene, mention, other, tier) && have_one_key(mention.line, other.line)) lines.push_back(other.line);
        if (std::ssize(lines) > most) return {};
    }
    return lines;
}

Lines Links::of(const Scene& scene, int32_t line, Tier tier) const {
    const int side = 1 - book_.side(line);
    Lines links;
    for (const Mention& mention : mentions_in(line)) {
        const auto [on_left, on_right] = labels_[mention.label].is_rare;
        if (mention.token.tier > tier || !on_left || !on_right) continue;
        const Lines some = holders(scene, mention, tier, side, book_.reach(line, side), tuning::kMostLinksPerToken);
        links.insert(links.end(), some.begin(), some.end());
    }
    scene.counter.spend(20 * std::ssize(links));
    return without_repeats(std::move(links));
}

Lines Links::reversals_of(const Scene& scene, int32_t line, Tier tier) const {
    const int side = book_.side(line);
    Lines links;
    for (const Mention& mention : mentions_in(line)) {
        if (!labels_[mention.label].is_rare[side]) continue;
        std::ranges::copy_if(
            holders(scene, mention, tier, side, book_.reach_of_reversal(line), tuning::kMostLinksPerToken),
            std::back_inserter(links), [&](int32_t other) { return book_[other].amount == -book_[line].amount; });
    }
    return without_repeats(std::move(links));
}

std::vector<Lines> Links::lots_of(const Scene& scene, int32_t line, Tier tier) const {
    const int side = book_.side(line);
    std::vector<Lines> lots;
    for (const Mention& mention : mentions_in(line)) {
        if (mention.token.tier > tier || !labels_[mention.label].is_rare[side] || scene.counter.turn_over()) continue;
        if (mentions_of(mention.label, 1 - side).size() < 2) continue;
        if (holders(scene, mention, tier, side, book_.reach(line, side), tuning::kRareLines).empty()) continue;
        Lines lot = holders(scene, mention, tier, 1 - side, book_.reach(line, 1 - side), kHuge);
        if (lot.size() > 1 && std::ranges::count(lots, lot) == 0) lots.push_back(std::move(lot));
    }
    return lots;
}

// For a line that has no links.
Lines Links::loose_links_of(const Scene& scene, int32_t line, Tier tier) const {
    const int side = book_.side(line);
    Lines links;
    for (const Mention& mention : side == kLeft ? mentions_in(line) : std::span<const Mention>()) {
        const auto others = mentions_of(mention.label, kRight);
        if (others.size() != 1 || mentions_of(mention.label, kLeft).size() != 1) continue;
        const int32_t other = others.front().line;
        if (!meet(scene, mention, others.front(), std::min(tier, Tier::short_number))) continue;
        if (have_one_key(line, other) || book_[line].amount == book_[other].amount) links.push_back(other);
    }
    if (!links.empty()) return links;
    // A larger difference would suggest that the token is a year or an account, and no batch.
    for (Lines& lot : lots_of(scene, line, tier)) {
        if (is_near(book_.sums_of(lot).of[1 - side], book_[line].amount)) return std::move(lot);
    }
    return {};
}

std::vector<Lines> Links::sets(const Scene& scene, Tier tier) const {
    DisjointSets linked(book_.size());
    Flags is_member(book_.size());
    for (int32_t line = 0; line < book_.size(); ++line) {
        if (!scene.free[line] || !has_any(line) || is_member[line]) continue;
        Lines links = book_.side(line) == kLeft ? of(scene, line, tier) : Lines();
        for (const int32_t other : links.empty() ? loose_links_of(scene, line, tier) : links) {
            linked.join(other, line);
            is_member[line] = is_member[other] = 1;
        }
    }
    scene.counter.spend(5 * book_.size());
    std::vector<Lines> sets;
    std::vector<int32_t> places(book_.size(), -1);  // of the set of each root
    for (int32_t line = 0; line < book_.size(); ++line) {
        if (!is_member[line]) continue;
        int32_t& place = places[linked.find(line)];
        if (place < 0) place = static_cast<int32_t>(sets.size());
        sets.resize(std::max<size_t>(sets.size(), place + 1));
        sets[place].push_back(line);
    }
    return sets;
}

std::string Links::reason(LineSpan lines) const {
    const bool is_reversal = book_.is_one_sided(lines);
    const auto last = is_reversal ? lines.end() - 1
                                  : std::ranges::find(lines, kRight, [&](int32_t line) { return book_.side(line); });
    std::optional<std::tuple<Tier, int32_t, int32_t, int32_t>> best;  // less is stronger, rarer and longer
    for (const Mention& mention : mentions_in(*last)) {
        const auto others = mentions_of(mention.label, book_.side(lines.front()));
        for (auto line = lines.begin(); line != last; ++line) {
            const auto other = std::ranges::lower_bound(others, *line, {}, &Mention::line);
            if (other == others.end() || other->line != *line) continue;
            const auto [first, middle, past] = labels_[mention.label].starts;
            const std::tuple rank(std::max(mention.token.tier, other->token.tier), past - first,
                                  mention.token.begin - mention.token.end, mention.token.begin);
            if (!best || rank < *best) best = rank;
            break;
        }
    }
    KSS_CHECK(best.has_value());
    const auto text_of = [&](int32_t line) -> const std::string& {
        return book_.records().references[book_[line].position];
    };
    const std::string token = text_of(*last).substr(std::get<3>(*best), -std::get<2>(*best));
    const bool is_on_all =
        std::all_of(last, lines.end(), [&](int32_t line) { return text_of(line).find(token) != std::string::npos; });
    std::string words = is_reversal ? "a line and its reversal, with reference " : "reference ";
    return words.append(token).append(is_on_all ? "" : " and others");
}

bool is_near(int64_t sum, int64_t other) {
    return sum != 0 && std::abs(sum - other) <= std::abs(sum) / tuning::kNearShare;
}

}  // namespace kss::reconciling::evidence
