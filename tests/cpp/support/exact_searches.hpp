// Runs an exact search for one goal, without the engine that drives it.
#pragma once

#include "search/exact/bin_completion/bin_completion.hpp"
#include "search/exact/cover/catalogue.hpp"
#include "search/exact/cover/cover_search.hpp"
#include "support/search_cases.hpp"

namespace kss::testing {

inline constexpr int64_t kSearchBytes = 1 << 26;
inline constexpr size_t kMostAnswers = 5000;

using Prints = std::vector<uint64_t>;

// The sorted fingerprints of its answers, up to `most`. It splits into `subsearches` whenever it can.
inline Prints answers_of(std::unique_ptr<ExactSearch> first, const Instance& instance, size_t subsearches = 1,
                         size_t most = kMostAnswers) {
    Prints prints;
    std::vector<std::unique_ptr<ExactSearch>> searches;
    if (first) searches.push_back(std::move(first));
    for (size_t splits = 1; !searches.empty() && prints.size() < most;) {
        ExactSearch& search = *searches.back();
        WorkCounter counter(400);
        const Step step = search.run(kSearchBytes, counter);
        if (step == Step::found) prints.push_back(fingerprint(instance.problem, search.answer()));
        if (step == Step::exhausted) searches.pop_back();
        if (step != Step::paused || splits == subsearches) continue;
        if (std::unique_ptr<ExactSearch> other = search.split(kSearchBytes)) {
            searches.push_back(std::move(other));
            ++splits;
        }
    }
    std::ranges::sort(prints);
    return prints;
}

// Makes searches for one goal; null where that is refuted at once.
class ExactSearches {
public:
    ExactSearches(const Instance& instance, const Goal& goal) {
        const Bounds bounds(instance);
        windows_ = bounds.windows_for(goal);
        if (!windows_) return;
        SearchState state(instance);
        WorkCounter counter(kHuge);
        Catalogue catalogue(*windows_, kHuge, kHuge);
        REQUIRE(catalogue.list(bounds, state, kSearchBytes, counter) == Catalogue::Status::complete);
        patterns_ = catalogue.patterns();
    }

    [[nodiscard]] int64_t patterns() const { return patterns_.size(); }

    [[nodiscard]] std::unique_ptr<ExactSearch> bin_completion(Pruning pruning) const {
        return windows_ ? std::make_unique<BinCompletion>(*windows_, pruning) : nullptr;
    }

    [[nodiscard]] std::unique_ptr<ExactSearch> cover(Sieving sieving = Sieving::if_it_pays) const {
        return windows_ ? make_cover_search(*windows_, patterns_, {.sieving = sieving}) : nullptr;
    }

    // One for each case of waste, with the sieve at every node.
    [[nodiscard]] std::vector<std::unique_ptr<ExactSearch>> covers_by_case() const {
        std::vector<std::unique_ptr<ExactSearch>> searches;
        if (!windows_) return searches;
        for (const WasteCase& only : waste_cases(*windows_)) {
            searches.push_back(make_cover_search(*windows_, patterns_, {.only = &only, .sieving = Sieving::always}));
        }
        return searches;
    }

    // Without reduced costs where the LP may not run.
    [[nodiscard]] std::unique_ptr<ExactSearch> priced_cover(Sieving sieving = Sieving::if_it_pays) const {
        if (!windows_ || !windows_->instance->uses("cover_search.lp")) return cover(sieving);
        WorkCounter counter(kHuge);
        CatalogueLp lp(*windows_, patterns_, counter);
        CatalogueLp::Status status = CatalogueLp::Status::running;
        while (status == CatalogueLp::Status::running) {
            status = lp.advance(counter);
        }
        if (status == CatalogueLp::Status::refuted) return nullptr;
        return make_cover_search(*windows_, patterns_, {.lp = &lp, .sieving = sieving});
    }

private:
    std::optional<GoalWindows> windows_;
    PatternList patterns_;
};

inline void require_covers_give(const Prints& expected, const ExactSearches& searches, const Instance& instance) {
    REQUIRE(std::ranges::adjacent_find(expected) == expected.end());
    REQUIRE(answers_of(searches.cover(), instance, 8) == expected);
    REQUIRE(answers_of(searches.priced_cover(), instance) == expected);
}

// Both searches must give every answer once. Returns the size of the catalogue, or 0 if there are too many answers.
inline int64_t check_every_answer(const Problem& problem) {
    const double count = MultisetOracle(problem).count();
    if (count >= kMostAnswers) return 0;
    const Instance instance = with_known_answer(instance_of(problem, true));
    const ExactSearches searches(instance, std::nullopt);
    const Prints answers = answers_of(searches.bin_completion(Pruning::off), instance, 4);
    REQUIRE(static_cast<double>(answers.size()) == count);
    require_covers_give(answers, searches, instance);
    return searches.patterns();
}

}  // namespace kss::testing
