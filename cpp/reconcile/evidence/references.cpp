#include "reconcile/evidence/references.hpp"

#include <algorithm>
#include <bit>

#include "reconcile/evidence/tried.hpp"
#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {
namespace {

class ReferenceTrials {
public:
    ReferenceTrials(const Scene& scene, const Links& links, Tier tier)
        : scene_(scene), book_(scene.book), links_(links), tier_(tier) {}

    Sources run() {
        for (const int side : {kLeft, kRight}) {
            try_each(side, [&](int32_t anchor) { try_links(anchor); });
        }
        // Two payments for three invoices, unless a part of them adds up.
        Flags in_candidate(book_.size());
        for (const auto& source : sources_) {
            for (const int32_t anchor : source->anchors) {
                source->find(anchor, scene_.free, scene_.counter, [&](LineSpan lines) {
                    std::ranges::for_each(lines, [&](int32_t line) { in_candidate[line] = 1; });
                    return true;
                });
            }
        }
        std::vector<Lines> sets = links_.sets(scene_, tier_);
        std::erase_if(sets, [&](const Lines& lines) {
            return std::ranges::any_of(lines, [&](int32_t line) { return in_candidate[line]; });
        });
        add_source();
        source_->try_wholes(std::move(sets));
        for (const int side : {kLeft, kRight}) {
            if (scene_.fit == Fit::exact && tier_ != Tier::word)
                try_each(side, [&](int32_t anchor) { try_reversals(anchor); });
        }
        return std::move(sources_);
    }

private:
    void add_source() {
        auto source = std::make_unique<TriedSource>(
            scene_, [&links = links_](LineSpan lines) { return links.reason(lines); },
            tier_ == Tier::long_number ? tuning::kLongNumberAccident : 1);
        source->is_named = true;
        source_ = source.get();
        sources_.push_back(std::move(source));
    }

    void try_each(int side, const std::function<void(int32_t)>& try_from) {
        add_source();
        for (const int32_t anchor : book_.lines_of(side, scene_.free)) {
            if (!links_.has_any(anchor)) continue;
            if (!scene_.counter.turn_over()) try_from(anchor);
            source_->unsearched += scene_.counter.turn_over() ? 1 : 0;
        }
    }

    void try_reversals(int32_t anchor) {
        for (const int32_t other : book_[anchor].amount < 0 ? links_.reversals_of(scene_, anchor, tier_) : Lines()) {
            source_->try_with(anchor, {other});
        }
    }

    void try_links(int32_t anchor) {
        const Lines links = links_.of(scene_, anchor, tier_);
        const int fewest = book_.side(anchor) == kLeft ? 1 : 2;  // The anchors of the left side find the pairs.
        const bool is_found = std::ssize(links) >= fewest && source_->try_with(anchor, links);
        for (Lines& lot : links_.lots_of(scene_, anchor, tier_)) {
            if (!std::ranges::includes(links, lot)) source_->try_with(anchor, std::move(lot));
        }
        if (is_found || std::ssize(links) <= fewest) return;
        if (std::ssize(links) <= tuning::kMostLinksForSubsets) return try_subsets(anchor, links, fewest);
        for (int64_t at = 0; at < std::ssize(links) && !scene_.counter.turn_over(); ++at) {
            Lines others = links;
            others.erase(others.begin() + at);
            source_->try_with(anchor, std::move(others));
        }
    }

    void try_subsets(int32_t anchor, const Lines& links, int fewest) {
        const unsigned all = (1U << links.size()) - 1;
        const auto subset = [&](unsigned chosen) {
            Lines lines;
            for (; chosen != 0; chosen &= chosen - 1) {
                lines.push_back(links[std::countr_zero(chosen)]);
            }
            return lines;
        };
        scene_.counter.spend(100 + 2 * all);
        source_->count_tries(anchor, all - 1);
        source_->add_sample(anchor, subset(random_.between(1, all - 1)));
        const int side = book_.side(anchor);
        const Window needed =
            book_.partner_sums(side, book_[anchor].amount, {1, side == kLeft ? std::ssize(links) : 1}, scene_.fit);
        sums_.resize(std::max<size_t>(sums_.size(), all));
        for (unsigned chosen = 1; chosen < all && !scene_.counter.turn_over(); ++chosen) {
            sums_[chosen] = sums_[chosen & (chosen - 1)] + book_[links[std::countr_zero(chosen)]].amount;
            if (needed.contains(sums_[chosen]) && std::popcount(chosen) >= fewest)
                source_->try_with(anchor, subset(chosen), false);
        }
    }

    const Scene& scene_;
    const Book& book_;
    const Links& links_;
    Tier tier_;
    Sources sources_;
    TriedSource* source_ = nullptr;  // the last
    Random random_{0};
    std::vector<int64_t> sums_;  // of each subset
};

}  // namespace

Sources make_references(const Scene& scene, const Links& links, Tier tier) {
    return ReferenceTrials(scene, links, tier).run();
}

}  // namespace kss::reconciling::evidence
