// Which lines share a token of their references. A rare token *links* them, if their keys and dates agree.
#pragma once

#include "reconcile/evidence/source.hpp"
#include "reconcile/evidence/tokens.hpp"

namespace kss::reconciling::evidence {

// Each query is about the free lines, and the tokens of one tier and the stronger ones.
class Links {
public:
    Links(const Book& book, WorkCounter& counter);

    [[nodiscard]] bool has_any(int32_t line) const { return !mentions_in(line).empty(); }
    // The lines of the other side that it is linked to.
    [[nodiscard]] Lines of(const Scene& scene, int32_t line, Tier tier) const;
    // Those of its own side that have the opposite amount.
    [[nodiscard]] Lines reversals_of(const Scene& scene, int32_t line, Tier tier) const;
    // For each token that few lines of its own side have, all those of the other side, if they are several.
    [[nodiscard]] std::vector<Lines> lots_of(const Scene& scene, int32_t line, Tier tier) const;
    // The sets of lines that belong together by their links, or by a lot that nearly adds up. Two lines that alone have
    // a number do so even if their dates do not agree, or if their amounts do and their keys do not.
    [[nodiscard]] std::vector<Lines> sets(const Scene& scene, Tier tier) const;
    // Names the strongest token that the first right line shares with a left one, or the two lines of a reversal.
    [[nodiscard]] std::string reason(LineSpan lines) const;

private:
    struct Mention {
        int32_t label;
        int32_t line;
        Token token;
    };
    struct Label {
        std::array<int32_t, 3> starts;  // in `by_label_`: of the left side, of the right side, and past that
        std::array<bool, 2> is_rare;    // on each side
    };

    void add_label(std::span<const Mention> mentions, std::array<int64_t, 2> lines);
    void weaken_parts(int32_t line);
    [[nodiscard]] std::span<const Mention> mentions_in(int32_t line) const;
    [[nodiscard]] std::span<const Mention> mentions_of(int32_t label, int side) const;
    [[nodiscard]] bool meet(const Scene& scene, const Mention& one, const Mention& other, Tier tier) const;
    [[nodiscard]] bool have_one_key(int32_t line, int32_t other) const;
    [[nodiscard]] Lines holders(const Scene& scene, const Mention& mention, Tier tier, int side, Window days,
                                int64_t most) const;
    [[nodiscard]] Lines loose_links_of(const Scene& scene, int32_t line, Tier tier) const;

    const Book& book_;
    std::vector<Label> labels_;
    std::vector<Mention> by_label_;  // and then by line
    std::vector<Mention> by_line_;
    std::vector<int32_t> line_starts_;
};

// Whether they differ by so little that the lines behind them seem to belong together.
bool is_near(int64_t sum, int64_t other);

}  // namespace kss::reconciling::evidence
