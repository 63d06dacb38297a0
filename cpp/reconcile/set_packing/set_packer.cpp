#include "reconcile/set_packing/set_packer.hpp"

#include "reconcile/attempt.hpp"
#include "reconcile/set_packing/branch_and_cut.hpp"
#include "reconcile/set_packing/dynamic_program.hpp"
#include "reconcile/set_packing/local_search.hpp"
#include "reconcile/set_packing/pair_flow.hpp"
#include "reconcile/set_packing/reduction.hpp"
#include "reconcile/set_packing/relaxation.hpp"
#include "reconcile/set_packing/window_search.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

// In the order of SetPacker::Subsolver.
constexpr std::array kSubsolverNames{"flow",    "dynamic_program", "branch_and_cut",
                                     "windows", "local_search",    "local_search"};

}  // namespace

// One subsolver's turn on one part, and what came of it.
struct SetPacker::Task {
    Subsolver subsolver;
    Part* part;
    int64_t turn = 0;
    int64_t most_work = 0;  // its share of what is left of the work limit
    std::optional<Solution> solution{};
    int64_t bound = kHuge;
    bool is_done = false;
    int64_t work = 0;
    double seconds = 0;

    // Takes a solution with the most matches, if there is one.
    void settle(std::optional<Solution> found, bool is_preferred) {
        if (!found) return;
        bound = found->matches;
        solution = std::move(found);
        is_done = is_preferred;
    }
};

bool SetPacker::Part::is_open() const {
    return best.solution.matches < best.bound && starved_turns <= tuning::kRoundsWithoutMemory;
}

int64_t SetPacker::Part::weight() const {
    return sets.entry_count() + best.bound;
}

void SetPacker::Part::adopt(const Solution& solution) {
    const Selection selection(sets, solution);
    KSS_CHECK(selection.cost().matches() <= best.bound);
    if (selection.cost() >= cost) return;
    cost = selection.cost();
    best.solution = selection.solution();
    is_windowed = is_polished = false;
    for (int32_t row = 0; row < sets.height(); ++row) {
        sets.rows[row].basic = selection.room(row) > 0;
    }
    for (int32_t column = 0; column < sets.width(); ++column) {
        sets.columns[column].amount = selection.times(column);
        sets.columns[column].basic = selection.times(column) > 0;
    }
}

void SetPacker::Part::tighten(int64_t bound) {
    KSS_CHECK(bound >= best.solution.matches);
    KSS_ASSERT(bound >= sets.known_matches());
    best.bound = std::min(best.bound, bound);
}

SetPacker::SetPacker(const SetSystem& sets, const Techniques& techniques, Random random, Budget& budget)
    : techniques_(techniques), random_(random), budget_(budget) {
    ChargedCounter counter("packing", budget);
    Pieces pieces = reduce_and_split(sets, {}, techniques.uses("reconcile.reduction"), counter);
    taken_ = std::move(pieces.taken);
    for (; !pieces.parts.empty(); pieces.parts.pop_back()) {
        Part& part = parts_.emplace_back(Part{std::move(pieces.parts.back())});
        Selection first(part.sets);
        if (techniques.uses("reconcile.rounding")) first.round(counter);
        part.adopt(first.solution());
        part.tighten(techniques.uses("reconcile.quick_bound") ? quick_bound(part.sets, counter) : kMaxItems);
        // Nothing else would ever close a part that the first turn leaves open.
        if (!techniques.uses("reconcile.branch_and_cut")) part.starved_turns = tuning::kRoundsWithoutMemory + 1;
    }
}

void SetPacker::explore(int64_t turn) {
    run({Subsolver::walk}, turn);
}

void SetPacker::advance(int64_t turn) {
    if (turns_ == 0) {
        run({Subsolver::flow}, turn);
        run({Subsolver::dynamic_program}, turn / tuning::kMinorShare);
        run({Subsolver::windows}, turn);
        // This turn mostly ends early, and would have to wait for a walk beside it.
        run({Subsolver::branch_and_cut}, saturating_mul(turn, tuning::kProofTurns));
    } else {
        run({Subsolver::branch_and_cut, Subsolver::walk}, saturating_mul(turn, tuning::kProofTurns));
    }
    ++turns_;
    run({Subsolver::windows}, turn);
    run({Subsolver::polish}, turn / tuning::kMinorShare);
}

bool SetPacker::is_open() const {
    return std::ranges::any_of(parts_, &Part::is_open);
}

Packed SetPacker::result() const {
    Packed whole{taken_, taken_.matches};
    for (const Part& part : parts_) {
        whole.solution.add(part.best.solution);
        whole.bound += part.best.bound;
    }
    return whole;
}

