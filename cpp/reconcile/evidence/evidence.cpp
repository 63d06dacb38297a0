#include "reconcile/evidence/evidence.hpp"

#include <algorithm>

#include "reconcile/attempt.hpp"
#include "reconcile/evidence/chance.hpp"
#include "reconcile/evidence/groups.hpp"
#include "reconcile/evidence/lots.hpp"
#include "reconcile/evidence/pass.hpp"
#include "reconcile/evidence/references.hpp"
#include "reconcile/evidence/tried.hpp"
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
            give_up_bound();
            notes_.emplace_back("A limit ended the run, so weaker matches may be missing.");
        }
        if (!noisy_.empty()) notes_.push_back("Left out where they are mostly chance: " + noisy_ + ".");
        if (!cut_short_.empty()) notes_.push_back("Too many to search in full: " + cut_short_ + ".");
        settle();
        return report();
    }

private:
    struct Outcome {
        int64_t work;
        bool has_tried;  // Some anchor was compared with some lines.
        Omissions omitted;
    };

    void run_passes() {
        if (!records_.references.empty()) match_references();
        match_lots("batches", "whole days or keys", Fit::exact, {Lot::day, Lot::reach});
        match_lots("pairs", "pairs", Fit::exact, {Lot::pair});
        match_lots("batches", "runs of days", Fit::exact, {Lot::day, Lot::run});
        if (records_.ledger.two_sided) match_lots("reversals", "reversals", Fit::exact, {Lot::reversal});
        match_groups(Fit::exact);
        for (const Fit fit : inexact_) {
            if (links_) match_references(Tier::word, fit);
            match_lots("fees", "pairs or days", fit, {Lot::pair, Lot::day, Lot::run});
            match_groups(fit);
        }
    }

    // `name` is for the statistics.
    Outcome pass(const char* name, Fit fit, int64_t turn, const std::function<Sources(const Scene&)>& make) {
        check_limits(budget_);
        ChargedCounter counter(name, budget_, turn);
        const Scene scene{book_, verdicts_.free, fit, techniques_.uses("evidence.chance"), counter};
        const Sources sources = make(scene);
        const size_t before = verdicts_.matches.size();
        const Omissions omitted = run_pass(scene, sources, techniques_, verdicts_);
        const Score found{std::ssize(verdicts_.matches) + std::ssize(records_.accepted)};
        if (verdicts_.matches.size() > before) budget_.stats().record(name, Finding::Kind::answer, found);
        budget_.report_scores(found, std::nullopt);
        const bool has_tried = std::ranges::any_of(sources, [](const auto& source) {
            return std::ranges::any_of(source->anchors, [&](int32_t anchor) { return source->tries(anchor) > 0; });
        });
        return {counter.spent(), has_tried, omitted};
    }

    void note(std::string subject, Fit fit, Omissions omitted) {
        if (fit != Fit::exact) subject += " that nearly add up";
        for (const auto& [count, list] :
             {std::pair(omitted.noisy, &noisy_), std::pair(omitted.cut_short, &cut_short_)}) {
            if (count > 0 && list->find(subject) == std::string::npos)
                list->append(list->empty() ? "" : "; ").append(subject);
        }
    }

    void give_up_bound() { verdicts_.bound += std::ranges::count(verdicts_.free, 1) / 2; }

    void match_references() {
        {
            ChargedCounter counter("references", budget_);
            links_.emplace(book_, counter);
        }
        std::array<int64_t, 2> made{};
        for (const Tier tier : {Tier::long_number, Tier::short_number}) {
            match_references(tier, Fit::exact);
            std::ranges::for_each(inexact_, [&](Fit fit) { match_references(tier, fit); });
            made[static_cast<size_t>(tier)] = std::ssize(verdicts_.matches) - made[0];
        }
        find_discrepancies(made);
        match_references(Tier::word, Fit::exact);
    }

    void match_references(Tier tier, Fit fit) {
        const auto make = [&](const Scene& scene) { return make_references(scene, *links_, tier); };
        note(tier == Tier::word ? "lines with a word in common" : "lines with a number in common", fit,
             pass("references", fit, turn_, make).omitted);
    }

    // `made` counts the matches of each tier of numbers. Those that seldom lead to one are shared by accident, and so
    // are no reason to hold a line back.
    void find_discrepancies(std::array<int64_t, 2> made) {
        ChargedCounter counter("references", budget_, turn_);
        std::vector<Lines> sets;
        const auto is_far = [&](const Lines& lines) {
            const auto [left, right] = book_.sums_of(lines).of;
            return !is_near(right, left);
        };
        for (const Tier tier : {Tier::long_number, Tier::short_number}) {
            std::vector<Lines> found = links_->sets({book_, verdicts_.free, Fit::exact, false, counter}, tier);
            const int64_t failed = std::ranges::count_if(found, is_far) - std::ranges::count_if(sets, is_far);
            const int64_t added_up = made[static_cast<size_t>(tier)];
            if (failed >= tuning::kFewestDistrusted && added_up * tuning::kTrustedShare < added_up + failed) {
                notes_.emplace_back(
                    "Most lines with a number in common do not add up, so that was taken for an accident.");
                break;
            }
            sets = std::move(found);
        }
        for (const Lines& lines : sets) {
            if (book_.is_rejected(lines)) continue;
            const auto at = static_cast<int32_t>(verdicts_.rivals.size());
            std::ranges::for_each(lines, [&](int32_t line) { verdicts_.discrepancy_of[line] = at; });
            verdicts_.rivals.push_back({lines, links_->reason(lines)});
        }
    }

    void match_lots(const char* name, const char* subject, Fit fit, std::initializer_list<Lot> kinds) {
        const auto make = [&](const Scene& scene) {
            Sources sources;
            for (const Lot kind : kinds) {
                sources.push_back(make_lots(scene, kind, kLeft));
                if (kind != Lot::pair) sources.push_back(make_lots(scene, kind, kRight));
            }
            return sources;
        };
        note(subject, fit, pass(name, fit, turn_, make).omitted);
    }

    void match_groups(Fit fit) {
        Omissions earlier;  // Only the smallest size with each is noted.
        for (int64_t size = 3; size <= records_.ledger.max_size; ++size) {
            const auto [work, has_tried, omitted] =
                pass("groups", fit, search_turn_ / 3 * 2, [&](const Scene& scene) { return make_groups(scene, size); });
            search_turn_ -= work;
            note("groups of " + std::to_string(size) + (size < records_.ledger.max_size ? " lines or more" : " lines"),
                 fit, {earlier.noisy > 0 ? 0 : omitted.noisy, earlier.cut_short > 0 ? 0 : omitted.cut_short});
            earlier = {earlier.noisy + omitted.noisy, earlier.cut_short + omitted.cut_short};
            // Larger groups would have too few lines in reach, or be noise all the more, or find no turn left.
            if (omitted.cut_short > 0 && !has_tried) give_up_bound();
            if (!has_tried) break;
        }
        if (book_.has_keys()) note("whole keys", fit, pass("batches", fit, turn_, make_whole_keys).omitted);
    }

    // Of the matches without a rival it settles the likeliest, for as long as few of them are expected to be false.
    void settle() {
        std::vector<Verdicts::Made*> order;
        for (Verdicts::Made& made : verdicts_.matches) {
            if (made.claim.rival < 0) order.push_back(&made);
        }
        std::ranges::sort(order, {}, [](const Verdicts::Made* made) { return std::pair(made->chance, made); });
        double expected = 0;
        size_t count = 0;
        for (size_t at = 0; at < order.size(); ++at) {
            expected += order[at]->chance;
            if (order[at]->chance > tuning::kMostChance && book_.size() > tuning::kShortLedger) break;
            if (expected <= bearable_mistakes(static_cast<int64_t>(at) + 1, std::ssize(verdicts_.matches)))
                count = at + 1;
        }
        std::ranges::for_each(std::span(order).first(count),
                              [](Verdicts::Made* made) { made->claim.is_settled = true; });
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
        // A bound that the passes did not meet must not meet the matches by being cut down.
        const int64_t most = std::max<int64_t>(book_.size() / 2, std::ssize(verdicts_.matches) + 1);
        report.bound = std::ssize(records_.accepted) + std::min(verdicts_.bound, most);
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
    std::optional<Links> links_;
    std::vector<std::string> notes_;
    std::string noisy_;  // this and the next: the subjects of such passes
    std::string cut_short_;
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
