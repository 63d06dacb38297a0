#include "reconcile/evidence/pass.hpp"

#include <algorithm>

#include "reconcile/evidence/chance.hpp"
#include "reconcile/evidence/choice.hpp"
#include "reconcile/evidence/tuning.hpp"

namespace kss::reconciling::evidence {
namespace {

class Pass {
public:
    Pass(const Scene& scene, const Sources& sources, const Techniques& techniques, Verdicts& verdicts)
        : scene_(scene),
          book_(scene.book),
          counter_(scene.counter),
          sources_(sources),
          techniques_(techniques),
          verdicts_(verdicts) {}

    Omissions run() {
        list();
        if (!candidates_.empty()) {
            choose_greedily();
            if (scene_.judges_chance) judge_chance();
            if (drop_noise()) choose_greedily();
            if (is_premature()) return {};
            note_sharing();
            pack();
            serve_crowded();
            note_unlisted();
            record();
        }
        verdicts_.bound += omissions_.cut_short;
        return omissions_;
    }

private:
    struct Candidate {
        Lines lines;
        uint64_t hash;
        int32_t lead;
        int32_t split;           // the discrepancy of which it takes only a part, or -1
        bool is_chosen = false;  // for now
        int32_t as_rival = -1;   // its place among the rivals, once it is one
    };
    // An anchor that has candidates.
    struct Lead {
        Source* source;
        int32_t anchor;
        Window listed;  // its candidates
        bool is_crowded;
        int32_t choice = -1;  // its chosen candidate
        double chance = 0;
        bool is_noise = false;
    };

    // Searches from an anchor, within its part of the turn.
    Step search(Source& source, int32_t anchor, const Flags& open, int64_t anchors_left, const Source::Visit& visit) {
        if (counter_.turn_over()) return Step::paused;
        WorkCounter own =
            counter_.for_step(counter_.turn_left() / std::max<int64_t>(anchors_left / tuning::kAnchorShares, 2));
        const Step step = source.find(anchor, open, own, [&](LineSpan lines) {
            own.spend(30 + 20 * std::ssize(lines));  // which also keeps the memory for candidates in check
            if (!book_.is_rejected(lines)) return visit(lines);
            is_greedy_whole_ = false;
            return true;
        });
        counter_.spend(own.spent());
        return step;
    }

    [[nodiscard]] int32_t split_by(LineSpan lines) const {
        for (const int32_t line : lines) {
            const int32_t at = verdicts_.discrepancy_of[line];
            if (at >= 0 && !std::ranges::includes(lines, verdicts_.rivals[at].lines)) return at;
        }
        return -1;
    }

    int32_t add_candidate(LineSpan lines, int64_t lead) {
        candidates_.push_back(
            {{lines.begin(), lines.end()}, hash_of(lines), static_cast<int32_t>(lead), split_by(lines)});
        return static_cast<int32_t>(candidates_.size() - 1);
    }

    void list() {
        int64_t anchors_left = 0;
        for (const auto& source : sources_) {
            anchors_left += std::ssize(source->anchors);
            omissions_.cut_short += source->unsearched;
        }
        const int64_t most =
            techniques_.uses("evidence.long_lists")
                ? std::clamp(tuning::kMostListed / (anchors_left + 1), tuning::kShortestList, tuning::kLongestList)
                : 1;
        for (const auto& source : sources_) {
            source->restart();
            for (const int32_t anchor : source->anchors) {
                const int64_t first = std::ssize(candidates_);
                const Step step = search(*source, anchor, scene_.free, anchors_left--, [&](LineSpan lines) {
                    return add_candidate(lines, std::ssize(leads_)) - first < most;
                });
                if (step == Step::paused) {  // What it found may have rivals that it did not.
                    candidates_.resize(first);
                    ++omissions_.cut_short;
                } else if (std::ssize(candidates_) > first) {
                    leads_.push_back({source.get(), anchor, {first, std::ssize(candidates_) - 1}, step == Step::found});
                }
            }
            omissions_.noisy += source->hopeless;
        }
    }

