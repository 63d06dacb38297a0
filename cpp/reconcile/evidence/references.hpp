// The sources whose candidates share a token of their references.
//
// A rare token *links* the lines of the two sides that have it, if their keys and dates agree. A line is tried with all
// that it is linked to, as a payment that lists its invoices, and failing that with some of them, as a link may be an
// accident. It is also tried with all the lines of any one token, however many, as a payout with its sales.
#pragma once

#include "reconcile/evidence/source.hpp"
#include "reconcile/evidence/tokens.hpp"

namespace kss::reconciling::evidence {

// The tokens that both sides have.
class References {
public:
    References(const Book& book, WorkCounter& counter);

    // By the tokens of this tier and the stronger ones.
    [[nodiscard]] Sources sources(const Scene& scene, Tier tier) const;
    // The sets of two or more free lines that links by those tokens connect. They need not add up, and a pair that does
    // need not agree in its keys or dates.
    [[nodiscard]] std::vector<Lines> linked(const Scene& scene, Tier tier) const;
    // Names the strongest token that the lines of the two sides share.
    [[nodiscard]] std::string reason(LineSpan lines) const;

private:
    class Finder;

    struct Mention {
        int32_t label;
        int32_t line;
        int32_t begin;  // in its reference
        int32_t end;
        Tier tier;
    };
    struct Label {
        std::array<int32_t, 3> starts;  // in `by_label_`: of the left side, of the right side, and past that
        std::array<bool, 2> is_rare;    // on each side
    };

    [[nodiscard]] std::span<const Mention> mentions_in(int32_t line) const;
    // The free lines on one side with this token, in the line's reach. False if there are more than `most`.
    bool add_links(const Scene& scene, const Mention& mention, Tier tier, int side, int64_t most, Lines& links) const;
    [[nodiscard]] Lines links_of(const Scene& scene, int32_t line, Tier tier) const;

    // All the lines of the other side with the token, if few on this side have it.
    [[nodiscard]] Lines lot_of(const Scene& scene, const Mention& mention, Tier tier) const;
    // One of a left line's lots whose sum is close to it.
    [[nodiscard]] Lines near_lot(const Scene& scene, int32_t line, Tier tier) const;

    const Book& book_;
    std::vector<Label> labels_;
    std::vector<Mention> by_label_;  // and then by line
    std::vector<Mention> by_line_;
    std::vector<int32_t> line_starts_;
};

}  // namespace kss::reconciling::evidence
