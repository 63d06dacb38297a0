#include "reconcile/evidence/evidence.hpp"

#include <algorithm>

#include "reconcile/attempt.hpp"
#include "reconcile/evidence/groups.hpp"
#include "reconcile/evidence/lots.hpp"
#include "reconcile/evidence/pass.hpp"
#include "reconcile/evidence/references.hpp"
#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {
namespace {

class Accountant {
public:
    Accountant(const Records& records, const Techniques& techniques, Budget& budget)
        : records_(records),
          techniques_(techniques),
          budget_(budget),
          book_(records),
          verdicts_(book_.size()),
          turn_(tuning::kTurn + tuning::kTurnPerLine * book_.size()),
          // Whoever sets a limit on work has said how much a search may take.
          search_turn_(budget.limits_work() ? std::max(turn_, budget.work_left()) : turn_) {
        if (!records.fee.is_zero()) inexact_.push_back(Fit::full_fee);
        if (!records.fee.is_zero() || records.ledger.tolerance > 0) inexact_.push_back(Fit::loose);
    }

    Report run() {
        if (!within_limits([&] { run_passes(); })) {
            verdicts_.bound += std::ranges::count(verdicts_.free, 1) / 2;
            notes_.emplace_back("A limit ended the run, so weaker matches may be missing.");
        }
        settle();
        return report();
    }

private:
    using Maker = std::function<void(const Scene&, Sources&)>;

    void run_passes() {
        if (!records_.references.empty()) match_references();
        match_lots("batches", "Whole days or keys", Fit::exact, {Lot::day, Lot::reach});
        match_lots("pairs", "Pairs", Fit::exact, {Lot::pair});
        match_lots("batches", "Runs of days", Fit::exact, {Lot::day, Lot::run});
        if (records_.ledger.two_sided) match_lots("reversals", "Reversals", Fit::exact, {Lot::reversal});
        match_groups(Fit::exact);
        for (const Fit fit : inexact_) {
            if (references_) match_references(Tier::word, fit);
            match_lots("fees", "Pairs and whole days", fit, {Lot::pair, Lot::day, Lot::run});
        }
        for (const Fit fit : inexact_) {
            match_groups(fit);
        }
    }

    // Returns the work that it took.
    int64_t pass(const char* name, const std::string& subject, Fit fit, int64_t turn, const Maker& make) {
        check_limits(budget_);
        ChargedCounter counter(name, budget_, turn);
        const Scene scene{book_, verdicts_.free, fit, techniques_.uses("evidence.chance"), counter};
        Sources sources;
        make(scene, sources);
        const size_t before = verdicts_.matches.size();
        const Omissions omitted = run_pass(scene, sources, techniques_, verdicts_);
        const std::string what = subject + (fit == Fit::exact      ? ""
                                            : fit == Fit::full_fee ? " less the fee"
                                                                   : " that nearly add up");
        if (omitted.noisy > 0) notes_.push_back(what + " were left out where they are mostly chance.");
        if (omitted.cut_short > 0) notes_.push_back(what + " were too many to search in full.");
        const Score found{std::ssize(verdicts_.matches) + std::ssize(records_.accepted)};
        if (verdicts_.matches.size() > before) budget_.stats().record(name, Finding::Kind::answer, found);
        budget_.report_scores(found, std::nullopt);
        return counter.spent();
    }

    void match_references() {
        {
            ChargedCounter counter("references", budget_);
            references_.emplace(book_, counter);
        }
        std::array<int64_t, 2> made{};
        for (const Tier tier : {Tier::long_number, Tier::short_number}) {
            match_references(tier, Fit::exact);
            std::ranges::for_each(inexact_, [&](Fit fit) { match_references(tier, fit); });
            made[static_cast<size_t>(tier)] = std::ssize(verdicts_.matches);
        }
        ChargedCounter counter("references", budget_);
        const Scene scene{book_, verdicts_.free, Fit::exact, false, counter};
        // Numbers that seldom lead to a match are shared by accident, and so are no reason to hold a line back.
        std::vector<Lines> sets;
        for (int64_t earlier = 0; const Tier tier : {Tier::long_number, Tier::short_number}) {
            std::vector<Lines> found = references_->linked(scene, tier);
            const int64_t failed = std::ssize(found) - std::ssize(sets);
            const int64_t added_up = made[static_cast<size_t>(tier)] - std::exchange(earlier, made[0]);
            if (failed >= tuning::kFewestDistrusted && added_up * tuning::kTrustedShare < added_up + failed) {
                notes_.emplace_back(
                    "Most lines that share a number do not add up, so those were not taken for part payments.");
                break;
            }
            sets = std::move(found);
        }
        std::ranges::sort(sets);
        for (Lines& lines : sets) {
            if (book_.is_rejected(lines)) continue;
            const auto at = static_cast<int32_t>(verdicts_.rivals.size());
            std::ranges::for_each(lines, [&](int32_t line) { verdicts_.discrepancy_of[line] = at; });
            verdicts_.rivals.push_back({lines, references_->reason(lines)});
        }
        match_references(Tier::word, Fit::exact);
    }

    void match_references(Tier tier, Fit fit) {
        pass("references", tier == Tier::word ? "Lines that share a word" : "Lines that share a number", fit, turn_,
             [&](const Scene& scene, Sources& sources) { sources = references_->sources(scene, tier); });
    }

