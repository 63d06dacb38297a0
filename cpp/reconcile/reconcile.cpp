#include "reconcile/reconcile.hpp"

#include "reconcile/attempt.hpp"
#include "reconcile/lines/ambiguity.hpp"
#include "reconcile/lines/counting.hpp"
#include "reconcile/lines/greedy.hpp"
#include "reconcile/listing.hpp"
#include "reconcile/set_packing/set_packer.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

int64_t bound_by_lines(const Ledger& ledger) {
    const int64_t lines = std::ssize(ledger.values);
    return ledger.two_sided ? std::min(ledger.left_lines, lines - ledger.left_lines) : lines / 2;
}

class Reconciler {
public:
    Reconciler(const Ledger& ledger, const Options& options, Budget& budget, const Techniques& techniques,
               std::span<const Match> known)
        : options_(options),
          known_(known),
          budget_(budget),
          techniques_(techniques),
          classes_(ledger, techniques.uses("reconcile.equal_lines"), budget),
          counting_(classes_),
          ambiguity_(classes_),
          listing_(classes_, techniques.uses("reconcile.minimal_matches"), known, budget),
          bound_(bound_by_lines(ledger)) {}

    Reconciliation run() {
        bool is_finished = false;
        const bool is_in_time = within_limits([&] { is_finished = within_memory([&] { run_rounds(); }); });
        if (!is_finished) take_packing();
        // Only a lack of memory or the limit on branching leaves the proof open with time to spare.
        if (is_in_time && !is_proved() && !is_close_enough()) budget_.stats().of("packing").counts = {{"gave_up", 1}};
        budget_.stats().of("listing").counts = {{"size", listing_.size()}, {"matches", listing_.matches()}};
        return {matches_of_best(), bound_};
    }

private:
    void run_rounds() {
        const int64_t lines = std::ssize(classes_.ledger().values);
        // Without long turns, the first rounds interrupt every step, even on the small ledgers of the tests.
        const int64_t first_turn =
            techniques_.uses("reconcile.long_turns") ? tuning::kFirstTurn + tuning::kFirstTurnPerLine * lines : 8;
        tighten(0);
        start_greedily(first_turn);
        int rounds_left = tuning::kRoundsWithoutMemory;
        for (int64_t turn = first_turn; !is_close_enough(); turn = saturating_mul(turn, tuning::kTurnGrowth)) {
            for (int64_t left = turn; wants_larger_matches() && list_next_size(left);) {
                renew_packer();
                take_packing();
            }
            const bool lacks_sizes = !is_proved() && wants_larger_matches();
            if (lacks_sizes && packer_) packer_->explore(turn / tuning::kMinorShare);
            if (lacks_sizes) extend_packing(turn / tuning::kMinorShare);
            examine(turn / tuning::kMinorShare);
            if (packer_ && !is_close_enough()) packer_->advance(lacks_sizes ? turn / tuning::kMinorShare : turn);
            take_packing();
            if (is_proved()) break;
            extend_packing(turn);
            const bool is_stuck = packed_size_ >= classes_.largest_match() && !(packer_ && packer_->is_open());
            if (is_stuck || (!has_memory_ && rounds_left-- == 0)) break;
        }
        examine(kHuge);
    }

    // Exact pairs first give the smaller differences, but may give fewer pairs.
    void start_greedily(int64_t turn) {
        if (!techniques_.uses("reconcile.greedy")) return;
        const int64_t tolerance = classes_.ledger().tolerance;
        improve_greedily({}, kHuge, [&](Answer& answer, WorkCounter& counter) {
            add_greedily(classes_, 2, 0, answer, counter);
            if (tolerance > 0) add_greedily(classes_, 2, tolerance, answer, counter);
        });
        const auto add_pairs = [&](Answer& answer, WorkCounter& counter) {
            add_greedily(classes_, 2, tolerance, answer, counter);
        };
        if (tolerance > 0) improve_greedily({}, kHuge, add_pairs);
        examine(turn / tuning::kMinorShare);
        extend(best_, 3, turn / tuning::kMinorShare);
        examine(turn / tuning::kMinorShare);
    }

    void extend_packing(int64_t turn) {
        extend(packer_ ? listing_.answer_of(packer_->result().solution) : Answer(), packed_size_ + 1, turn);
    }

    // Adds matches of this size and larger ones.
    void extend(Answer start, int64_t size, int64_t turn) {
        if (!techniques_.uses("reconcile.greedy") || is_proved() || size > classes_.largest_match()) return;
        improve_greedily(std::move(start), turn, [&](Answer& answer, WorkCounter& counter) {
            for (; size <= classes_.largest_match() && !counter.turn_over(); ++size) {
                const Cost cost = classes_.cost_of(answer);
                if (cost.matches() == bound_ || cost.lines + size > std::ssize(classes_.ledger().values)) return;
                add_greedily(classes_, size, classes_.ledger().tolerance, answer, counter);
            }
        });
    }

    // Offers what `add` makes of the answer, even if it is stopped.
    void improve_greedily(Answer answer, int64_t turn, const std::function<void(Answer&, WorkCounter&)>& add) {
        within_limits([&] {
            ChargedCounter counter("greedy", budget_, turn);
            add(answer, counter);
        });
        offer(std::move(answer), "greedy");
        check_limits(budget_);
    }

