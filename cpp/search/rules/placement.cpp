#include "search/rules/placement.hpp"

#include <algorithm>

#include "search/exact/plain_goal_search.hpp"
#include "search/rules/narrowing.hpp"

namespace kss {
namespace {

// It may take this much under any limit, so that small problems are always settled.
constexpr int64_t kLeastPlacementBytes = 1'000'000;
// Beyond this, setting it up could not be paused for too long, and it would hardly finish one descent.
constexpr int64_t kMostPlacementBytes = 100'000'000;

class Placement final : public ExactSearch {
public:
    Placement(const GoalWindows& windows, Branching branching)
        : instance_(windows.instance),
          branching_(branching),
          domains_(*instance_),
          narrowing_(*instance_, domains_.tallies()) {
        narrowing_.set_goal(windows);
        const std::vector<int64_t>& values = instance_->problem.values;
        const int64_t largest = values.empty() ? 1 : std::max({values.front(), -values.back(), int64_t{1}});
        for (int32_t run = 0; run < instance_->runs(); ++run) {
            run_of_.insert(run_of_.end(), instance_->run_length(run), run);
            urgency_.push_back(static_cast<double>(std::abs(instance_->run_value(run))) / static_cast<double>(largest));
        }
        for (int32_t kind = 0; kind < instance_->kinds(); ++kind) {
            kind_of_.insert(kind_of_.end(), instance_->kind_count(kind), kind);
        }
    }

    Step run(int64_t /*memory_bytes*/, WorkCounter& counter) override {
        while (!counter.turn_over()) {
            if (!is_open_ && !back_up()) return Step::exhausted;
            is_open_ = is_open_ && domains_.settle();
            const size_t before = domains_.mark();
            is_open_ = is_open_ && narrowing_.narrow(domains_, counter);
            if (!is_open_ || domains_.mark() != before) continue;
            is_open_ = is_in_order(counter);
            if (!is_open_) continue;
            if (domains_.all().candidates > 0) {
                decide(branching_ == Branching::by_item ? choose_item(counter) : choose_group());
                continue;
            }
            is_open_ = false;
            counter.spend(20 * (instance_->items() + instance_->groups()));
            const Problem& problem = instance_->problem;
            if (beats(problem.objective, evaluate(problem, answer()), narrowing_.goal())) return Step::found;
        }
        return Step::paused;
    }

    [[nodiscard]] Assignment answer() const override {
        Assignment assignment(instance_->items());
        for (int32_t item = 0; item < instance_->items(); ++item) {
            assignment[item] = domains_.group_of(item) == domains_.unused() ? kUnused : domains_.group_of(item);
        }
        return assignment;
    }

    void tighten_goal(const GoalWindows& windows) override { narrowing_.set_goal(windows); }
    [[nodiscard]] bool depends_on_goal() const override { return false; }

    // The copy takes the second branch of the earliest decision that still has one.
    std::unique_ptr<ExactSearch> split(int64_t memory_bytes) override {
        const auto open = std::ranges::find(decisions_, false, &Decision::is_given_away);
        if (open == decisions_.end() || 2 * Domains::bytes_for(*instance_) > memory_bytes) return nullptr;
        auto other = std::make_unique<Placement>(*this);
        other->decisions_.assign(1, *open);
        other->is_open_ = false;
        open->is_given_away = true;
        return other;
    }

private:
    struct Decision {
        int32_t item;
        int32_t group;
        size_t mark = 0;
        bool is_given_away = false;
    };

    void decide(Decision decision) {
        decision.mark = domains_.mark();
        decisions_.push_back(decision);
        is_open_ = domains_.place(decision.item, decision.group) && domains_.settle();
        if (is_open_) return;
        // The rules alone have failed, so these two items are likely to do so again.
        urgency_[run_of_[decision.item]] += 1;
        urgency_[run_of_[domains_.stranded()]] += 1;
    }

    // Takes the second branch of the latest decision. False if there is none left.
    bool back_up() {
        while (!decisions_.empty() && decisions_.back().is_given_away) {
            decisions_.pop_back();
        }
        if (decisions_.empty()) return false;
        const auto [item, group, mark, is_given_away] = decisions_.back();
        decisions_.pop_back();
        domains_.undo_to(mark);
        const bool is_empty = group != domains_.unused() && domains_.column(group).size == 0;
        const int32_t first = is_empty ? instance_->kind_start[kind_of_[group]] : group;
        const int32_t end = is_empty ? instance_->kind_start[kind_of_[group] + 1] : group + 1;
        const int32_t run = run_of_[item];
        is_open_ = true;
        for (int32_t other = first; other < end; ++other) {
            if (other != group && domains_.column(other).size > 0) continue;
            for (int32_t twin = instance_->run_start[run]; twin < instance_->run_start[run + 1] && is_open_; ++twin) {
                is_open_ = domains_.forbid(twin, other);
            }
        }
        return true;
    }