    void choose(int32_t at) {
        Candidate& candidate = candidates_[at];
        for (const int32_t line : candidate.lines) {
            KSS_CHECK(open_[line]);
            open_[line] = 0;
        }
        candidate.is_chosen = true;
        leads_[candidate.lead].choice = at;
    }

    void unchoose(int32_t at) {
        Candidate& candidate = candidates_[at];
        for (const int32_t line : candidate.lines) {
            open_[line] = 1;
        }
        candidate.is_chosen = false;
        leads_[candidate.lead].choice = -1;
    }

    [[nodiscard]] bool is_open(const Candidate& candidate) const {
        return std::ranges::all_of(candidate.lines, [&](int32_t line) { return open_[line]; });
    }

    void restart() const {
        std::ranges::for_each(sources_, [](const auto& source) { source->restart(); });
    }

    // Each anchor in turn takes its first open candidate.
    void choose_greedily() {
        open_ = scene_.free;
        std::ranges::for_each(candidates_, [](Candidate& each) { each.is_chosen = false; });
        restart();
        for (int64_t at = 0; at < std::ssize(leads_); ++at) {
            Lead& lead = leads_[at];
            lead.choice = -1;
            for (int64_t each = lead.listed.low; each <= lead.listed.high && !lead.is_noise; ++each) {
                counter_.spend(10);
                if (candidates_[each].split < 0 && is_open(candidates_[each])) choose(static_cast<int32_t>(each));
            }
            serve(at);
        }
    }

    void serve(int64_t at) {
        const Lead& lead = leads_[at];
        if (!lead.is_crowded || lead.is_noise || !open_[lead.anchor]) return;
        if (lead.source->has_only_pairs && verdicts_.discrepancy_of[lead.anchor] >= 0) return;
        const Step step = search(*lead.source, lead.anchor, open_, std::ssize(leads_) - at, [&](LineSpan lines) {
            if (split_by(lines) < 0) choose(add_candidate(lines, at));
            return lead.choice < 0;
        });
        is_greedy_whole_ &= step != Step::paused;
        omissions_.cut_short += step == Step::paused ? 1 : 0;
    }

    void serve_crowded() {
        restart();
        for (int64_t at = 0; at < std::ssize(leads_); ++at) {
            serve(at);
        }
    }

    void judge_chance() {
        for (auto first = leads_.begin(); first != leads_.end();) {
            const Source& source = *first->source;
            std::vector<Hit> hits;
            for (auto lead = first; lead != leads_.end() && lead->source == &source; ++lead) {
                hits.push_back({lead->anchor, candidates_[lead->choice >= 0 ? lead->choice : lead->listed.low].lines,
                                lead->choice >= 0, lead->listed.high - lead->listed.low + 1, variety_of(*lead)});
            }
            for (const double chance : chances_of(scene_, source, hits)) {
                first++->chance = chance;
            }
        }
    }

    // The number of its candidates that differ in their amounts.
    [[nodiscard]] int64_t variety_of(const Lead& lead) const {
        if (lead.listed.low == lead.listed.high) return 1;
        std::vector<uint64_t> hashes;
        for (int64_t at = lead.listed.low; at <= lead.listed.high; ++at) {
            hashes.push_back(0);
            for (const int32_t line : candidates_[at].lines) {
                hashes.back() += scramble(book_[line].amount);
            }
        }
        std::ranges::sort(hashes);
        return std::ranges::unique(hashes).begin() - hashes.begin();
    }

    bool drop_noise() {
        const auto is_noisy = [](const Lead& lead) {
            return lead.source->is_ever_noise && lead.chance > tuning::kNoise;
        };
        const int64_t count = std::ranges::count_if(leads_, is_noisy);
        if (count == 0 || count + omissions_.noisy < tuning::kFewestNoisy) return false;
        omissions_.noisy += count;
        std::ranges::for_each(leads_, [&](Lead& lead) { lead.is_noise = is_noisy(lead); });
        return true;
    }

    // Where the full fee is not the custom, it is no better evidence than any part of it, and is left to that pass.
    [[nodiscard]] bool is_premature() const {
        return scene_.judges_chance && scene_.fit == Fit::full_fee &&
               std::ranges::count_if(leads_, [](const Lead& each) { return each.choice >= 0; }) <
                   tuning::kFewestFullFees;
    }