    // Once the number of matches is proved, a larger match is of use only if it can leave the answer as few lines.
    [[nodiscard]] bool wants_larger_matches() const {
        if (!has_memory_ || listing_.size() >= classes_.largest_match()) return false;
        if (bound_ == 0 || is_close_enough()) return false;
        if (!is_proved() || !techniques_.uses("reconcile.counting")) return true;
        return counting_.fewest_lines(bound_ - 1) + listing_.size() + 1 <= cost_.lines;
    }

    bool list_next_size(int64_t& turn) {
        bool is_listed = false;
        has_memory_ = within_memory([&] { is_listed = listing_.advance(turn); });
        return is_listed;
    }

    // Starts a new packer if more matches are listed.
    void renew_packer() {
        const bool has_more = listing_.matches() > packed_matches_;
        has_memory_ = !has_more || within_memory([&] {
            const Random random(options_.chance.seed);
            packer_ = std::make_unique<SetPacker>(listing_.sets(best_), techniques_, random, budget_);
        });
        if (!has_memory_) return;
        packed_matches_ = listing_.matches();
        packed_size_ = listing_.size();
    }

    void take_packing() {
        const Packed packed = packer_ ? packer_->result() : Packed{};
        offer(listing_.answer_of(packed.solution), "packing");
        tighten(packed.bound);
    }

    void examine(int64_t turn) { ambiguity_.examine(best_, turn, budget_); }

    void offer(Answer answer, const char* engine) {
        const Cost cost = classes_.cost_of(answer);
        KSS_CHECK(cost.matches() <= bound_);
        if (cost >= cost_) return;
        cost_ = cost;
        best_ = std::move(answer);
        budget_.stats().record(engine, Finding::Kind::answer, Score{cost.matches()});
        budget_.report_scores(Score{cost_.matches()}, Score{bound_});
    }

    // `packed` bounds the matches of up to packed_size_ lines.
    void tighten(int64_t packed) {
        if (packed_size_ > 1) counting_.limit(packed_size_, packed);
        const bool is_complete = packed_size_ >= classes_.largest_match();
        if (techniques_.uses("reconcile.counting")) bound_ = std::min(bound_, counting_.most_matches());
        const bool by_packing = is_complete && packed < bound_;
        if (by_packing) bound_ = packed;
        KSS_CHECK(bound_ >= cost_.matches());
        KSS_ASSERT(bound_ >= std::ssize(known_) && counting_.fewest_lines(cost_.matches()) <= cost_.lines);
        budget_.stats().record(by_packing ? "packing" : "counting", Finding::Kind::bound, Score{bound_});
        budget_.report_scores(Score{cost_.matches()}, Score{bound_});
    }

    [[nodiscard]] bool is_proved() const { return cost_.matches() == bound_; }
    [[nodiscard]] bool is_close_enough() const {
        return !is_proved() && options_.is_close_enough(Score{cost_.matches()}, Score{bound_});
    }

    // Among equal lines, the earlier ones go to the cheaper matches.
    [[nodiscard]] std::vector<Match> matches_of_best() const {
        std::vector<std::pair<Cost, int64_t>> order;
        for (const ClassMatch& match : best_) {
            order.emplace_back(classes_.cost_of_match(match.classes), std::ssize(order));
        }
        std::ranges::sort(order);
        std::vector<int32_t> used(classes_.size());
        std::vector<Match> by_first_line(classes_.ledger().values.size());
        for (const auto& [cost, at] : order) {
            const ClassMatch& chosen = best_[at];
            Match match{chosen.classes, !ambiguity_.is_certain(chosen)};
            for (int32_t time = 0; time < chosen.times; ++time) {
                for (size_t member = 0; member < match.lines.size(); ++member) {
                    match.lines[member] = classes_.line(chosen.classes[member], used[chosen.classes[member]]++);
                }
                std::ranges::sort(match.lines);
                by_first_line[match.lines.front()] = match;
            }
        }
        std::erase_if(by_first_line, [](const Match& match) { return match.lines.empty(); });
        return by_first_line;
    }

    const Options& options_;
    std::span<const Match> known_;
    Budget& budget_;
    const Techniques& techniques_;
    Classes classes_;
    CountingBound counting_;
    Ambiguity ambiguity_;
    Listing listing_;
    std::unique_ptr<SetPacker> packer_;
    int64_t packed_size_ = 1;  // the packer has all matches of up to this many lines
    int64_t packed_matches_ = 0;
    bool has_memory_ = true;

    Answer best_;
    Cost cost_;
    int64_t bound_;
};

}  // namespace

Reconciliation reconcile(const Ledger& ledger, const Options& options, Budget& budget, std::span<const Match> known) {
    validate(ledger);
    const Features features = ledger.features();
    budget.switches().require("reconcile", features, "reconcile cannot solve");
    const Techniques techniques = budget.switches().allow(features);
    Reconciliation answer{{}, bound_by_lines(ledger)};
    try {
        answer = Reconciler(ledger, options, budget, techniques, known).run();
    } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): a limit came while the lines were being sorted.
    }
    check(ledger, answer);
    budget.report_scores(Score{std::ssize(answer.matches)}, Score{answer.bound});
    return answer;
}

}  // namespace kss::reconciling