    [[nodiscard]] int32_t first_open_group() const {
        int32_t group = 0;
        while (group < instance_->groups() && domains_.column(group).candidates == 0) {
            ++group;
        }
        return group;
    }

    [[nodiscard]] Decision choose_group() const {
        Decision decision{0, first_open_group()};
        domains_.from_largest(decision.group, [&](int32_t item) {
            decision.item = item;
            return false;
        });
        return decision;
    }

    // The item goes first where it costs least, and then where the sum lacks most.
    Decision choose_item(WorkCounter& counter) const {
        int32_t item = -1;
        for (int32_t other = 0; other < instance_->items(); ++other) {
            if (domains_.group_of(other) != Domains::kUndecided) continue;
            if (item < 0 || urgency_[run_of_[other]] * std::min(domains_.choices(item), kFewChoices) >
                                urgency_[run_of_[item]] * std::min(domains_.choices(other), kFewChoices)) {
                item = other;
            }
        }
        counter.spend(3 * instance_->items() + 10 * instance_->groups());
        Decision decision{item, -1};
        std::pair<int64_t, int64_t> best;
        for (int32_t group = 0; group < instance_->groups(); ++group) {
            if (!domains_.is_candidate(item, group)) continue;
            const int64_t lack = saturating_add(middle(narrowing_.sums(group)), -domains_.column(group).sum);
            const std::pair rank(instance_->problem.rules.of(item).cost_in(group),
                                 instance_->problem.values[item] < 0 ? lack : -lack);
            if (decision.group >= 0 && rank >= best) continue;
            decision.group = group;
            best = rank;
        }
        return decision;
    }

    // For every answer once: whether the finished groups of each kind are in descending lexicographic order. The second
    // branch of a decision never forbids such an answer, as its item is the group's largest candidate.
    bool is_in_order(WorkCounter& counter) const {
        if (branching_ != Branching::every_answer || instance_->kinds() == instance_->groups()) return true;
        const int32_t finished = first_open_group();
        std::vector<Pattern> patterns(finished);
        for (int32_t item = 0; item < instance_->items(); ++item) {
            const int32_t group = domains_.group_of(item);
            if (group >= 0 && group < finished) patterns[group].push_back(run_of_[item]);
        }
        counter.spend(5 * instance_->items() + int64_t{50} * finished);
        for (int32_t group = 1; group < finished; ++group) {
            if (kind_of_[group] == kind_of_[group - 1] && lexicographically_above(patterns[group], patterns[group - 1]))
                return false;
        }
        return true;
    }

    static constexpr int32_t kFewChoices = 4;  // a domain with more is no less urgent

    const Instance* instance_;
    Branching branching_;
    Domains domains_;
    Narrowing narrowing_;
    std::vector<int32_t> run_of_;
    std::vector<int32_t> kind_of_;
    std::vector<double> urgency_;  // by run
    std::vector<Decision> decisions_;
    bool is_open_ = true;  // whether the node in hand may still hold an answer
};

template <Branching kBranching>
std::unique_ptr<ExactSearch> placement_by(const GoalWindows& windows) {
    return make_placement_search(windows, kBranching);
}

}  // namespace

bool placement_fits(const Instance& instance, int64_t memory_bytes) {
    return instance.has_rules() &&
           Domains::bytes_for(instance) <= std::clamp(memory_bytes, kLeastPlacementBytes, kMostPlacementBytes);
}

std::unique_ptr<ExactSearch> make_placement_search(const GoalWindows& windows, Branching branching) {
    return std::make_unique<Placement>(windows, branching);
}

std::unique_ptr<Engine> make_item_placement(const EngineContext& context) {
    return make_plain_goal_search(context, Goals::improving, placement_by<Branching::by_item>);
}

std::unique_ptr<Engine> make_group_placement(const EngineContext& context) {
    return make_plain_goal_search(context, Goals::weakening, placement_by<Branching::by_group>);
}

}  // namespace kss
