#include "reconcile/packing/packer.hpp"

#include "reconcile/attempt.hpp"
#include "reconcile/packing/branch_and_cut.hpp"
#include "reconcile/packing/dynamic_program.hpp"
#include "reconcile/packing/local_search.hpp"
#include "reconcile/packing/pair_flow.hpp"
#include "reconcile/packing/reduction.hpp"
#include "reconcile/packing/relaxation.hpp"
#include "reconcile/packing/window_search.hpp"
#include "reconcile/tuning.hpp"

namespace kss::reconciling {
namespace {

// In the order of Packer::Engine.
constexpr std::array kEngineNames{"flow",    "dynamic_program", "branch_and_cut",
                                  "windows", "local_search",    "local_search"};

}  // namespace

// One engine's turn on one part, and what came of it.
struct Packer::Task {
    Engine engine;
    Part* part;
    int64_t turn = 0;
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

bool Packer::Part::is_open() const {
    return best.solution.matches < best.bound && starved_turns <= tuning::kRoundsWithoutMemory;
}

int64_t Packer::Part::weight() const {
    return packing.entry_count() + best.bound;
}

void Packer::Part::adopt(const Solution& solution) {
    const Selection selection(packing, solution);
    if (selection.cost() >= cost) return;
    cost = selection.cost();
    best.solution = selection.solution();
    is_windowed = is_polished = false;
    for (int32_t row = 0; row < packing.height(); ++row) {
        packing.rows[row].basic = selection.room(row) > 0;
    }
    for (int32_t column = 0; column < packing.width(); ++column) {
        packing.columns[column].amount = selection.times(column);
        packing.columns[column].basic = selection.times(column) > 0;
    }
}

Packer::Packer(const Packing& packing, const Techniques& techniques, Random random, Budget& budget)
    : techniques_(techniques), random_(random), budget_(budget) {
    const StatsScope scope(budget.stats(), "packing");
    WorkCounter counter(budget);
    Pieces pieces = reduce_and_split(packing, {}, techniques.reduction, counter);
    taken_ = std::move(pieces.taken);
    for (; !pieces.parts.empty(); pieces.parts.pop_back()) {
        Part& part = parts_.emplace_back(Part{std::move(pieces.parts.back())});
        Selection first(part.packing);
        if (techniques.rounding) first.round(counter);
        part.adopt(first.solution());
        part.best.bound = quick_bound(part.packing, counter);
    }
    budget.stats().of("packing").work += counter.spent();
}

void Packer::sketch(int64_t turn) {
    run({Engine::flow}, turn);
    run({Engine::dynamic_program}, turn / tuning::kMinorShare);
    run({Engine::branch_and_cut}, turn);
}

void Packer::explore(int64_t turn) {
    run({Engine::walk}, turn);
}

void Packer::advance(int64_t turn) {
    is_thorough_ = true;
    if (turns_ == 0) {
        run({Engine::flow}, turn);
        run({Engine::dynamic_program}, turn / tuning::kMinorShare);
        run({Engine::windows}, turn);
    }
    run({Engine::branch_and_cut, Engine::walk}, saturating_mul(turn, tuning::kProofTurns));
    ++turns_;
    run({Engine::windows}, turn);
    run({Engine::polish}, turn / tuning::kMinorShare);
}

bool Packer::is_open() const {
    return std::ranges::any_of(parts_, &Part::is_open);
}

Packed Packer::result() const {
    Packed whole{taken_, taken_.matches};
    for (const Part& part : parts_) {
        whole.solution.add(part.best.solution);
        whole.bound += part.best.bound;
    }
    return whole;
}

bool Packer::applies(Engine engine, const Part& part) const {
    if (part.is_done) return false;
    switch (engine) {
        case Engine::flow:
            return techniques_.flow && has_only_pairs(part.packing);
        case Engine::dynamic_program:
            return techniques_.dynamic_program && (is_thorough_ || part.is_open());
        case Engine::branch_and_cut:
            return part.is_open();
        case Engine::windows:
            return techniques_.windows && (part.is_open() || !part.is_windowed);
        case Engine::walk:
            // Not beside the first long turn of branch and cut, which mostly ends early and would have to wait for it.
            return techniques_.local_search && part.is_open() && (turns_ > 0 || !is_thorough_);
        case Engine::polish:
            return techniques_.local_search && !part.is_polished;
    }
    return false;
}

void Packer::run(std::initializer_list<Engine> engines, int64_t turn) {
    std::vector<Task> tasks;
    int64_t weight = 0;
    for (Part& part : parts_) {
        const size_t before = tasks.size();
        for (const Engine engine : engines) {
            if (applies(engine, part)) tasks.push_back({engine, &part});
        }
        if (tasks.size() > before) weight += part.weight();
    }
    budget_.parallel_for(std::ssize(tasks), [&](int64_t at, int) {
        if (budget_.stopped()) return;
        tasks[at].turn = mul_div(turn, tasks[at].part->weight(), weight) + 1;
        perform(tasks[at], random_.branch(turns_).branch(at));
    });
    for (const Task& task : tasks) {
        Part& part = *task.part;
        if (task.solution) part.adopt(*task.solution);
        part.best.bound = std::min(part.best.bound, task.bound);
        part.is_done |= task.is_done;
        part.is_windowed |= task.engine == Engine::windows;
        part.is_polished |= task.engine == Engine::polish;
        const bool gave_up = task.engine == Engine::branch_and_cut && task.work < task.turn && part.is_open();
        part.starved_turns += gave_up ? 1 : 0;
        EngineStats& stats = budget_.stats().of(kEngineNames[static_cast<size_t>(task.engine)]);
        stats.work += task.work;
        stats.seconds += task.seconds;
    }
    budget_.check();
}

// Positions make the paths long where many lines are equal, so they come last, and with a limit of their own.
void Packer::run_flows(Task& task, WorkCounter& counter) const {
    const Packing& packing = task.part->packing;
    if (techniques_.weighted_flow) task.settle(match_pairs(packing, FlowCosts::without_positions, counter), true);
    if (!task.solution) return task.settle(match_pairs(packing, FlowCosts::none, counter), false);
    task.is_done = is_thorough_;
    const int64_t share = task.turn / tuning::kSlightShare;
    if (!is_thorough_ || counter.spent() > share) return;
    WorkCounter last(2 * share, &budget_);
    task.settle(match_pairs(packing, FlowCosts::all, last), true);
    task.work += last.spent();
}

void Packer::perform(Task& task, Random random) const {
    const Stopwatch stopwatch;
    const Packing& packing = task.part->packing;
    const Packed& known = task.part->best;
    if (task.engine == Engine::polish) {
        task.turn = std::min(task.turn, tuning::kPolishWorkPerEntry * task.part->weight());
    }
    WorkCounter counter(task.turn, &budget_);
    within_limits([&] {
        if (task.engine == Engine::polish) {
            task.solution = polish(packing, counter);
        } else if (task.engine == Engine::windows) {
            const int64_t width = techniques_.long_turns ? tuning::kFirstWindow * std::max<int64_t>(turns_, 1) : 4;
            task.solution = improve_by_windows(packing, width, techniques_, random, counter);
        } else if (task.engine == Engine::walk) {
            task.solution = walk(packing, known.bound, random, counter);
        } else if (task.engine == Engine::branch_and_cut) {
            Packed found = branch_and_cut(packing, known.solution.matches + 1, false, techniques_, task.turn, counter);
            task.solution = std::move(found.solution);
            task.bound = found.bound;
        } else if (task.engine == Engine::flow) {
            run_flows(task, counter);
        } else {
            task.settle(cheapest_by_states(packing, counter), true);
        }
    });
    task.work += counter.spent();
    task.seconds = stopwatch.seconds();
}

}  // namespace kss::reconciling