    // Notes the first two different candidates of each line.
    void note(int32_t at) {
        for (const int32_t line : candidates_[at].lines) {
            auto& [first, second] = sharing_[line];
            if (first < 0) first = at;
            if (second < 0 && candidates_[first].hash != candidates_[at].hash) second = at;
        }
    }

    void note_sharing() {
        sharing_.assign(book_.size(), {-1, -1});
        for (int32_t at = 0; at < std::ssize(candidates_); ++at) {
            if (!leads_[candidates_[at].lead].is_noise) note(at);
        }
        noted_ = std::ssize(candidates_);
    }

    // Another candidate that holds the line, or -1.
    [[nodiscard]] int32_t other_than(const Candidate& candidate, int32_t line) const {
        const auto [first, second] = sharing_[line];
        return first >= 0 && candidates_[first].hash != candidate.hash ? first : second;
    }

    [[nodiscard]] bool is_contested(const Candidate& candidate) const {
        return std::ranges::any_of(candidate.lines, [&](int32_t line) { return other_than(candidate, line) >= 0; });
    }

    // Improves on the greedy choice, and bounds the matches that any choice could have.
    void pack() {
        std::vector<int32_t> columns;
        int64_t entries = 0;
        for (int32_t at = 0; at < std::ssize(candidates_); ++at) {
            const Candidate& candidate = candidates_[at];
            const Lead& lead = leads_[candidate.lead];
            const bool may_be_made = !lead.is_noise && candidate.split < 0 && (!lead.is_crowded || candidate.is_chosen);
            if (!may_be_made || !is_contested(candidate)) continue;
            columns.push_back(at);
            entries += std::ssize(candidate.lines);
        }
        const auto count_chosen = [&] {
            return std::ranges::count_if(columns, [&](int32_t at) { return candidates_[at].is_chosen; });
        };
        const bool is_greedy_best = is_greedy_whole_ && std::ranges::all_of(sources_, &Source::is_greedy_best);
        const bool keeps_greedy =
            is_greedy_best && std::ranges::all_of(columns, [&](int32_t at) { return has_key(candidates_[at]); });
        int64_t bound = kHuge;
        const bool is_affordable =
            entries <= tuning::kMostPacked * std::max<int64_t>(book_.size(), tuning::kMostListed);
        if (!keeps_greedy && !columns.empty() && is_affordable) within_memory([&] { bound = pack(columns); });
        const bool is_complete =
            std::ranges::none_of(leads_, [](const Lead& each) { return each.is_crowded && !each.is_noise; });
        if (is_greedy_best || (is_complete && (columns.empty() || bound == count_chosen()))) return;
        is_unproved_ = true;
    }

    [[nodiscard]] bool has_key(const Candidate& candidate) const { return book_.key_of(candidate.lines) != kNoKey; }

    // Returns the most of these candidates that can be made.
    int64_t pack(std::span<const int32_t> columns) {
        std::vector<Option> options;
        options.reserve(columns.size());
        for (const int32_t at : columns) {
            options.push_back({candidates_[at].lines, candidates_[at].is_chosen});
        }
        const Packed packed = choose_most(scene_, options, techniques_);
        if (packed.solution.matches >= std::ranges::count_if(options, &Option::is_greedy_choice)) {
            for (const int32_t at : columns) {
                if (candidates_[at].is_chosen) unchoose(at);
            }
            for (const Use& use : packed.solution.uses) {
                choose(columns[use.id]);
            }
        }
        return packed.bound;
    }

