#include "reconcile/evidence/references.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "core/order.hpp"
#include "reconcile/evidence/tried.hpp"
#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {

References::References(const Book& book, WorkCounter& counter) : book_(book), line_starts_(book.size() + 1) {
    std::vector<Token> tokens;
    Lines owners;
    std::array<int64_t, 2> lines{};
    for (int32_t line = 0; line < book.size() && !book.records().references.empty(); ++line) {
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
    for (auto first = order.begin(), last = first; first != order.end(); first = last) {
        last = std::find_if(first, order.end(), [&](int32_t at) { return hashes[at] != hashes[*first]; });
        counter.spend(20 * (last - first));
        if (book.side(owners[*first]) == book.side(owners[last[-1]])) continue;
        Label label{{static_cast<int32_t>(by_label_.size())}, {}};
        bool is_word = true;
        for (const int32_t at : std::span(first, last)) {
            const Token& token = tokens[at];
            const Mention mention{static_cast<int32_t>(labels_.size()), owners[at], token.begin, token.end, token.tier};
            is_word &= token.tier == Tier::word;
            if (at == *first || by_label_.back().line != mention.line) by_label_.push_back(mention);
            if (mention.tier < by_label_.back().tier) by_label_.back() = mention;
            label.starts[1 + book.side(mention.line)] = static_cast<int32_t>(by_label_.size());
        }
        for (const int side : {kLeft, kRight}) {
            // In a short ledger, "invoice" is on few lines, but on most.
            const int64_t few =
                is_word ? std::clamp<int64_t>(lines[side] / 3, 1, tuning::kRareLines) : tuning::kRareLines;
            const int64_t most = std::max(few, lines[side] / tuning::kRareShare);
            label.is_rare[side] = label.starts[side + 1] - label.starts[side] <= most;
        }
        if (label.is_rare[kLeft] || label.is_rare[kRight]) {
            labels_.push_back(label);
        } else {
            by_label_.resize(label.starts[0]);
        }
    }
    for (const Mention& mention : by_label_) {
        ++line_starts_[mention.line];
    }
    std::partial_sum(line_starts_.begin(), line_starts_.end(), line_starts_.begin());
    by_line_.resize(by_label_.size());
    for (const Mention& mention : by_label_) {
        by_line_[--line_starts_[mention.line]] = mention;
    }
    // A payment for "2025-0041" says little of "2025-0042", or of "2024-0041", once its own invoice is there.
    for (Mention& part : by_line_) {
        const auto holds_part = [&](const Mention& whole) {
            return whole.begin <= part.begin && part.end <= whole.end &&
                   whole.end - whole.begin > part.end - part.begin && labels_[whole.label].is_rare[kRight] &&
                   whole.tier != Tier::word;
        };
        counter.spend(std::ssize(mentions_in(part.line)));
        if (book.side(part.line) == kRight || std::ranges::none_of(mentions_in(part.line), holds_part)) continue;
        const auto [begin, end, past] = labels_[part.label].starts;
        part.tier =
            std::ranges::lower_bound(by_label_.begin() + begin, by_label_.begin() + end, part.line, {}, &Mention::line)
                ->tier = Tier::word;
    }
}

std::span<const References::Mention> References::mentions_in(int32_t line) const {
    return {by_line_.data() + line_starts_[line], by_line_.data() + line_starts_[line + 1]};
}

bool References::add_links(const Scene& scene, const Mention& mention, Tier tier, int side, int64_t most,
                           Lines& links) const {
    const Label& label = labels_[mention.label];
    const Window days = book_.reach(mention.line, side);
    const int32_t key = book_[mention.line].key;
    const size_t before = links.size();
    scene.counter.spend(20);
    const auto is_in_reach = [&](int64_t at) { return book_[by_label_[at].line].day >= days.low; };
    for (int64_t at = first_where(label.starts[side], label.starts[side + 1], is_in_reach);
         at < label.starts[side + 1] && book_[by_label_[at].line].day <= days.high; ++at) {
        const int32_t line = by_label_[at].line;
        scene.counter.spend(4);
        if (!scene.free[line] || by_label_[at].tier > tier) continue;
        if (key != kNoKey && book_[line].key != kNoKey && book_[line].key != key) continue;
        links.push_back(line);
        if (static_cast<int64_t>(links.size() - before) > most) {
            links.resize(before);
            return false;
        }
    }
    return true;
}

Lines References::links_of(const Scene& scene, int32_t line, Tier tier) const {
    Lines links;
    for (const Mention& mention : mentions_in(line)) {
        const auto [on_left, on_right] = labels_[mention.label].is_rare;
        if (mention.tier > tier || !on_left || !on_right) continue;
        add_links(scene, mention, tier, 1 - book_.side(line), tuning::kMostLinksPerToken, links);
    }
    std::ranges::sort(links);
    links.erase(std::ranges::unique(links).begin(), links.end());
    return links;
}

Lines References::lot_of(const Scene& scene, const Mention& mention, Tier tier) const {
    const int side = book_.side(mention.line);
    Lines lot;
    if (mention.tier > tier || !labels_[mention.label].is_rare[side]) return lot;
    if (!add_links(scene, mention, tier, side, tuning::kRareLines, lot)) return lot;
    lot.clear();
    add_links(scene, mention, tier, 1 - side, kHuge, lot);
    return lot;
}

// Any other difference would suggest that the token is a year or an account, and no batch.
Lines References::near_lot(const Scene& scene, int32_t line, Tier tier) const {
    for (const Mention& mention : mentions_in(line)) {
        Lines lot = lot_of(scene, mention, tier);
        const int64_t sum = book_.sums_of(lot).of[kRight];
        if (sum != 0 && std::abs(sum - book_[line].amount) <= std::abs(sum) / tuning::kNearShare) return lot;
    }
    return {};
}

// Makes the tries of the anchors of one side.
class References::Finder {
public:
    Finder(const References& references, const Scene& scene, Tier tier, int side, TriedSource& source)
        : references_(references), scene_(scene), tier_(tier), side_(side), source_(source) {}

    void try_from(int32_t anchor) {
        const Lines links = references_.links_of(scene_, anchor, tier_);
        bool is_found = std::ssize(links) >= fewest() && source_.try_with(anchor, links);
        for (const Mention& mention : references_.mentions_in(anchor)) {
            const Lines lot = is_found ? Lines() : references_.lot_of(scene_, mention, tier_);
            if (lot.size() > 1 && !std::ranges::includes(links, lot)) is_found = source_.try_with(anchor, lot);
        }
        if (!is_found && std::ssize(links) > fewest()) try_parts(anchor, links);
    }

private:
    // The anchors of the left side find the pairs.
    [[nodiscard]] int64_t fewest() const { return side_ == kLeft ? 1 : 2; }

    void try_parts(int32_t anchor, const Lines& links) {
        const Book& book = scene_.book;
        const auto count = static_cast<int>(links.size());
        for (int at = 0; count > tuning::kMostLinksForSubsets && at < count && !scene_.counter.turn_over(); ++at) {
            Lines others = links;
            others.erase(others.begin() + at);
            source_.try_with(anchor, others);
            if (fewest() == 1) source_.try_with(anchor, {links[at]});
        }
        if (count > tuning::kMostLinksForSubsets) return;
        const unsigned all = (1U << count) - 1;
        const auto subset = [&](unsigned chosen) {
            Lines lines;
            for (; chosen != 0; chosen &= chosen - 1) {
                lines.push_back(links[std::countr_zero(chosen)]);
            }
            return lines;
        };
        scene_.counter.spend(100 + 3 * all);
        source_.count_tries(anchor, all - 1);
        source_.add_sample(anchor, subset(random_.between(1, all - 1)));
        const Window right_lines{1, side_ == kLeft ? count : 1};
        const Window needed = book.partner_sums(side_, book[anchor].amount, right_lines, scene_.fit);
        for (unsigned chosen = 1; chosen < all; ++chosen) {
            sums_[chosen] = sums_[chosen & (chosen - 1)] + book[links[std::countr_zero(chosen)]].amount;
            if (needed.contains(sums_[chosen]) && std::popcount(chosen) >= fewest()) {
                source_.try_with(anchor, subset(chosen), false);
            }
        }
    }

    const References& references_;
    const Scene& scene_;
    Tier tier_;
    int side_;
    TriedSource& source_;
    Random random_{0};
    std::array<int64_t, 1U << tuning::kMostLinksForSubsets> sums_{};
};

Sources References::sources(const Scene& scene, Tier tier) const {
    Sources all;
    const auto add_source = [&]() -> TriedSource& {
        const auto named = [this](LineSpan lines) { return reason(lines); };
        auto source =
            std::make_unique<TriedSource>(scene, named, tier == Tier::long_number ? tuning::kLongNumberAccident : 1);
        source->is_named = true;
        return static_cast<TriedSource&>(*all.emplace_back(std::move(source)));
    };
    Flags in_candidate(book_.size());
    for (const int side : {kLeft, kRight}) {
        TriedSource& source = add_source();
        Finder finder(*this, scene, tier, side, source);
        for (const int32_t anchor : book_.lines_of(side, scene.free)) {
            if (mentions_in(anchor).empty()) continue;
            if (scene.counter.turn_over()) {
                ++source.unsearched;
            } else {
                finder.try_from(anchor);
            }
        }
        for (const int32_t anchor : source.anchors) {
            source.find(anchor, scene.free, scene.counter, [&](LineSpan lines) {
                std::ranges::for_each(lines, [&](int32_t line) { in_candidate[line] = 1; });
                return true;
            });
        }
    }
    // Two payments for three invoices, unless a part of them adds up.
    std::vector<Lines> sets = linked(scene, tier);
    std::erase_if(sets, [&](const Lines& lines) {
        return std::ranges::any_of(lines, [&](int32_t line) { return in_candidate[line]; });
    });
    add_source().try_wholes(std::move(sets));
    return all;
}

std::vector<Lines> References::linked(const Scene& scene, Tier tier) const {
    Lines parents(book_.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto root_of = [&](int32_t line) {
        while (parents[line] != line) {
            line = parents[line] = parents[parents[line]];
        }
        return line;
    };
    Lines members;
    for (const int32_t line : book_.lines_of(kLeft, scene.free)) {
        Lines links = links_of(scene, line, tier);
        for (const Mention& mention : links.empty() ? mentions_in(line) : std::span<const Mention>()) {
            const auto [begin, middle, end] = labels_[mention.label].starts;
            const std::array pair{line, by_label_[middle].line};
            if (end - begin == 2 && std::max(mention.tier, by_label_[middle].tier) <= tier && scene.free[pair[1]] &&
                book_[line].amount == book_[pair[1]].amount) {
                links.push_back(pair[1]);
            }
        }
        if (links.empty()) links = near_lot(scene, line, tier);
        for (const int32_t other : links) {
            parents[root_of(other)] = root_of(line);
            members.insert(members.end(), {line, other});
        }
    }
    std::ranges::sort(members, {}, [&](int32_t line) { return std::pair(root_of(line), line); });
    members.erase(std::ranges::unique(members).begin(), members.end());
    scene.counter.spend(book_.size() + 60 * std::ssize(members));
    std::vector<Lines> sets;
    for (const int32_t line : members) {
        if (sets.empty() || root_of(sets.back().front()) != root_of(line)) sets.emplace_back();
        sets.back().push_back(line);
    }
    return sets;
}

std::string References::reason(LineSpan lines) const {
    const auto right = std::ranges::find(lines, kRight, [&](int32_t line) { return book_.side(line); });
    const auto rank_of = [&](const Mention& mention, Tier tier) {
        const auto [begin, middle, end] = labels_[mention.label].starts;
        return std::tuple(std::max(mention.tier, tier), end - begin, mention.begin - mention.end);
    };
    const Mention* best = nullptr;
    std::optional<std::tuple<Tier, int32_t, int32_t>> best_rank;
    for (const Mention& mention : mentions_in(*right)) {
        const auto [begin, middle, end] = labels_[mention.label].starts;
        const auto on_left = std::span(by_label_).subspan(begin, middle - begin);
        for (auto line = lines.begin(); line != right; ++line) {
            const auto other = std::ranges::lower_bound(on_left, *line, {}, &Mention::line);
            if (other == on_left.end() || other->line != *line) continue;
            if (!best_rank || rank_of(mention, other->tier) < *best_rank) {
                best = &mention;
                best_rank = rank_of(mention, other->tier);
            }
            break;
        }
    }
    if (best == nullptr) return "reference";
    const std::string& text = book_.records().references[book_[best->line].position];
    return "reference " + text.substr(best->begin, best->end - best->begin) + (lines.end() - right > 1 ? ", ..." : "");
}

}  // namespace kss::reconciling::evidence