bool SetPacker::applies(Subsolver subsolver, const Part& part) const {
    if (part.is_done) return false;
    switch (subsolver) {
        case Subsolver::flow:
            return techniques_.uses("reconcile.flow") && has_only_pairs(part.sets);
        case Subsolver::dynamic_program:
            return techniques_.uses("reconcile.dynamic_program");
        case Subsolver::branch_and_cut:
            return part.is_open();
        case Subsolver::windows:
            return techniques_.uses("reconcile.windows") && techniques_.uses("reconcile.branch_and_cut") &&
                   (part.is_open() || !part.is_windowed);
        case Subsolver::walk:
            return techniques_.uses("reconcile.local_search") && part.is_open();
        case Subsolver::polish:
            return techniques_.uses("reconcile.local_search") && !part.is_polished;
    }
    return false;
}

void SetPacker::run(std::initializer_list<Subsolver> subsolvers, int64_t turn) {
    std::vector<Task> tasks;
    int64_t weight = 0;
    int64_t weight_of_tasks = 0;
    for (Part& part : parts_) {
        const size_t before = tasks.size();
        for (const Subsolver subsolver : subsolvers) {
            if (applies(subsolver, part)) tasks.push_back({subsolver, &part});
        }
        if (tasks.size() > before) weight += part.weight();
        weight_of_tasks += static_cast<int64_t>(tasks.size() - before) * part.weight();
    }
    const int64_t work_left = budget_.work_left();
    budget_.parallel_for(std::ssize(tasks), [&](int64_t at, int) {
        if (budget_.stopped()) return;
        tasks[at].most_work = mul_div(work_left, tasks[at].part->weight(), weight_of_tasks);
        tasks[at].turn = std::min(mul_div(turn, tasks[at].part->weight(), weight), tasks[at].most_work) + 1;
        perform(tasks[at], random_.branch(turns_).branch(at));
    });
    for (const Task& task : tasks) {
        Part& part = *task.part;
        if (task.solution) part.adopt(*task.solution);
        part.tighten(task.bound);
        part.is_done |= task.is_done;
        part.is_windowed |= task.subsolver == Subsolver::windows;
        part.is_polished |= task.subsolver == Subsolver::polish;
        const bool gave_up = task.subsolver == Subsolver::branch_and_cut && task.work < task.turn && part.is_open();
        part.starved_turns += gave_up ? 1 : 0;
        EngineStats& stats = budget_.stats().of(kSubsolverNames[static_cast<size_t>(task.subsolver)]);
        stats.work += task.work;
        stats.seconds += task.seconds;
    }
    check_limits(budget_);
}

// Positions make the paths long where many lines are equal, so they come last, and with a limit of their own.
void SetPacker::run_flows(Task& task, WorkCounter& counter) const {
    const SetSystem& sets = task.part->sets;
    if (techniques_.uses("reconcile.weighted_flow"))
        task.settle(match_pairs(sets, FlowCosts::without_positions, counter), true);
    if (!task.solution) return task.settle(match_pairs(sets, FlowCosts::none, counter), false);
    const int64_t share = task.turn / tuning::kSlightShare;
    if (counter.spent() > share) return;
    WorkCounter last(2 * share, &budget_);
    task.settle(match_pairs(sets, FlowCosts::all, last), true);
    task.work += last.spent();
}

void SetPacker::perform(Task& task, Random random) const {
    const Stopwatch stopwatch;
    const SetSystem& sets = task.part->sets;
    const Packed& known = task.part->best;
    if (task.subsolver == Subsolver::polish) {
        task.turn = std::min(task.turn, tuning::kPolishWorkPerEntry * task.part->weight());
    }
    WorkCounter counter(task.turn, &budget_);
    counter.stop_after(task.most_work);
    within_limits([&] {
        if (task.subsolver == Subsolver::polish) {
            task.solution = polish(sets, counter);
        } else if (task.subsolver == Subsolver::windows) {
            const int64_t width =
                techniques_.uses("reconcile.long_turns") ? tuning::kFirstWindow * std::max<int64_t>(turns_, 1) : 4;
            task.solution = improve_by_windows(sets, width, techniques_, random, counter);
        } else if (task.subsolver == Subsolver::walk) {
            task.solution = walk(sets, known.bound, random, counter);
        } else if (task.subsolver == Subsolver::branch_and_cut) {
            Packed found = branch_and_cut(sets, known.solution.matches + 1, false, techniques_, task.turn, counter);
            task.solution = std::move(found.solution);
            task.bound = found.bound;
        } else if (task.subsolver == Subsolver::flow) {
            run_flows(task, counter);
        } else {
            task.settle(cheapest_by_states(sets, counter), true);
        }
    });
    task.work += counter.spent();
    task.seconds = stopwatch.seconds();
}

}  // namespace kss::reconciling