    // A line may also be in a candidate that a crowded anchor did not list.
    void note_unlisted() {
        for (; noted_ < std::ssize(candidates_); ++noted_) {
            note(static_cast<int32_t>(noted_));
        }
        Flags wanted = scene_.free;  // A pair is sought only for a line that does not have two candidates yet.
        restart();
        for (int64_t at = 0; at < std::ssize(leads_); ++at) {
            const Lead& lead = leads_[at];
            if (!lead.is_crowded || lead.is_noise) continue;
            const int64_t sharers = lead.source->has_only_pairs ? 1 : std::ssize(leads_) - at;
            const Step step = search(*lead.source, lead.anchor, wanted, sharers, [&](LineSpan lines) {
                const auto lacks_rival = [&](int32_t line) { return sharing_[line][1] < 0; };
                if (std::ranges::any_of(lines, lacks_rival)) note(add_candidate(lines, at));
                for (const int32_t line : lead.source->has_only_pairs ? lines : LineSpan()) {
                    wanted[line] = lacks_rival(line);
                }
                return true;
            });
            omissions_.cut_short += step == Step::paused ? 1 : 0;
        }
    }

    [[nodiscard]] std::string reason_for(const Candidate& candidate) const {
        std::string reason = leads_[candidate.lead].source->reason(candidate.lines);
        if (scene_.fit == Fit::exact) return reason;
        const Sums sums = book_.sums_of(candidate.lines);
        if (book_.fits(sums, Fit::full_fee)) return reason + ", less the fee";
        const auto [left, right] = sums.of;
        return reason + (std::abs(left - right) <= book_.records().ledger.tolerance ? ", within the tolerance"
                                                                                    : ", within the fee");
    }

    int32_t as_rival(int32_t at) {
        Candidate& candidate = candidates_[at];
        if (candidate.as_rival < 0) {
            candidate.as_rival = static_cast<int32_t>(verdicts_.rivals.size());
            verdicts_.rivals.push_back({candidate.lines, reason_for(candidate)});
        }
        return candidate.as_rival;
    }

    void record() {
        // Against a reference, a match is made only if nothing else speaks against it.
        for (int32_t at = 0; at < std::ssize(candidates_); ++at) {
            const Candidate& candidate = candidates_[at];
            const Lead& lead = leads_[candidate.lead];
            if (candidate.split < 0 || lead.chance > tuning::kMostChance) continue;
            if (!is_contested(candidate) && is_open(candidate)) choose(at);
        }
        Flags is_counted(book_.size());
        for (const Lead& lead : leads_) {
            // No choice has more matches than anchors.
            const bool may_gain = is_unproved_ && !lead.is_noise && !std::exchange(is_counted[lead.anchor], 1);
            verdicts_.bound += may_gain || (!is_unproved_ && lead.choice >= 0) ? 1 : 0;
            if (lead.choice < 0) continue;
            const Candidate& candidate = candidates_[lead.choice];
            int32_t rival = candidate.split;
            for (const int32_t line : candidate.lines) {
                if (rival < 0) rival = verdicts_.rival_of[line];
                if (rival < 0 && other_than(candidate, line) >= 0) rival = as_rival(other_than(candidate, line));
            }
            verdicts_.matches.push_back(
                {{candidate.lines, reason_for(candidate), false, rival}, lead.chance, candidate.split >= 0});
        }
        for (int32_t line = 0; line < book_.size(); ++line) {
            if (open_[line] && verdicts_.rival_of[line] < 0 && sharing_[line][0] >= 0) {
                verdicts_.rival_of[line] = as_rival(sharing_[line][0]);
            }
        }
        verdicts_.free = open_;
    }

    const Scene& scene_;
    const Book& book_;
    WorkCounter& counter_;
    const Sources& sources_;
    const Techniques& techniques_;
    Verdicts& verdicts_;

    std::vector<Candidate> candidates_;
    std::vector<Lead> leads_;  // by source
    Flags open_;               // the free lines that no chosen candidate has
    std::vector<std::array<int32_t, 2>> sharing_;
    int64_t noted_ = 0;            // the candidates that `sharing_` has seen
    bool is_greedy_whole_ = true;  // No candidate was rejected, and no anchor's turn ended.
    bool is_unproved_ = false;
    Omissions omissions_;
};

}  // namespace

Omissions run_pass(const Scene& scene, const Sources& sources, const Techniques& techniques, Verdicts& verdicts) {
    return Pass(scene, sources, techniques, verdicts).run();
}

}  // namespace kss::reconciling::evidence
