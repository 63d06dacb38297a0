// What is known so far: the best answer, and the bound, which is the best score that has not been ruled out.
//
// Engines improve it in two ways. They offer answers, which a derived class checks, so a faulty engine cannot plant a
// wrong one. And they refute goals, which cannot be checked: every proof rests on those calls. But an answer and a
// refutation that contradict each other throw AssertionFailure, in whichever order they come.
#pragma once

#include <memory>

#include "core/assert.hpp"
#include "core/model.hpp"

namespace kss {

// What made an advance, as Outcome::method reports it.
enum class Source : std::uint8_t { presolve, construction, search, first_repeat, bellman };

constexpr const char* name_of(Source source) {
    return std::array{"presolve", "construction", "search", "first_repeat", "bellman"}[static_cast<size_t>(source)];
}

// `Value` is the type of a score. As a goal, no value means that any answer will do.
template <class Answer, class Value>
class Incumbent {
public:
    using Optional = std::optional<Value>;

    // Takes over whatever `other` knows better.
    void merge(const Incumbent& other) {
        if (beats(other.best_, best_)) keep(other.best_, other.answer_, other.source_);
        const Optional goal = other.infeasible_ ? Optional() : other.bound_;
        if (refuted(goal)) return;
        rule_out(goal, other.bound_source_);
        source_ = other.source_;
    }

    // The best answer is proved optimal, or there is proved to be none.
    [[nodiscard]] bool settled() const { return infeasible_ || (best_ && !beats(bound_, best_)); }
    [[nodiscard]] bool infeasible() const { return infeasible_; }
    [[nodiscard]] Status status() const {
        if (settled()) return infeasible_ ? Status::infeasible : Status::optimal;
        return best_ ? Status::feasible : Status::unknown;
    }
    [[nodiscard]] const Optional& best() const { return best_; }
    [[nodiscard]] bool has_answer() const { return answer_ != nullptr; }
    [[nodiscard]] const Answer& answer() const { return *answer_; }
    [[nodiscard]] Value bound() const { return bound_; }
    // What made the last advance of either kind, and what made the last refutation.
    [[nodiscard]] Source source() const { return source_; }
    [[nodiscard]] Source bound_source() const { return bound_source_; }

    [[nodiscard]] bool beats(const Optional& score, const Optional& goal) const {
        return score && (!goal || (maximises_ ? *score > *goal : *score < *goal));
    }
    [[nodiscard]] bool refuted(const Optional& goal) const { return infeasible_ || (goal && !beats(bound_, goal)); }

protected:
    Incumbent(bool maximises, Value bound) : maximises_(maximises), bound_(bound) {}

    // The score must beat the best one. The answer may be null, if it is kept elsewhere.
    void keep(const Optional& score, std::shared_ptr<const Answer> answer, Source source) {
        KSS_CHECK(!infeasible_ && !beats(score, bound_));
        best_ = score;
        answer_ = std::move(answer);
        source_ = source;
    }

    // The goal must not have been refuted before.
    void rule_out(const Optional& goal, Source source) {
        KSS_CHECK(!beats(best_, goal));
        source_ = bound_source_ = source;
        infeasible_ = !goal;
        bound_ = goal.value_or(bound_);
    }

private:
    bool maximises_;
    std::shared_ptr<const Answer> answer_;  // shared, as each turn gets a copy of the state
    Optional best_;
    Value bound_;
    bool infeasible_ = false;
    Source source_ = Source::presolve;
    Source bound_source_ = Source::presolve;
};

}  // namespace kss