    void match_lots(const char* name, const char* subject, Fit fit, std::initializer_list<Lot> kinds) {
        pass(name, subject, fit, turn_, [&](const Scene& scene, Sources& sources) {
            for (const Lot kind : kinds) {
                sources.push_back(make_lots(scene, kind, kLeft));
                if (kind != Lot::pair) sources.push_back(make_lots(scene, kind, kRight));
            }
        });
    }

    void match_groups(Fit fit) {
        bool goes_on = true;
        for (int64_t size = 3; size <= std::min<int64_t>(records_.ledger.max_size, book_.size()) && goes_on; ++size) {
            const std::string subject = "Groups of " + std::to_string(size) + " lines";
            search_turn_ -= pass("groups", subject, fit, search_turn_ / 2, [&](const Scene& scene, Sources& sources) {
                for (const Shape& shape : shapes_of(size)) {
                    sources.push_back(make_groups(scene, shape));
                }
                // Without an anchor, larger groups have too few lines in reach, or are noise all the more.
                goes_on = std::ranges::any_of(sources, [](const auto& source) { return !source->anchors.empty(); });
            });
        }
        if (!book_.has_keys()) return;
        pass("batches", "Whole keys", fit, turn_,
             [](const Scene& scene, Sources& sources) { sources.push_back(make_whole_keys(scene)); });
    }

    [[nodiscard]] std::vector<Shape> shapes_of(int64_t size) const {
        std::vector<Shape> shapes;
        const bool tells_days_apart = book_.has_dates() && book_.spread() > 0;
        for (const auto days : {Shape::Days::one, Shape::Days::several, Shape::Days::any}) {
            if (tells_days_apart == (days == Shape::Days::any)) continue;
            shapes.insert(shapes.end(), {{kLeft, 1, size - 1, days}, {kRight, 1, size - 1, days}});
        }
        for (int64_t own = 2; own <= size - 2; ++own) {
            shapes.push_back({kLeft, own, size - own});
        }
        return shapes;
    }

    // Of the matches without a rival it settles the likeliest, for as long as few of them are expected to be false.
    void settle() {
        std::vector<Verdicts::Made*> order;
        for (Verdicts::Made& made : verdicts_.matches) {
            if (made.claim.rival < 0 && made.chance <= tuning::kMostChance) order.push_back(&made);
        }
        std::ranges::stable_sort(order, {}, &Verdicts::Made::chance);
        double expected = 0;
        for (size_t at = 0; at < order.size(); ++at) {
            expected += order[at]->chance;
            if (expected > std::max(tuning::kMostFalse, tuning::kMostFalseShare * static_cast<double>(at + 1))) break;
            order[at]->claim.is_settled = true;
        }
    }

    Report report() {
        Report report;
        report.notes = std::move(notes_);
        const auto for_caller = [&](Claim claim) {
            claim.lines = book_.positions_of(claim.lines);
            return claim;
        };
        std::vector<int32_t> places(verdicts_.rivals.size(), -1);
        for (auto& [claim, chance, splits_reference] : verdicts_.matches) {
            if (claim.rival >= 0 && places[claim.rival] < 0) {
                places[claim.rival] = static_cast<int32_t>(report.rivals.size());
                report.rivals.push_back(for_caller(verdicts_.rivals[claim.rival]));
            }
            if (!claim.is_settled && claim.rival < 0) claim.reason += "; may be chance";
            if (splits_reference) claim.reason += "; against a reference";
            claim.rival = claim.rival < 0 ? -1 : places[claim.rival];
            report.matches.push_back(for_caller(std::move(claim)));
        }
        for (const Lines& lines : records_.accepted) {
            report.matches.push_back({lines, "accepted", true});
        }
        for (int32_t line = 0; line < book_.size(); ++line) {
            const int32_t at = verdicts_.discrepancy_of[line];
            if (at < 0 || verdicts_.rivals[at].lines.front() != line) continue;
            if (std::ranges::all_of(verdicts_.rivals[at].lines, [&](int32_t each) { return verdicts_.free[each]; })) {
                report.discrepancies.push_back(for_caller(verdicts_.rivals[at]));
            }
        }
        for (auto* claims : {&report.matches, &report.discrepancies}) {
            std::ranges::sort(*claims, {}, [](const Claim& claim) { return claim.lines.front(); });
        }
        report.bound = std::ssize(records_.accepted) + std::min<int64_t>(verdicts_.bound, book_.size() / 2);
        return report;
    }

    const Records& records_;
    const Techniques& techniques_;
    Budget& budget_;
    Book book_;
    Verdicts verdicts_;
    int64_t turn_;
    int64_t search_turn_;  // what is left for the searches for groups
    std::vector<Fit> inexact_;
    std::optional<References> references_;
    std::vector<std::string> notes_;
};

}  // namespace

Report reconcile(const Records& records, Budget& budget) {
    validate(records);
    const Features features = records.ledger.features();
    budget.switches().require("evidence", features, "reconcile cannot solve");
    const Techniques techniques = budget.switches().allow(features);
    Report report = Accountant(records, techniques, budget).run();
    check(records, report);
    budget.report_scores(Score{std::ssize(report.matches)}, Score{report.bound});
    return report;
}

}  // namespace kss::reconciling::evidence
